#include "ui/results/nearness.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// A model scales all its rows or none, so a few tell.
bool seems_of_unit_length(const VectorSetPtr& set) {
  if (!set) return false;
  std::vector<float> room;
  for (std::size_t row = 0; row < set->rows(); row += 1 + set->rows() / 64) {
    const std::span<const float> values = set->block(row, 1, room);
    const double square = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
    if (!set->excluded(static_cast<RowId>(row)) && std::abs(square - 1) > 2e-3) return false;
  }
  return true;
}

}  // namespace

Nearness::Nearness(const Workload& workload)
    : by_cosine_(workload.metric == Metric::kCosine),
      by_unit_l2_(workload.metric == Metric::kL2 && seems_of_unit_length(workload.data) &&
                  seems_of_unit_length(workload.queries)) {}

QString Nearness::title() const {
  return is_similarity() ? tr("Similarity") : tr("Distance");
}

double Nearness::shown(double distance) const {
  return by_unit_l2_ ? 1 - distance * distance / 2 : by_cosine_ ? 1 - distance : distance;
}

double Nearness::distance(double shown) const {
  return by_unit_l2_ ? std::sqrt(std::max(2 - 2 * shown, 0.0)) : by_cosine_ ? 1 - shown : shown;
}

}  // namespace joinscope
