#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "core/io/reader/reading.hpp"

namespace joinscope {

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

/// The two halves of read_set(), so that a correction to the side file or the graph need not read
/// the vectors again: `main` is what read_set(main_file_of(source)) gave.
SetSource main_file_of(const SetSource& source);
LoadedSet with_other_files(LoadedSet main, const SetSource& source, const Progress& progress = {},
                           FileFacts* facts_on_failure = nullptr);

/// A quick look at the start of a text file, without its side file. Nothing for the other formats,
/// which are read fast, and for a fault, which read_set() then names.
std::optional<LoadedSet> read_first_rows(const SetSource& source, std::size_t rows,
                                         const Progress& progress = {});

}  // namespace joinscope
