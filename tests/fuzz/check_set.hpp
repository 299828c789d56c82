#pragma once

#include <cstdlib>

#include "core/io/bytes/text.hpp"
#include "core/io/read_set.hpp"

namespace joinscope::fuzz {

/// Aborts unless the graph fits the set, and all texts are UTF-8.
inline void check_set(const LoadedSet& loaded) {
  if (loaded.graph && reachable_nodes(*loaded.graph).size() != loaded.set->rows()) std::abort();
  for (const auto list : {&SetInfo::names, &SetInfo::labels, &SetInfo::keys}) {
    for (const std::string& text : loaded.set->info().*list) {
      if (!is_utf8(text)) std::abort();
    }
  }
}

}  // namespace joinscope::fuzz
