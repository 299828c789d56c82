#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/api/project.hpp"
#include "core/join/recall.hpp"

namespace joinscope {

/// The least width from `low` up to `most` at which `reaches` holds, given that it then holds at
/// any larger one.
template <class Reaches>
std::optional<std::size_t> least_width_that(std::size_t low, std::size_t most, Reaches reaches) {
  std::size_t high = low;
  for (; !reaches(high); high = std::min(2 * high, most)) {
    if (high >= most) return std::nullopt;
    low = high + 1;
  }
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    if (reaches(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return high;
}

/// The largest ef that is tried. A search that needs more calls for a better graph.
inline std::size_t widest_ef(std::size_t rows, std::size_t k) {
  return std::max({std::min<std::size_t>(rows, 1024), rows / 64, 16 * k});
}

/// Tries values of ef or nprobe for a spec under k: on all its queries where that is cheap, and
/// else on a seeded sample.
class WidthSearch {
 public:
  /// Both must outlive this.
  WidthSearch(const Project& project, JoinSpec spec, const Progress& progress);

  [[nodiscard]] const std::vector<RowId>& queries() const { return queries_; }
  [[nodiscard]] const PairTable& truth() const { return truth_; }
  /// What these of the queries find.
  [[nodiscard]] PairTable found_at(std::size_t width, std::vector<RowId> rows) const;

  struct Least {
    std::size_t width;
    double recall;
  };
  /// With a margin, if the queries are a sample. Nothing if no width up to widest() reaches it.
  [[nodiscard]] std::optional<Least> least(double target) const;
  [[nodiscard]] std::size_t widest() const;

 private:
  const Project* project_;
  JoinSpec spec_;
  const Progress* progress_;
  JoinInputs inputs_;
  std::vector<RowId> queries_;
  double share_ = 1;
  PairTable truth_;
};

}  // namespace joinscope
