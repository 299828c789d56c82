#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "core/join/model/inputs.hpp"

namespace joinscope {

/// The coverages that a pilot run tries.
inline constexpr std::array kPilotCoverages{1.0 / 32, 1.0 / 8, 1.0 / 4, 1.0 / 2};

/// Mean distances of a query's greedy phase, at a threshold so tight that it finds no match.
struct EntryCosts {
  /// From the index's entry.
  double cold = 0;
  /// Of a query that is not covered and starts from its anchor, at each of kPilotCoverages.
  std::array<double, kPilotCoverages.size()> anchored{};
};

/// Runs the real greedy phase on a seeded sample. `inputs` are those of soft work sharing.
EntryCosts pilot_entry_costs(const JoinInputs& inputs, const Progress& progress = {});

/// The same for a query under soft work sharing, without any map.
double pilot_shared_entry(const JoinInputs& inputs, const Progress& progress = {});

/// The same for a query that starts from where the witnesses of two maps lead it: `first` goes from
/// the queries of `direct` to a third set, and `second` from there to its data.
double pilot_composed_entry(const JoinInputs& direct, const JoinInputs& first,
                            const JoinInputs& second, const Progress& progress = {});

/// Two other candidates whose maps, composed, serve a pair that has none.
struct NnMapDetour {
  std::size_t first = 0;
  std::size_t second = 0;
  /// The greedy distances of a query that both cover.
  double cost = 0;
};

/// A map that could be built.
struct NnMapCandidate {
  /// The rows of the query side, and those of them that take part.
  std::size_t rows = 0;
  std::size_t queries = 0;
  /// How often the pair is joined, in any unit.
  double frequency = 1;
  EntryCosts costs;
  std::vector<NnMapDetour> detours;
};

struct NnMapChoice {
  /// 0 for no map.
  std::size_t covered = 0;
  double coverage = 0;
  std::size_t bytes = 0;
  /// Greedy distances saved, over all the pair's joins.
  double benefit = 0;
  /// The pair gets no map, and owes its benefit to composing those of others.
  bool composed = false;
};

/// One choice for each candidate, together within `budget` bytes: step by step, whatever saves
/// most for its bytes, on its own pair and on those that are composed through it.
std::vector<NnMapChoice> choose_maps(std::span<const NnMapCandidate> candidates, std::size_t budget,
                                     std::size_t width = 1);

}  // namespace joinscope
