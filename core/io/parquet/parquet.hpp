#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope {

inline constexpr std::string_view kParquetMagic = "PAR1";

/// A column of lists, or a column for each dimension, with the texts beside them.
Contents read_parquet(Reading& reading);

}  // namespace joinscope
