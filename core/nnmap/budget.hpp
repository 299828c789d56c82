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

/// A map that could be built.
struct NnMapCandidate {
  /// The rows of the query side, and those of them that take part.
  std::size_t rows = 0;
  std::size_t queries = 0;
  /// How often the pair is joined, in any unit.
  double frequency = 1;
  EntryCosts costs;
};

struct NnMapChoice {
  /// 0 for no map.
  std::size_t covered = 0;
  double coverage = 0;
  std::size_t bytes = 0;
  /// Greedy distances saved, over all the pair's joins.
  double benefit = 0;
};

/// One choice for each candidate, together within `budget` bytes: step by step, whatever saves
/// most for its bytes.
std::vector<NnMapChoice> choose_maps(std::span<const NnMapCandidate> candidates, std::size_t budget,
                                     std::size_t width = 1);

}  // namespace joinscope
