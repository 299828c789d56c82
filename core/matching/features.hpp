#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/api/matching.hpp"
#include "core/matching/profiles.hpp"

namespace joinscope {

/// The ways in which the rows of each candidate pair are alike: at most 1, higher for more alike,
/// and NaN where a value is missing. The first is that of the whole rows.
struct PairFeatures {
  /// What each compares. Several may compare one column.
  std::vector<std::string> subjects;
  std::vector<float> values;

  [[nodiscard]] std::span<const float> of(std::size_t pair) const {
    return std::span(values).subspan(pair * subjects.size(), subjects.size());
  }
};

PairFeatures compare_pairs(const Workload& workload, const std::array<ProfiledSide, 2>& sides,
                           std::span<const PairOfRows> pairs, const Progress& progress);

}  // namespace joinscope
