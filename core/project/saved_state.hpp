#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/io/bytes/array.hpp"
#include "core/join/model/config.hpp"
#include "core/project/collection.hpp"
#include "core/projection/projection.hpp"

namespace joinscope {

/// What a project file holds beside the Project's own sides, filters, graphs and NN-Map.
struct SavedState {
  /// Holds the project's sides. When saving, an empty one stands for collect(project).
  Collection collection;
  std::optional<double> threshold;
  std::optional<JoinConfig> config;
  std::optional<RowId> query;
  std::optional<std::size_t> step;
  std::shared_ptr<const Projection> projection;

  /// The workspaces' own state, under names like "analyse/runs". A section is the text of one JSON
  /// value. Both come from a file, so whoever reads them checks them.
  std::map<std::string, std::string> sections;
  std::map<std::string, Array> arrays;
};

}  // namespace joinscope
