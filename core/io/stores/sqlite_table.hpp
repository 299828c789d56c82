#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// A table whose vectors are blobs, texts such as "[0.1, 0.2]", or a column for each dimension.
Contents read_sqlite(Reading& reading);

}  // namespace joinscope
