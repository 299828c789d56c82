#pragma once

#include <cstddef>

#include "core/join/model/result.hpp"

namespace joinscope {

/// The same pairs, listed by data row: what a join with its sides swapped found, the way round
/// that it was asked for. `data_rows` is the size of the side that `pairs` points into.
PairTable transpose(const PairTable& pairs, std::size_t data_rows);

}  // namespace joinscope
