#pragma once

#include <QString>

#include "core/api/project.hpp"

namespace joinscope {

/// How Results shows a distance: as a similarity where all rows have length 1, and else as it is.
class Nearness {
 public:
  explicit Nearness(const Workload& workload);

  [[nodiscard]] bool is_similarity() const { return by_cosine_ || by_unit_l2_; }
  /// "Similarity" or "Distance".
  [[nodiscard]] QString title() const;
  [[nodiscard]] double shown(double distance) const;
  /// The reverse.
  [[nodiscard]] double distance(double shown) const;

 private:
  bool by_cosine_;
  bool by_unit_l2_;
};

}  // namespace joinscope
