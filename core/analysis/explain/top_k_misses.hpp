#pragma once

#include "core/analysis/explain/misses.hpp"
#include "core/analysis/explain/search_record.hpp"

namespace joinscope {

/// The parts of explain_misses() for a top-k search on a graph, and for cells.
Miss explain_not_nearest(const JoinInputs& inputs, const Trace& trace, const SearchRecord& record,
                         const Match& match, std::vector<PathNode> path);
std::vector<Miss> explain_unprobed(const JoinInputs& inputs, const Trace& trace,
                                   std::span<const Match> missed);
/// Corrects those verdicts where the library searches in stages, which the trace does not show.
std::vector<Miss> with_stages_blamed(const JoinInputs& inputs, const Trace& trace,
                                     std::vector<Miss> misses, const Progress& progress);

/// The farthest distance in the beam with which a top-k search on a graph ended, if that was full.
std::optional<float> full_beam_edge(const JoinInputs& inputs, const Trace& trace);

}  // namespace joinscope
