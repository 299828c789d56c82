#include "core/nnmap/stored_map.hpp"

#include <algorithm>
#include <functional>

#include "core/nnmap/build.hpp"

namespace joinscope {

std::size_t StoredNnMap::covered_queries() const {
  std::size_t count = 0;
  for (RowId place = 0; place < witnesses.ood.size(); ++place) {
    count += witnesses.covers(place) ? 1 : 0;
  }
  return count;
}

std::size_t StoredNnMap::bytes() const {
  return std::span(covered).size_bytes() + std::span(witnesses.entries).size_bytes() +
         std::span(witnesses.ood).size_bytes();
}

void StoredNnMap::check(std::size_t query_rows, std::size_t data_rows) const {
  const std::size_t count = partial() ? covered.size() : query_rows;
  if (witnesses.width == 0 || witnesses.width > kMaxMapWidth || witnesses.ood.size() != count ||
      witnesses.entries.size() != count * witnesses.width) {
    throw Error("an NN-Map does not fit its queries");
  }
  if (partial() && (covered.back() >= query_rows ||
                    std::ranges::adjacent_find(covered, std::greater_equal{}) != covered.end())) {
    throw Error("the queries that an NN-Map covers are out of range or out of order");
  }
  for (const Match& entry : witnesses.entries) {
    if (entry.row != kNoRow && (entry.row >= data_rows || !(entry.distance >= 0))) {
      throw Error("an entry of an NN-Map is out of range");
    }
  }
}

std::size_t map_bytes(std::size_t query_rows, std::size_t covered, std::size_t width) {
  const std::size_t row_number = covered < query_rows ? sizeof(RowId) : 0;
  return covered * (width * sizeof(Match) + sizeof(OodScore) + row_number);
}

StoredNnMap pack_map(NnMap map, bool partial) {
  StoredNnMap stored{.witnesses = {.width = map.width, .exact = map.exact}};
  for (RowId query = 0; partial && query < map.ood.size(); ++query) {
    if (!map.covers(query)) continue;
    stored.covered.push_back(query);
    std::ranges::copy(map.of(query), std::back_inserter(stored.witnesses.entries));
    stored.witnesses.ood.push_back(map.ood[query]);
  }
  if (!stored.partial()) stored.witnesses = std::move(map);
  return stored;
}

NnMap unpack_map(const StoredNnMap& stored, std::size_t query_rows) {
  const NnMap& packed = stored.witnesses;
  if (!stored.partial() && packed.ood.size() == query_rows) return packed;
  NnMap map = empty_witnesses(query_rows, packed.width, packed.exact);
  if (!stored.partial()) {
    std::ranges::copy(packed.entries, map.entries.begin());
    std::ranges::copy(packed.ood, map.ood.begin());
  }
  for (RowId place = 0; place < stored.covered.size(); ++place) {
    const RowId query = stored.covered[place];
    std::ranges::copy(packed.of(place), &map.entries[query * map.width]);
    map.ood[query] = packed.ood[place];
  }
  return map;
}

}  // namespace joinscope
