#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope {

/// CSV, TSV and spaced text, GloVe's included.
Contents read_table(Reading& reading);

}  // namespace joinscope
