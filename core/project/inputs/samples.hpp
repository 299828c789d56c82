#pragma once

#include <span>
#include <string_view>

#include "core/project/inputs/generators.hpp"

namespace joinscope {

/// A workload that needs no file from the user. All are meant for L2.
struct Sample {
  /// As typed after --sample.
  std::string_view name;
  std::string_view title;
  std::string_view description;
  /// Gives a few matches a query.
  double threshold;
  /// Throws an Error that names the package to install unless available().
  RawSets (*load)(const Progress& progress);
  bool (*available)();
};

std::span<const Sample> samples();

/// Throws UsageError, with the names there are, for any other name.
const Sample& find_sample(std::string_view name);

}  // namespace joinscope
