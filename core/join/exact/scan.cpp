#include "core/join/exact/scan.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/vectors/fetch.hpp"

namespace joinscope {

Scan::Scan(const Workload& workload, const Question& question, const PreFilter& pre_filter,
           const EncodedRows& queries)
    : workload_(&workload),
      pre_filter_(&pre_filter),
      queries_(&queries),
      space_(workload.data_space()),
      threshold_(workload, question),
      k_(question.is_nearest() ? std::optional(question.k()) : std::nullopt),
      candidates_(kBlock),
      found_(kBlock),
      bounds_(kBlock) {}

void Scan::run(std::span<const std::uint32_t> places, const PackedRows& data, std::size_t first,
               std::span<const float> bounds, std::size_t max_pairs, const Progress& progress,
               std::size_t last) {
  pre_filter_->pack_queries(*queries_, places, block_);
  for (std::size_t i = 0; i < places.size(); ++i) {
    found_[i].clear();
    bounds_[i] = !k_ ? threshold_.upper_square() : bounds.empty() ? HUGE_VALF : bounds[places[i]];
    pre_filter_->aim(block_, i, bounds_[i]);
  }
  std::optional<Space> held;
  if (data.values) held = Space({data.values}).under(workload_->metric);
  const std::size_t longest =
      pre_filter_->passes_all() ? 1 + (std::size_t{1} << 13U) / space_.row_bytes() : 256;
  // Short stretches come first while the k-th distance falls fast.
  std::size_t stretch = k_ && bounds.empty() ? 1 : longest;
  const std::size_t panels = round_up(std::min(last, data.rows.size()), kPanelRows) / kPanelRows;
  for (std::size_t begin = first / kPanelRows; begin < panels;) {
    progress.check();
    for (const std::size_t end = std::min(panels, begin + stretch); begin < end; ++begin)
      sift(data, begin);
    stretch = std::min(longest, std::max(stretch, (begin - first / kPanelRows) / 2));
    std::size_t pairs = 0;
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (!candidates_[i].empty() && verify(i, data, held ? *held : space_))
        pre_filter_->aim(block_, i, bounds_[i]);
      pairs += found_[i].size();
    }
    if (pairs > max_pairs) return;
  }
}

void Scan::sift(const PackedRows& data, std::size_t panel) {
  const std::size_t count = block_.rows.size();
  const RowId* rows = data.rows.data() + panel * kPanelRows;
  const std::uint32_t present =
      ~0U >> (kPanelRows - std::min(kPanelRows, data.rows.size() - panel * kPanelRows));
  std::array<std::uint32_t, kTileQueries> masks{};
  masks.fill(~0U);
  // Candidates are measured after the stretch, so their rows can come from memory meanwhile.
  std::uint32_t unfetched = pre_filter_->passes_all() || data.values ? 0 : present;
  for (std::size_t first = 0; first < count; first += kTileQueries) {
    if (!pre_filter_->passes_all())
      pre_filter_->test(block_, first / kTileQueries, data, panel, masks.data());
    std::uint32_t any = 0;
    for (const std::uint32_t mask : masks) any |= mask;
    if (any == 0) continue;
    for (std::uint32_t mask = any & unfetched; mask != 0; mask &= mask - 1)
      fetch_row(space_.row(rows[std::countr_zero(mask)]), space_.row_bytes());
    unfetched &= ~any;
    for (std::size_t q = 0; q < kTileQueries && first + q < count; ++q) {
      std::vector<std::uint32_t>& candidates = candidates_[first + q];
      std::uint32_t mask = masks[q] & present;
      if (mask != 0 && candidates.empty() && !block_.values)
        fetch_row(workload_->queries->row(block_.rows[first + q]), space_.row_bytes());
      for (; mask != 0; mask &= mask - 1)
        candidates.push_back(
            static_cast<std::uint32_t>(panel * kPanelRows + std::countr_zero(mask)));
    }
  }
}

bool Scan::verify(std::size_t index, const PackedRows& data, const Space& held) {
  const RowId query = block_.rows[index];
  std::vector<std::uint32_t>& places = candidates_[index];
  std::vector<Neighbour>& found = found_[index];
  if (workload_->self_join() || workload_->data_filter || workload_->condition)
    std::erase_if(
        places, [&](std::uint32_t place) { return !workload_->reports(query, data.rows[place]); });
  // Nothing is nearer than k copies, so a pile of them is not measured to its end.
  if (found.size() == k_ && bounds_[index] == 0 && space_.has_true_metric()) places.clear();
  rows_.resize(places.size());
  std::ranges::transform(places, rows_.begin(),
                         [&](std::uint32_t place) { return data.rows[place]; });
  squares_.resize(places.size());
  held.squared(block_.values ? block_.values->row(index) : workload_->queries->row(query),
               data.values ? places : rows_, squares_.data());
  measured_ += places.size();
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Neighbour near{squares_[i], rows_[i]};
    if (!(near.squared <= bounds_[index])) continue;
    if (!k_) {
      if (threshold_.admits(near.squared, query, near.node)) found.push_back(near);
      continue;
    }
    found.push_back(near);
    std::ranges::push_heap(found, std::less{});
    if (found.size() > *k_) {
      std::ranges::pop_heap(found, std::less{});
      found.pop_back();
    }
    if (found.size() == k_) bounds_[index] = found.front().squared;
  }
  places.clear();
  return found.size() == k_;
}

std::span<const Match> Scan::as_matches(RowId query, std::span<Neighbour> all) {
  if (k_ && all.size() > *k_) {
    std::nth_element(all.begin(), all.begin() + static_cast<std::ptrdiff_t>(*k_), all.end());
    all = all.first(*k_);
  }
  if (!std::ranges::is_sorted(all, {}, &Neighbour::node))
    std::ranges::sort(all, {}, &Neighbour::node);
  matches_.clear();
  for (const Neighbour& near : all)
    matches_.push_back({near.node, k_ ? plain_distance(workload_->metric, near.squared)
                                      : threshold_.reported(near.squared, query, near.node)});
  return matches_;
}

}  // namespace joinscope
