// Where a set comes from, and what was understood of it.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/graph/graph.hpp"

namespace joinscope {

/// Corrections to what the readers work out by themselves, as typed. Empty means "detect".
struct ReadOptions {
  std::string format;
  std::string encoding;
  std::string delimiter;
  std::string decimal;
  std::string header;
  /// Columns go by heading, or by number from 0. "none" leaves the role unfilled.
  std::string name_column;
  std::string label_column;
  std::string image_column;
  std::string vector_column;
  /// Separated by commas.
  std::string skip_columns;
  std::string keep_columns;
  std::string key_column;
  std::string collection;
  std::string number_type;
  /// "yes" or "no".
  std::string skip_empty;
  /// Those to embed, separated by commas; or "all" but the ids, or "none".
  std::string text_columns;
  /// Beside texts, a few columns of numbers are no vectors.
  bool prefers_texts = false;

  [[nodiscard]] bool skips_empty() const { return skip_empty == "yes"; }
  bool operator==(const ReadOptions&) const = default;
};

/// One member of ReadOptions. The flags, the dialog and "copy as command" all read this table.
struct ReadOption {
  /// Without its dashes.
  std::string_view flag;
  std::string ReadOptions::*member;
  std::string_view help;
  /// Its usual values, where they do not depend on the file.
  std::vector<std::string> choices;
  /// Its flag takes no value, and stands for "yes".
  bool is_switch = false;
};
/// Defined beside the formats, which it lists.
std::span<const ReadOption> read_options();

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

/// Where one set comes from.
struct SetSource {
  /// A file, FILE:NAME for an array in a container, or the folder of a store or of shards.
  std::string file;
  ReadOptions options;
  /// A side file of names, labels and image paths.
  std::string metadata;
  /// An NSG or DiskANN graph over these vectors, or a saved index whose graph to take.
  std::string graph;
  /// From a container that holds a whole workload, takes the queries rather than the data.
  bool as_queries = false;
  /// For a quantised index, the vectors that were put in. They become its rows.
  std::string originals;

  bool operator==(const SetSource&) const = default;
};

struct LoadedSet {
  /// Titled by its file's name.
  VectorSetPtr set;
  /// Null unless a saved index came with it.
  std::shared_ptr<const Graph> graph;
  FileFacts facts;
};

}  // namespace joinscope
