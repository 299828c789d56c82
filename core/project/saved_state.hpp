#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "core/graph/index.hpp"
#include "core/io/array.hpp"
#include "core/join/config.hpp"
#include "core/join/witnesses.hpp"

namespace joinscope {

/// What a project file holds beside the Project's own sets, graphs and NN-Map. Names start with
/// their owner's, as in "analyse/runs". All of it comes from a file: check sizes before use.
struct SavedState {
  std::optional<double> threshold;
  std::optional<JoinConfig> config;
  std::optional<RowId> query;
  std::optional<std::size_t> step;

  /// Each the text of one JSON value.
  std::map<std::string, std::string> sections;
  std::map<std::string, Array> arrays;

  /// Pointers that were equal when saved are equal when opened, those in the Project and in an
  /// index's Space included; and each is stored once.
  std::map<std::string, VectorSetPtr> sets;
  std::map<std::string, IndexPtr> indexes;
  std::map<std::string, std::shared_ptr<const Witnesses>> maps;
};

}  // namespace joinscope
