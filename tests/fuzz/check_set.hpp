#pragma once

#include <cstdlib>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"

namespace joinscope::fuzz {

/// Aborts unless the graph fits the set, and all texts are UTF-8.
inline void check_set(const LoadedSet& loaded) {
  if (loaded.graph && reachable_nodes(*loaded.graph).size() != loaded.set->rows()) std::abort();
  const Columns& columns = loaded.set->columns();
  for (std::size_t place = 0; place < columns.size(); ++place) {
    for (std::size_t row = 0; row < loaded.set->rows(); ++row) {
      if (!is_utf8(json_cell(columns[place], row))) std::abort();
      (void)columns[place].number(row);
    }
  }
}

}  // namespace joinscope::fuzz
