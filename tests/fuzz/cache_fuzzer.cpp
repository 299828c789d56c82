// A cache entry with a right checksum and any contents, as another version might leave one.
#include <cstdint>
#include <cstdlib>

#include "core/project/cache/cache_entries.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace joinscope;
  static const Workload workload =
      make_workload(nullptr, share({1, Buffer<std::uint8_t>{1, 2, 3}}));
  const DiskCache cache("cache");
  cache.store("key", std::as_bytes(std::span(data, size)));
  const auto index = load_cached(cache, "key", Space({workload.data}), {.kind = IndexKind::kHnsw});
  if (index && reachable_nodes(index->graph).size() != 3) std::abort();
  const auto map = load_cached(cache, "key", workload);
  if (map && map->of(2).size() != 1) std::abort();
  return 0;
}
