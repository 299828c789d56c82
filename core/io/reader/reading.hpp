#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/io/bytes/byte_reader.hpp"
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
  /// Where the file names one.
  std::optional<Metric> metric;
  /// Where it names one that JoinScope does not have.
  std::string other_metric;
  std::vector<std::string> warnings;
  /// A store's collections or tables. The one that was read is in `understood`.
  std::vector<std::string> collections;
  /// The vectors were decoded from a quantiser's codes, and are not those that were put in.
  bool approximate = false;
  /// It moves to the set once that is read.
  SavedSearch saved;

  bool operator==(const FileFacts&) const = default;
};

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
};

/// Runs `read`, and puts `name` before the message of any Error from it.
template <class Read>
auto naming(const std::string& name, Read&& read) {
  try {
    return read();
  } catch (const UsageError&) {
    throw;
  } catch (const Error& failure) {
    throw Error(name + ": " + failure.what());
  }
}

/// What a format's reader returns.
struct Contents {
  VectorSet set;
  /// Of a saved index. Its nodes are the set's rows.
  std::optional<Graph> graph;
};

}  // namespace joinscope
