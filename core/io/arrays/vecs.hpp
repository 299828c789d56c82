#pragma once

#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/reading.hpp"

/// The raw formats of the benchmarks.
namespace joinscope {

/// .fvecs, .bvecs and .ivecs: each row is its dimension, then its numbers.
Contents read_vecs(Reading& reading, Scalar scalar);

/// .fbin, .ibin, .u8bin and .i8bin: the rows and the dimension, then all numbers.
Contents read_bin(Reading& reading, Scalar scalar);

}  // namespace joinscope
