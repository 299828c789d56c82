#include "core/api/document.hpp"

namespace joinscope {

DiskCache OpenRequest::cache() const {
  if (no_cache) return {};
  if (cache_folder.empty()) return DiskCache(DiskCache::default_folder(), cache_cap);
  return DiskCache(cache_folder, cache_cap);
}

}  // namespace joinscope
