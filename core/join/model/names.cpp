// The words that traces and reports use. Programs rely on them.
#include <array>

#include "core/join/model/trace.hpp"

namespace joinscope {

std::string_view name_of(StopRule rule) {
  constexpr std::array kRules{
      "none",        "in_range",      "converged",     "neighbourhood_probed",
      "queue_empty", "map_says_none", "beam_exhausted"};
  return kRules.at(static_cast<std::size_t>(rule));
}

std::string_view name_of(Side side) {
  constexpr std::array kSides{"data", "query", "other"};
  return kSides.at(static_cast<std::size_t>(side));
}

std::string_view name_of(Phase phase) {
  constexpr std::array kPhases{"seed", "descent", "greedy", "decide", "expansion", "remember"};
  return kPhases.at(static_cast<std::size_t>(phase));
}

std::string_view name_of(EventKind kind) {
  constexpr std::array kKinds{"seed",  "distance", "match", "unreported", "enqueue",
                              "evict", "pop",      "skip",  "stop",       "decision",
                              "cache", "keep",     "drop",  "probe"};
  return kKinds.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(SeedSource source) {
  constexpr std::array kSources{"none", "entry", "own_node", "parent", "witness"};
  return kSources.at(static_cast<std::size_t>(source));
}

}  // namespace joinscope
