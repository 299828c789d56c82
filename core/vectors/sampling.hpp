#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/vectors/workload.hpp"

namespace joinscope {

/// `count` of `rows` (all, if there are fewer), drawn evenly by `seed`, ascending.
std::vector<RowId> sample_rows(std::span<const RowId> rows, std::size_t count, std::uint64_t seed);

/// The data rows that take part, ascending.
std::vector<RowId> offered_rows(const Workload& workload);

/// How many queries an exact join can answer with `operations` multiplications.
std::size_t queries_within(const Workload& workload, double operations);

}  // namespace joinscope
