#include "core/vectors/metric.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

double exact_cosine(const VectorSet& left, RowId left_row, const VectorSet& right,
                    RowId right_row) {
  double dot = 0;
  double left_squared = 0;
  double right_squared = 0;
  for (std::size_t axis = 0; axis < left.dimension(); ++axis) {
    const double a = left.original_value(left_row, axis);
    const double b = right.original_value(right_row, axis);
    dot += a * b;
    left_squared += a * a;
    right_squared += b * b;
  }
  if (left_squared == 0 || right_squared == 0) return 1;
  // One root of the product: for identical rows it is the dot product to the last bit.
  return std::max(0.0, 1 - dot / std::sqrt(left_squared * right_squared));
}

double exact_square(const VectorSet& left, RowId left_row, const VectorSet& right,
                    RowId right_row) {
  double squared = 0;
  for (std::size_t axis = 0; axis < left.dimension(); ++axis) {
    const double difference = left.value(left_row, axis) - right.value(right_row, axis);
    squared += difference * difference;
  }
  return squared;
}

double exact_l2(const VectorSet& left, RowId left_row, const VectorSet& right, RowId right_row) {
  return std::sqrt(exact_square(left, left_row, right, right_row));
}

double exact_product(const VectorSet& left, RowId left_row, const VectorSet& right,
                     RowId right_row) {
  double dot = 0;
  for (std::size_t axis = 0; axis < left.dimension(); ++axis)
    dot += left.value(left_row, axis) * right.value(right_row, axis);
  return 1 - dot;
}

constexpr MetricRules kL2Rules{.name = "l2",
                               .title = "L2",
                               .threshold_title = "Threshold",
                               .plain = [](double squared) { return std::sqrt(squared); },
                               .squared = [](double plain) { return plain * plain; },
                               .exact = exact_l2};

/// Between rows of unit length the square is twice the cosine distance.
constexpr MetricRules kCosineRules{.name = "cosine",
                                   .title = "Cosine",
                                   .threshold_title = "Cosine distance",
                                   .by_direction = true,
                                   .most = 2,
                                   .seen_as = "similarity",
                                   .higher_is_nearer = true,
                                   .plain = [](double squared) { return squared / 2; },
                                   .squared = [](double plain) { return plain * 2; },
                                   .exact = exact_cosine};

constexpr MetricRules kProductRules{.name = "ip",
                                    .title = "Inner product",
                                    .threshold_title = "1 − product",
                                    .score = Score::kOneLessProduct,
                                    .is_true = false,
                                    .least = -std::numeric_limits<double>::infinity(),
                                    .seen_as = "product",
                                    .higher_is_nearer = true,
                                    .plain = [](double squared) { return squared; },
                                    .squared = [](double plain) { return plain; },
                                    .exact = exact_product};

/// Between rows of 0 and 1 the square counts the bits that differ.
constexpr MetricRules kHammingRules{.name = "hamming",
                                    .title = "Hamming",
                                    .threshold_title = "Differing bits",
                                    .plain = [](double squared) { return squared; },
                                    .squared = [](double plain) { return plain; },
                                    .exact = exact_square};

constexpr std::array kMetrics{Metric(kL2Rules), Metric(kCosineRules), Metric(kProductRules),
                              Metric(kHammingRules)};

}  // namespace

constinit const Metric Metric::kL2{kL2Rules};
constinit const Metric Metric::kCosine{kCosineRules};
constinit const Metric Metric::kProduct{kProductRules};
constinit const Metric Metric::kHamming{kHammingRules};

void require_true_metric(Metric metric, std::string_view what) {
  if (!metric->is_true)
    throw UsageError(fmt::format("{} needs a true metric, and the inner product is none", what));
}

double exact_distance(Metric metric, const VectorSet& left, RowId left_row, const VectorSet& right,
                      RowId right_row) {
  // Through the mapping, a row on disk would bring many pages of its file into memory.
  const auto read = [&](const VectorSet& set, RowId row) -> std::optional<VectorSet> {
    if (set.on_disk() == nullptr) return std::nullopt;
    return (metric->by_direction ? set.original() : set).gather({&row, 1});
  };
  const std::optional<VectorSet> one = read(left, left_row);
  const std::optional<VectorSet> other = read(right, right_row);
  return metric->exact(one ? *one : left, one ? 0 : left_row, other ? *other : right,
                       other ? 0 : right_row);
}

std::span<const Metric> Metric::all() {
  return kMetrics;
}

Metric Metric::named(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Metric metric : kMetrics) {
    if (metric->name == name) return metric;
    names.push_back(metric->name);
  }
  throw UsageError(
      fmt::format("there is no metric '{:.40}': choose from {}", name, fmt::join(names, ", ")));
}

}  // namespace joinscope
