#include "core/project/cache/artifact_store.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace joinscope {

std::string ArtifactStore::content_of(const VectorSetPtr& set) {
  return *slot<std::string>({"content", {set}})->get({}, [&] {
    return fmt::format("{:016x} ", set->content_hash());
  });
}

std::shared_ptr<void> ArtifactStore::find(std::type_index type, const ArtifactKey& key) {
  const auto same = [](const auto& a, const auto& b) {
    return !a.owner_before(b) && !b.owner_before(a);
  };
  const auto found = std::ranges::find_if(entries_, [&](const Entry& entry) {
    return entry.type == type && entry.key.settings == key.settings &&
           std::ranges::equal(entry.key.sources, key.sources, same);
  });
  if (found == entries_.end()) return nullptr;
  entries_.splice(entries_.begin(), entries_, found);
  return found->slot;
}

void ArtifactStore::add(Entry entry, std::size_t most) {
  std::size_t of_its_type = 1;
  entries_.remove_if([&](const Entry& other) {
    const bool orphaned =
        std::ranges::any_of(other.key.sources, &std::weak_ptr<const void>::expired);
    return orphaned || (other.type == entry.type && ++of_its_type > most);
  });
  entries_.push_front(std::move(entry));
}

}  // namespace joinscope
