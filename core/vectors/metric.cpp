#include "core/vectors/metric.hpp"

#include <algorithm>

namespace joinscope {
namespace {

double element_at(const VectorSet& set, RowId row, std::size_t axis) {
  const std::size_t index = row * set.dimension() + axis;
  if (set.element_type() == ElementType::kUint8) return set.bytes()[index];
  return set.floats()[index];
}

double exact_cosine(const VectorSet& left, RowId left_row, const VectorSet& right,
                    RowId right_row) {
  double dot = 0;
  double left_squared = 0;
  double right_squared = 0;
  for (std::size_t axis = 0; axis < left.dimension(); ++axis) {
    const double a = element_at(left, left_row, axis);
    const double b = element_at(right, right_row, axis);
    dot += a * b;
    left_squared += a * a;
    right_squared += b * b;
  }
  if (left_squared == 0 || right_squared == 0) return 1;
  // One root of the product: for identical rows it is the dot product to the last bit.
  return std::max(0.0, 1 - dot / std::sqrt(left_squared * right_squared));
}

}  // namespace

std::string_view name_of(Metric metric) {
  return metric == Metric::kL2 ? "l2" : "cosine";
}

double exact_distance(Metric metric, const VectorSet& left, RowId left_row, const VectorSet& right,
                      RowId right_row) {
  if (metric == Metric::kCosine) {
    return exact_cosine(left.original(), left_row, right.original(), right_row);
  }
  double squared = 0;
  for (std::size_t axis = 0; axis < left.dimension(); ++axis) {
    const double difference = element_at(left, left_row, axis) - element_at(right, right_row, axis);
    squared += difference * difference;
  }
  return std::sqrt(squared);
}

}  // namespace joinscope
