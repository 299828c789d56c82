#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/io/bytes/byte_reader.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/read_options.hpp"
#include "core/vectors/metric.hpp"

namespace joinscope {

/// What was understood of a file. It is filled in as reading goes, so after a failure it still
/// holds the choices that could settle it.
struct FileFacts {
  /// The options as detected or given.
  ReadOptions understood;
  /// How the file stores its numbers: "float16", "text".
  std::string stored_type;
  /// A container's matrices, and the one that was read.
  std::vector<std::string> arrays;
  std::string array;
  /// A container's matrix of queries, where it holds a whole workload and no array was named.
  std::string query_array;
  /// A table's headings, or the columns' numbers.
  std::vector<std::string> columns;
  /// Those that make up the vectors, where no one column holds them whole.
  std::vector<std::string> dimensions;
  /// Where the file names one.
  std::optional<Metric> metric;
  /// Where it names one that JoinScope does not have.
  std::string other_metric;
  std::vector<std::string> warnings;
  /// A store's collections or tables. The one that was read is in `understood`.
  std::vector<std::string> collections;
  /// The vectors were decoded from a quantiser's codes, and are not those that were put in.
  bool approximate = false;
  std::vector<LeftOut> left_out;

  bool operator==(const FileFacts&) const = default;
};

/// LeftOut::numbers of what is likely vectors, and of a width that cannot be told.
inline constexpr std::size_t kUnknownNumbers = SIZE_MAX;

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
