#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/io/read_set.hpp"
#include "core/project/project.hpp"
#include "core/project/project_file.hpp"

namespace joinscope {

/// What to open: files, or a sample, or a project file. What is left unset comes from those.
struct OpenRequest {
  SetSource data;
  /// Without a file it is a self-join, unless `data` is a container that holds queries too.
  SetSource queries;
  std::string sample;
  std::string project_file;

  std::optional<Metric> metric;
  /// What the metric is when neither `metric` nor a file says.
  Metric default_metric = Metric::kL2;
  bool normalize = false;
  /// Builds this kind of graph, even where the data brings its own.
  std::optional<IndexKind> index;
  std::optional<std::uint64_t> seed;

  /// Empty for the default folder.
  std::string cache_folder;
  std::uintmax_t cache_cap = DiskCache::kDefaultCap;
  bool no_cache = false;

  [[nodiscard]] bool names_input() const {
    return !data.file.empty() || !sample.empty() || !project_file.empty();
  }
  [[nodiscard]] DiskCache cache() const;
};

/// What a request opened to. A sample brings a threshold, and a project file all its state.
/// Warnings are in the project's workload.
struct OpenedInputs : LoadedProject {
  /// For a window's title bar.
  std::string title;
  OpenRequest request;
};

/// Throws an Error that names the file and the cause, or UsageError if nothing was named.
OpenedInputs open_project(const OpenRequest& request, const Progress& progress = {});

/// The files of a request, read. `queries.set` is null for a self-join.
struct LoadedSides {
  LoadedSet data;
  LoadedSet queries;
};

/// Where the queries come from: their own file, or the container that `data` was read from. Its
/// `file` is empty for a self-join.
SetSource query_source(const OpenRequest& request, const FileFacts& data);

/// The second half of open_project(), for files that have been read and previewed.
OpenedInputs open_loaded(const OpenRequest& request, const LoadedSides& sides);

}  // namespace joinscope
