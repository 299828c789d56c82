#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// What the kernels compute for a pair. Inside the engine either is called a square.
enum class Score : std::uint8_t { kSquaredDistance, kOneLessProduct };

/// What sets one metric apart. Files, flags and results hold distances, of which the lower is
/// always the nearer.
struct MetricRules {
  /// As typed after --metric, and as in files.
  std::string_view name;
  std::string_view title;
  /// What the window calls a threshold.
  std::string_view threshold_title;
  Score score = Score::kSquaredDistance;
  /// It compares directions: rows are scaled to length 1, and a zero row matches nothing.
  bool by_direction = false;
  /// A row is the nearest to itself, and the roots of the squares obey the triangle inequality.
  bool is_true = true;
  /// The range of distances.
  double least = 0;
  double most = std::numeric_limits<double>::infinity();
  /// What people call the number that they see: "distance", "similarity" or "product".
  std::string_view seen_as = "distance";
  /// That number is one less the distance.
  bool higher_is_nearer = false;
  /// The distance, from the square that the kernels give, and back.
  double (*plain)(double squared);
  double (*squared)(double plain);
  double (*exact)(const VectorSet& left, RowId left_row, const VectorSet& right, RowId right_row);

  /// The number that people see for a distance. Applied to that number, it gives the distance.
  [[nodiscard]] double seen(double distance) const {
    return higher_is_nearer ? 1 - distance : distance;
  }
  /// Whether `value` can be a threshold.
  [[nodiscard]] bool allows(double value) const { return std::isfinite(value) && value >= least; }
};

class Metric {
 public:
  static const Metric kL2;
  static const Metric kCosine;
  static const Metric kProduct;
  /// Between rows of one 0 or 1 for each bit.
  static const Metric kHamming;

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
double exact_distance(Metric metric, const VectorSet& left, RowId left_row, const VectorSet& right,
                      RowId right_row);

}  // namespace joinscope
