#include <fmt/format.h>
#include <cmath>

#include "core/analysis/planner/planner.hpp"
#include "core/graph/beam_search.hpp"
#include "core/nnmap/inserted_score.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// Without stored scores: for a few queries, the edges that they would get in the data's index.
double sampled_ood_ratio(const Workload& workload, const Index& index, double cutoff) {
  const IndexOptions usual;
  const std::vector<RowId> sample = sample_rows(workload.asked_rows(), 64, 6);
  BeamSearch search(index.space);
  double flagged = 0;
  for (const RowId query : sample) {
    const auto nearest = search.run(index.graph.edges, workload.queries->row(query),
                                    {&index.graph.entry, 1}, usual.build_beam);
    flagged += score_as_inserted(index, nearest).is_ood(cutoff) ? 1 : 0;
  }
  return sample.empty() ? 0 : flagged / static_cast<double>(sample.size());
}

}  // namespace

std::optional<std::string> ood_warning(const JoinInputs& inputs, const Method& config) {
  if (!config.walks() || config.crosses() || inputs.workload.self_join() ||
      !inputs.workload.metric->is_true)
    return std::nullopt;
  const double cutoff = Walk().ood_cutoff;
  const double ratio = inputs.ood ? ood_ratio(inputs.workload, *inputs.ood, cutoff)
                                  : sampled_ood_ratio(inputs.workload, *inputs.index, cutoff);
  if (ratio <= 0.5) return std::nullopt;
  // Rounded down, so that 100% means all. A small sample deserves no decimal.
  const std::string percent = inputs.ood ? fmt::format("{}", std::floor(1000 * ratio + 1e-9) / 10)
                                         : fmt::format("about {:.0f}", 100 * ratio);
  return fmt::format(
      "{}% of the queries are out of distribution (OOD), where a fixed method can miss many "
      "pairs",
      percent);
}

}  // namespace joinscope
