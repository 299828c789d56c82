// A set that is read once, and then serves as a side of many requests.
#pragma once

#include "core/io/source.hpp"
#include "core/support/progress.hpp"
#include "core/support/transaction.hpp"

namespace joinscope {

/// Give it as a request's `make_data` or `make_queries`. Opening recognises it there, and takes its
/// graph and its facts along with its rows.
struct HeldSet {
  LoadedSet loaded;
  /// Those that it was read from, which no output may replace.
  OpenedFiles files;

  VectorSet operator()(const Progress& /*progress*/) const { return *loaded.set; }
};

}  // namespace joinscope
