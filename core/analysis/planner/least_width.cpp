#include "core/analysis/planner/least_width.hpp"

#include <fmt/format.h>
#include <map>

#include "core/api/indexes.hpp"
#include "core/join/check/estimator.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/top_k.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {

WidthSearch::WidthSearch(const Project& project, JoinSpec spec, const Progress& progress)
    : project_(&project),
      spec_(std::move(spec)),
      progress_(&progress),
      inputs_(project.prepare(spec_, progress)),
      queries_(inputs_.workload.asked_rows()) {
  const std::size_t all = queries_.size();
  if (all > std::min<std::size_t>(10'000, queries_within(inputs_.workload, 5e11))) {
    queries_ = tuning_rows(
        queries_, static_cast<std::size_t>(std::clamp(10 / (1 - spec_.target_recall), 1e3, 1e4)),
        spec_.index.seed);
    std::ranges::sort(queries_);
    share_ = static_cast<double>(queries_.size()) / static_cast<double>(all);
  }
  truth_ = project.truth(spec_)->of_queries(spec_.asked(), {queries_}, progress);
  // The check of the run can then be complete at no cost.
  if (share_ == 1) project.truth(spec_)->adopt(spec_.asked(), truth_);
}

PairTable WidthSearch::found_at(std::size_t width, std::vector<RowId> rows) const {
  const JoinSpec wider = spec_.with(with_width(spec_.config, width));
  return run_join(project_->prepare(wider, *progress_), wider.config, wider.asked(),
                  {std::move(rows)}, progress_->silent())
      .pairs;
}

std::optional<WidthSearch::Least> WidthSearch::least(double target) const {
  // A wider search finds no less, so a query that found the same on both sides of a width need not
  // run at it.
  std::map<std::size_t, std::vector<SampledRow>> tried;
  for (const RowId query : queries_) {
    const std::size_t total = truth_.of(query).size();
    tried[0].push_back({{0, total}, share_});
    tried[SIZE_MAX].push_back({{total, total}, share_});
  }
  if (queries_.empty()) return std::nullopt;
  const auto reaches = [&](std::size_t width) {
    progress_->report(fmt::format("Trying {} {}", width_name(spec_.config), width), 0);
    const auto above = tried.upper_bound(width);
    std::vector<SampledRow> recalls = std::prev(above)->second;
    std::vector<RowId> open;
    for (std::size_t i = 0; i < queries_.size(); ++i) {
      if (recalls[i].recall.found != above->second[i].recall.found) open.push_back(queries_[i]);
    }
    const PairTable found = found_at(width, open);
    for (std::size_t i = 0; i < queries_.size(); ++i) {
      if (std::ranges::binary_search(open, queries_[i]))
        recalls[i].recall = recall_of(found, truth_, queries_[i]);
    }
    tried[width] = recalls;
    const RecallEstimate recall = estimate_recall(recalls);
    return recall.low >= target || (recall.estimated && recall.reaches(1));
  };
  const std::size_t low = rule_of(inputs_, spec_.config) == "hnswlib" ? spec_.asked().k() : 1;
  const auto width = least_width_that(low, std::max(low, widest()), reaches);
  return width ? std::optional(Least{*width, estimate_recall(tried[*width]).value}) : std::nullopt;
}

std::size_t WidthSearch::widest() const {
  return inputs_.cells ? inputs_.cells->cells()
                       : widest_ef(inputs_.workload.data->rows(), spec_.asked().k());
}

}  // namespace joinscope
