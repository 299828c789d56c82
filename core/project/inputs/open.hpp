#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/io/read_set.hpp"
#include "core/project/document.hpp"
#include "core/project/project.hpp"

namespace joinscope {

/// Where set, these give a side from memory, in place of its file.
struct SidesInMemory {
  std::function<VectorSet(const Progress&)> data;
  std::function<VectorSet(const Progress&)> queries;
};

/// Throws an Error that names the file and the cause, or UsageError if nothing was named.
Document open_project(const OpenRequest& request, const Progress& progress = {},
                      const SidesInMemory& given = {});

/// From files of two columns, in any format that is read. `queries_file` is empty in a self-join.
edit::SetCoordinates read_coordinates(const std::string& data_file, const std::string& queries_file,
                                      const Progress& progress = {});

/// The files of a request, read. `queries.set` is null for a self-join.
struct LoadedSides {
  LoadedSet data;
  LoadedSet queries;
};

/// Where the queries come from: their own file, or the container that `data` was read from. Its
/// `file` is empty for a self-join.
SetSource query_source(const OpenRequest& request, const FileFacts& data);

/// The second half of open_project(), for files that have been read and previewed.
Document open_loaded(const OpenRequest& request, LoadedSides sides);

}  // namespace joinscope
