// A set that is read once, and then serves as a side of many requests.
#pragma once

#include "core/io/source.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {

struct HeldSet {
  LoadedSet loaded;
  /// Those that it was read from, which no output may replace.
  OpenedFiles files;
};

}  // namespace joinscope
