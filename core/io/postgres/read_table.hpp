#pragma once

#include "core/io/reader/reading.hpp"

namespace joinscope::postgres {

/// All columns of a table, in the order of its primary key. The reading's path is the address.
Contents read_table(Reading& reading);

}  // namespace joinscope::postgres
