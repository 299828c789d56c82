#include "core/project/cache/cache_entries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace joinscope {
namespace {

/// Raise it when a builder or this layout changes: older entries then go unused.
constexpr int kCacheGeneration = 2;

/// An entry is a run of arrays, each its size in bytes and then the bytes.
class EntryPacker {
 public:
  template <class Array>
  void put(const Array& array) {
    const auto content = std::as_bytes(std::span(array));
    const std::uint64_t size = content.size();
    const auto header = std::as_bytes(std::span(&size, 1));
    bytes.insert(bytes.end(), header.begin(), header.end());
    bytes.insert(bytes.end(), content.begin(), content.end());
  }
  void put(const Adjacency& lists) {
    put(lists.offsets());
    put(lists.targets());
  }

  std::vector<std::byte> bytes;
};

class EntryUnpacker {
 public:
  explicit EntryUnpacker(std::span<const std::byte> bytes) : rest_(bytes) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  template <class Array>
  Array take() {
    std::uint64_t size = 0;
    std::memcpy(&size, next(sizeof size), sizeof size);
    const std::byte* content = next(size);
    Array array(size / sizeof(typename Array::value_type));
    std::ranges::copy_n(content, std::span(array).size_bytes(),
                        std::as_writable_bytes(std::span(array)).begin());
    return array;
  }
  template <class T>
  T take_one() {
    const auto array = take<std::vector<T>>();
    if (array.size() != 1) throw Error("a cache entry has another layout");
    return array.front();
  }
  Adjacency take_lists() {
    auto offsets = take<Buffer<std::uint64_t>>();
    return {std::move(offsets), take<Buffer<NodeId>>()};
  }

 private:
  const std::byte* next(std::uint64_t size) {
    if (size > rest_.size()) throw Error("a cache entry is cut short");
    return std::exchange(rest_, rest_.subspan(size)).data();
  }

  std::span<const std::byte> rest_;
};

template <class Unpack>
auto unpack_entry(const DiskCache& cache, const std::string& key, Unpack unpack)
    -> std::invoke_result_t<Unpack, EntryUnpacker&> {
  const auto bytes = cache.load(key);
  if (!bytes) return std::nullopt;
  try {
    EntryUnpacker entry(*bytes);
    return unpack(entry);
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace

std::string index_cache_key(const std::string& content, const IndexOptions& options) {
  return fmt::format("index {} {} {}", kCacheGeneration, build_settings(options), content);
}

void store_cached(const DiskCache& cache, const std::string& key, const Index& index) {
  if (cache.folder().empty()) return;
  EntryPacker entry;
  entry.bytes.reserve(index.graph.bytes() + 1024);
  entry.put(std::array{index.build_seconds});
  entry.put(std::array{index.graph.entry});
  entry.put(index.graph.edges);
  entry.put(index.graph.added);
  for (const Layer& layer : index.graph.layers) {
    entry.put(layer.nodes);
    entry.put(layer.edges);
  }
  cache.store(key, entry.bytes);
}

std::optional<Index> load_cached(const DiskCache& cache, const std::string& key, const Space& space,
                                 const IndexOptions& options) {
  return unpack_entry(cache, key, [&](EntryUnpacker& entry) -> std::optional<Index> {
    // Not within the braces, where GCC 12 would free the graph twice if this throws.
    const auto build_seconds = entry.take_one<double>();
    Index index{.space = space, .options = options, .build_seconds = build_seconds};
    index.graph.entry = entry.take_one<NodeId>();
    index.graph.edges = entry.take_lists();
    index.graph.added = entry.take<std::vector<std::uint32_t>>();
    while (!entry.done()) {
      index.graph.layers.push_back({entry.take<std::vector<NodeId>>(), entry.take_lists()});
    }
    index.graph.check();
    if (index.graph.size() != space.size()) return std::nullopt;
    return index;
  });
}

void store_cached(const DiskCache& cache, const std::string& key, const NnMap& map) {
  if (cache.folder().empty()) return;
  EntryPacker entry;
  entry.put(map.entries);
  entry.put(map.ood);
  cache.store(key, entry.bytes);
}

std::optional<NnMap> load_cached(const DiskCache& cache, const std::string& key,
                                 const Workload& workload) {
  return unpack_entry(cache, key, [&](EntryUnpacker& entry) -> std::optional<NnMap> {
    NnMap map{.entries = entry.take<std::vector<Match>>(), .ood = entry.take<OodScores>()};
    const auto is_row = [&](const Match& witness) {
      return witness.row == kNoRow || witness.row < workload.data->rows();
    };
    const std::size_t rows = workload.queries->rows();
    if (map.entries.size() != rows || map.ood.size() != rows ||
        !std::ranges::all_of(map.entries, is_row)) {
      return std::nullopt;
    }
    return map;
  });
}

}  // namespace joinscope
