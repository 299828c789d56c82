#include "core/vectors/threshold.hpp"

#include <cstring>
#include <limits>

#include "core/support/error.hpp"

namespace joinscope {
Threshold::Threshold(const Workload& workload, const Question& question) : workload_(&workload) {
  if (question.is_nearest()) return;
  const double value = value_ = question.threshold();
  if (!workload.metric->allows(value)) {
    throw UsageError("the threshold must be a finite number, zero or more");
  }
  constexpr double kEpsilon = std::numeric_limits<float>::epsilon();
  constexpr double kLargest = std::numeric_limits<float>::max();
  const auto clamped = [&](double number) {
    return static_cast<float>(std::clamp(number, -kLargest, kLargest));
  };
  if (workload.metric->score == Score::kOneLessProduct) {
    // A float sum of n products is off by at most n epsilons of the product of the two lengths.
    const double error = kEpsilon * (2 + 2 * std::abs(value) +
                                     static_cast<double>(workload.data->dimension() + 8) *
                                         workload.data->longest() * workload.queries->longest());
    lower_ = clamped(value - error);
    upper_ = value + error < kLargest ? clamped(value + error) : HUGE_VALF;
    sound_from_ = -HUGE_VALF;
    largest_reported_ =
        clamped(value) < value ? clamped(value) : std::nextafter(clamped(value), -HUGE_VALF);
    return;
  }
  const double square = workload.metric->squared(value);
  // A float sum of n squares is off by at most (n + 2) / 2 epsilons, in any order.
  double error = square * kEpsilon * static_cast<double>(workload.data->dimension() + 8);
  // Each unit row lies within the slack of its true direction.
  if (workload.metric->by_direction) {
    error += 4 * kUnitSlack * (std::sqrt(square) + kUnitSlack);
  }
  // Floats that were rounded from doubles make a distance longer or shorter by up to this.
  const bool rounded = workload.data->had_doubles() || workload.queries->had_doubles();
  const double shift = !workload.metric->by_direction
                           ? workload.data->rounding() + workload.queries->rounding()
                       : rounded ? kEpsilon
                                 : 0;
  if (shift > 0)
    error += shift * (2 * std::sqrt(square) + shift) * (1 + kEpsilon * (kMaxDimension + 8));
  error += kUnderflow;
  // From here on, that changes no more than the fifth digit.
  sound_from_ = static_cast<float>(std::clamp<double>(1e10 * shift * shift, kUnderflow, kLargest));
  const bool overflows = !(square + error < kLargest);
  lower_ = static_cast<float>(overflows ? (shift > 0 ? 0 : kLargest / 2) : square - error);
  upper_ = overflows ? std::numeric_limits<float>::infinity() : static_cast<float>(square + error);
  largest_reported_ = std::nextafter(static_cast<float>(std::min(value, kLargest)), 0.0F);
}

double Threshold::exact(RowId query, RowId row) const {
  // This spares a pile of copies the slow arithmetic. Rows that are equal only at unit length may
  // differ in direction by a rounding error, which matters at the very smallest thresholds.
  // Rows on disk are left to exact_distance(), as comparing them here would use their mapping.
  const VectorSet& queries = *workload_->queries;
  const VectorSet& data = *workload_->data;
  if (queries.on_disk() == nullptr && data.on_disk() == nullptr && workload_->metric->is_true &&
      value_ > (workload_->metric->by_direction ? kUnitSlack : 0) &&
      std::memcmp(queries.row(query), data.row(row), data.row_bytes()) == 0 &&
      !queries.had_doubles() && !data.had_doubles())
    return 0;
  return exact_distance(workload_->metric, queries, query, data, row);
}

double threshold_for_similarity(double similarity, Metric metric) {
  if (metric->score == Score::kOneLessProduct) return std::nextafter(1 - similarity, HUGE_VAL);
  if (std::isnan(similarity) || std::abs(similarity) > 1) {
    throw UsageError("a cosine similarity lies between -1 and 1");
  }
  // "At least" includes the value itself, which double arithmetic can miss by a few last places.
  return 1 - similarity + 4 * std::numeric_limits<double>::epsilon();
}

}  // namespace joinscope
