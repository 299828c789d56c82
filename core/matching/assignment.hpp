#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/api/matching.hpp"

namespace joinscope {

/// The score of a candidate that takes no part.
inline constexpr float kRuledOut = -HUGE_VALF;

/// The pairs that compete for rows.
struct Candidates {
  /// Ascending.
  std::vector<PairOfRows> pairs;
  std::size_t queries = 0;
  std::size_t rows = 0;
  /// Queries do not compete for a data row.
  bool many = false;
};

struct Assigned {
  /// A place among the candidates.
  std::size_t pair = 0;
  /// Its likeness, plus its lead over the best rivals for its two rows.
  float score = 0;
  /// It leads both.
  bool leads = false;
  /// Those rivals, or SIZE_MAX.
  std::size_t query_rival = SIZE_MAX;
  std::size_t row_rival = SIZE_MAX;
};

/// Takes the best candidate whose rows are both free, again and again. The highest score is first.
std::vector<Assigned> assign(const Candidates& candidates, std::span<const float> likeness);

}  // namespace joinscope
