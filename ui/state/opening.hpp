#pragma once

#include <QJsonObject>
#include <QString>
#include <cstddef>
#include <map>
#include <optional>

#include "core/project/project.hpp"

namespace joinscope {

/// What one part of the window keeps in a project file.
struct Section {
  QJsonObject values;
  /// Bulk numbers, such as coordinates.
  std::map<QString, VectorSetPtr> arrays;
};

/// The sections by name.
using Snapshot = std::map<QString, Section>;

/// A project, and how to show it first. What is not given comes from the snapshot or the data.
struct Opening {
  ProjectPtr project;
  /// For the title bar; by default the sets' titles.
  QString title;
  std::optional<double> threshold;
  std::optional<JoinConfig> config;
  std::optional<RowId> query;
  std::optional<std::size_t> step;
  Snapshot snapshot;
};

}  // namespace joinscope
