#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "core/api/files.hpp"
#include "core/graph/graph.hpp"
#include "core/io/bytes/byte_reader.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/source.hpp"
#include "core/vectors/metric.hpp"

namespace joinscope {

/// LeftOut::numbers of what is likely vectors, and of a width that cannot be told.
inline constexpr std::size_t kUnknownNumbers = SIZE_MAX;

class Records;

/// What a format's reader works with.
struct Reading {
  ByteReader& in;
  FileFacts& facts;
  ReadOptions options;
  std::filesystem::path path;
  /// The NAME of FILE:NAME.
  std::string array;
  Progress progress;
  /// See SetSource.
  bool as_queries = false;
  /// For a preview, the readers of text stop after this many.
  std::size_t most_rows = SIZE_MAX;
  bool is_shard = false;
  /// Of a later shard: what was understood of the first, whose columns it goes by.
  const FileFacts* first_shard = nullptr;
  /// Where set, a table goes to this, and no set is built from it.
  std::function<void(Records&)> take_records;

  /// Whatever a reader does not take, it names here.
  void leave_out(std::string_view name, std::string reason, std::size_t numbers = 0) const {
    if (facts.left_out.size() < 1000 || (numbers > 0 && facts.left_out.size() < 2000))
      facts.left_out.push_back({to_utf8(name), std::move(reason), numbers});
  }
};

/// A file that is sound, and has no rows.
class NoRows : public Error {
 public:
  using Error::Error;
};
[[noreturn]] inline void refuse_empty() {
  throw NoRows("it is empty: it holds no vectors");
}

/// Runs `read`, and puts a name before the message of any Error from it. `name` is a text, or a
/// function that makes one.
template <class Name, class Read>
auto naming(const Name& name, Read&& read) {
  try {
    return read();
  } catch (const UsageError&) {
    throw;
  } catch (const Error& failure) {
    std::string text;
    if constexpr (std::is_invocable_v<Name>) {
      text = name();
    } else {
      text = name;
    }
    throw Error(text.empty() ? failure.what() : text + ": " + failure.what());
  }
}

/// What a format's reader returns.
struct Contents {
  VectorSet set;
  /// Of a saved index. Its nodes are the set's rows.
  std::optional<Graph> graph;
};

}  // namespace joinscope
