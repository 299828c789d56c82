#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>

#include "core/vectors/vector_set.hpp"

namespace joinscope {

/// Inside the engine every distance is a squared Euclidean one. Under cosine the rows have unit
/// length, where that square is twice the cosine distance.
enum class Metric : std::uint8_t { kL2, kCosine };
std::string_view name_of(Metric metric);

/// The distance that people see, from the square that the kernels give.
inline float plain_distance(Metric metric, float squared) {
  return metric == Metric::kL2 ? std::sqrt(squared) : squared / 2;
}

inline double squared_distance(Metric metric, double plain) {
  return metric == Metric::kL2 ? plain * plain : plain * 2;
}

/// The plain distance in double precision from the rows as they were loaded. It is slow, and has
/// the last word on close calls.
double exact_distance(Metric metric, const VectorSet& left, RowId left_row, const VectorSet& right,
                      RowId right_row);

}  // namespace joinscope
