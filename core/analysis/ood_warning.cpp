#include <fmt/format.h>

#include "core/analysis/planner.hpp"
#include "core/graph/beam_search.hpp"
#include "core/graph/prune.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// Without stored scores: for a few queries, the edges that they would get in the data's index.
double sampled_ood_ratio(const Workload& workload, const Index& index, double cutoff) {
  const IndexOptions usual;
  const std::vector<RowId> asked = workload.asked_rows();
  const std::vector<std::uint32_t> places = Random(6).sample(asked.size(), 64);
  BeamSearch search(index.space);
  double flagged = 0;
  for (const std::uint32_t place : places) {
    const auto nearest = search.run(index.graph.edges, workload.queries->row(asked[place]),
                                    {&index.graph.entry, 1}, usual.build_beam);
    std::vector<NodeId> neighbours;
    for (const Neighbour& kept : prune(index.space, nearest, usual.max_degree)) {
      neighbours.push_back(kept.node);
    }
    flagged += score_ood(workload, index, asked[place], neighbours).is_ood(cutoff) ? 1 : 0;
  }
  return places.empty() ? 0 : flagged / static_cast<double>(places.size());
}

}  // namespace

std::optional<std::string> ood_warning(const JoinInputs& inputs, const JoinConfig& config) {
  if (config.exact || inputs.workload.self_join()) return std::nullopt;
  const double cutoff = JoinConfig().ood_cutoff;
  const double ratio = inputs.ood ? ood_ratio(inputs.workload, *inputs.ood, cutoff)
                                  : sampled_ood_ratio(inputs.workload, *inputs.index, cutoff);
  if (ratio <= 0.5) return std::nullopt;
  return fmt::format(
      "{}{:.0f}% of the queries are out of distribution (OOD), where a fixed method can miss many "
      "pairs; auto checks its recall",
      inputs.ood ? "" : "about ", 100 * ratio);
}

}  // namespace joinscope
