#pragma once

#include <optional>
#include <string>

#include "core/graph/index.hpp"
#include "core/io/read_set.hpp"
#include "core/project/cache/disk_cache.hpp"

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
  /// Walks this kind of graph, even where the data brings its own.
  std::optional<IndexKind> index;
  /// To the other IndexOptions.
  OptionChanges index_options;
  /// A file of queries for a learned graph to learn from. It makes that the kind of graph.
  std::string learn_from;

  /// Empty for the default folder.
  std::string cache_folder;
  std::uintmax_t cache_cap = DiskCache::kDefaultCap;
  bool no_cache = false;

  [[nodiscard]] bool names_input() const {
    return !data.file.empty() || !sample.empty() || !project_file.empty();
  }
  [[nodiscard]] DiskCache cache() const;
};

}  // namespace joinscope
