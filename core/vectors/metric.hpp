#pragma once

#include <span>
#include <string_view>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// What sets one metric apart. Inside the engine a distance is called a square: it is a squared
/// Euclidean distance, or one less the inner product.
struct MetricRules {
  /// As typed after --metric, and as in files.
  std::string_view name;
  std::string_view title;
  /// What the window calls a threshold.
  std::string_view threshold_title;
  /// It compares directions: rows are scaled to length 1, and a zero row matches nothing.
  bool by_direction;
  /// The distance that people see, from the square that the kernels give, and back.
  double (*plain)(double squared);
  double (*squared)(double plain);
  double (*exact)(const VectorSet& left, RowId left_row, const VectorSet& right, RowId right_row);
  /// It is no true metric: distances may be negative, and a row is not the nearest to itself.
  bool by_product = false;
};

class Metric {
 public:
  static const Metric kL2;
  static const Metric kCosine;
  static const Metric kProduct;

  constexpr explicit Metric(const MetricRules& rules) : rules_(&rules) {}
  /// Throws UsageError, with the names there are, for any other name.
  static Metric named(std::string_view name);
  static std::span<const Metric> all();

  const MetricRules* operator->() const { return rules_; }
  bool operator==(const Metric&) const = default;

 private:
  const MetricRules* rules_;
};

inline std::string_view name_of(Metric metric) {
  return metric->name;
}

/// Throws a UsageError that names `what`, unless the metric is a true one.
void require_true_metric(Metric metric, std::string_view what);

inline float plain_distance(Metric metric, float squared) {
  return static_cast<float>(metric->plain(squared));
}

/// The plain distance in double precision from the rows as they were loaded. It is slow, and has
/// the last word on close calls.
inline double exact_distance(Metric metric, const VectorSet& left, RowId left_row,
                             const VectorSet& right, RowId right_row) {
  return metric->exact(left, left_row, right, right_row);
}

}  // namespace joinscope
