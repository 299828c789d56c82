#include "core/analysis/audit/index_trial.hpp"

#include <bit>
#include <cmath>

#include "core/analysis/planner/least_width.hpp"
#include "core/join/library/library_search.hpp"

namespace joinscope {

JoinResult IndexTrial::search(const LibraryIndex& index, std::size_t width) const {
  return replay_library(index, workload, {k, width, rows, as_stranger}, {queries},
                        progress.silent());
}

Recall IndexTrial::recall(const LibraryIndex& index, std::size_t width) const {
  return measure_recall(search(index, width).pairs, truth);
}

bool IndexTrial::reaches(const LibraryIndex& index, std::size_t width) const {
  const PairTable found = search(index, width).pairs;
  const double mean = measure_recall(found, truth).value();
  double squares = 0;
  for (const RowId query : queries)
    squares += std::pow(recall_of(found, truth, query).value() - mean, 2);
  return mean - std::sqrt(squares) / static_cast<double>(queries.size()) >= target;
}

RecallPoint IndexTrial::point(const LibraryIndex& index, std::size_t width) const {
  const JoinResult found = search(index, width);
  return {width, measure_recall(found.pairs, truth).value(),
          found.stats.work / static_cast<double>(queries.size())};
}

std::optional<LibraryIndex> IndexTrial::tuned(LibraryIndex index, std::size_t from) const {
  IndexPart& searched = searched_part(index.root);
  if (IndexPart* refine = refining_part(index.root)) {
    // The codes may lose half of what the target allows, and the search the rest.
    const double wanted = searched.kind == IndexPart::Kind::kFlat ? target : (1 + target) / 2;
    constexpr float kMostFactor = 256;
    while (refine->k_factor < kMostFactor &&
           (!reaches(index, kEveryRow) || recall(index, kEveryRow).value() < wanted))
      refine->k_factor *= 2;
  }
  if (!reaches(index, kEveryRow)) return std::nullopt;
  if (searched.kind == IndexPart::Kind::kFlat) return index;
  IndexPart* centres = searched.is_graph() ? nullptr : &searched_part(searched.parts.front());
  const std::size_t own = centres != nullptr ? centres->width : 0;
  const auto set_width = [&](std::size_t width) {
    searched.width = width;
    if (own > 0) centres->width = std::max(own, 2 * width);
  };
  const auto [low, most] = useful_widths(index, k);
  const auto least =
      least_width_that(std::max(low, from), std::max({low, from, most}), [&](std::size_t width) {
        progress.check();
        set_width(width);
        return reaches(index, width);
      });
  if (!least) return std::nullopt;
  set_width(*least);
  return index;
}

std::pair<std::size_t, std::size_t> useful_widths(const LibraryIndex& index, std::size_t k) {
  const IndexPart& searched = searched_part(index.root);
  if (searched.kind == IndexPart::Kind::kFlat) return {0, 0};
  if (!searched.is_graph()) return {1, searched.parts.front().rows};
  const bool widens = index.library != Library::kFaiss || searched.kind == IndexPart::Kind::kNsg;
  return {widens ? k : 1, widest_ef(searched.rows, k)};
}

std::vector<RecallPoint> recall_curve(std::pair<std::size_t, std::size_t> range,
                                      std::vector<std::size_t> marked,
                                      const std::function<RecallPoint(std::size_t)>& measure) {
  if (range.second == 0) return {};
  const std::size_t last_mark = std::ranges::max(marked);
  const std::size_t end =
      std::min(range.second, std::max<std::size_t>(last_mark * (marked.size() > 1 ? 2 : 16), 32));
  marked.insert(marked.end(), {range.first, end});
  for (std::size_t width = std::bit_ceil(range.first); width < end; width *= 2)
    marked.push_back(width);
  std::ranges::sort(marked);
  marked.erase(std::unique(marked.begin(), marked.end()), marked.end());
  std::vector<RecallPoint> curve;
  for (const std::size_t width : marked) {
    curve.push_back(measure(width));
    if (width > last_mark && curve.back().recall == 1) break;
  }
  return curve;
}

}  // namespace joinscope
