#include "core/project/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/graph/index.hpp"
#include "core/support/error.hpp"

namespace joinscope {

SetId Catalog::find(std::string_view name) const {
  std::vector<std::string_view> names;
  for (const NamedSet& named : sets) {
    if (named.name == name) return names.size();
    names.push_back(named.name);
  }
  throw UsageError(
      fmt::format("there is no set '{}': choose from {}", name, fmt::join(names, ", ")));
}

Workload Catalog::workload(SetPair pair) const {
  return {.queries = sets.at(pair.queries).set, .data = sets.at(pair.data).set, .metric = metric};
}

IndexPtr Catalog::index_of(SetPair pair, const IndexOptions& options) const {
  IndexPtr smallest;
  for (const IndexPtr& index : indexes) {
    const Space& space = index->space;
    const bool fits = space.first_of(sets.at(pair.queries).set) &&
                      space.first_of(sets.at(pair.data).set) &&
                      (pair.queries != pair.data || space.parts().size() == 1) &&
                      build_settings(index->options) == build_settings(options);
    if (fits && (!smallest || space.size() < smallest->space.size())) smallest = index;
  }
  return smallest;
}

IndexOptions Catalog::options_for(SetPair pair, IndexOptions options) const {
  if ((options.kind == IndexKind::kImported && !index_of(pair, options)) ||
      (options.kind == IndexKind::kLearned && pair.queries != pair.data))
    options.kind = IndexOptions().kind;
  return options;
}

IndexPtr Catalog::union_index(const IndexOptions& options) const {
  const std::string settings = build_settings(options_for({sets.size() - 1, 0}, options));
  for (const IndexPtr& index : indexes) {
    if (index->space.parts().size() == sets.size() && build_settings(index->options) == settings)
      return index;
  }
  return nullptr;
}

std::shared_ptr<const StoredNnMap> Catalog::map_of(SetPair pair) const {
  const auto found = std::ranges::find(maps, pair, &PairNnMap::pair);
  return found == maps.end() ? nullptr : found->map;
}

std::vector<Verdict> Catalog::verdicts_on(SetPair pair) const {
  std::vector<Verdict> chosen;
  for (Verdict verdict : verdicts) {
    const bool on_pair = verdict.row != kNoRow;
    if (on_pair && verdict.sides != pair)
      verdict = {verdict.sides.swapped(), verdict.row, verdict.query, verdict.yes};
    if (verdict.sides == pair && !sets[pair.queries].set->excluded(verdict.query) &&
        !(on_pair && sets[pair.data].set->excluded(verdict.row)))
      chosen.push_back(verdict);
  }
  return chosen;
}

void Catalog::put_map(SetPair pair, std::shared_ptr<const StoredNnMap> map) {
  std::erase_if(maps, [&](const PairNnMap& other) { return other.pair == pair; });
  if (map) maps.push_back({pair, std::move(map)});
}

}  // namespace joinscope
