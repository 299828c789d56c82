#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "core/io/reading.hpp"

namespace joinscope {

/// Where one set comes from.
struct SetSource {
  /// A file, FILE:NAME for an array in a container, or a folder of shards.
  std::string file;
  ReadOptions options;
  /// A side file of names, labels and image paths.
  std::string metadata;
  /// An NSG or DiskANN graph over these vectors, or a saved index whose graph to take.
  std::string graph;
  /// From a container that holds a whole workload, takes the queries rather than the data.
  bool as_queries = false;

  bool operator==(const SetSource&) const = default;
};

struct ArrayPath {
  std::string file;
  std::string array;
};

/// Takes FILE:NAME apart, unless a file has that whole name.
ArrayPath split_array_path(const std::string& text);

struct LoadedSet {
  /// Titled by its file's name.
  VectorSetPtr set;
  /// Null unless a saved index came with it.
  std::shared_ptr<const Graph> graph;
  FileFacts facts;
};

/// Reads any format. Throws an Error that names the file and the cause, and then leaves what was
/// understood so far in `facts_on_failure`.
LoadedSet read_set(const SetSource& source, const Progress& progress = {},
                   FileFacts* facts_on_failure = nullptr);

}  // namespace joinscope
