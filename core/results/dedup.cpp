#include "core/results/dedup.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/join/join.hpp"
#include "core/join/model/transpose.hpp"
#include "core/join/recall.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// In a self-join, a row takes part in both roles or not at all.
Workload with_one_filter(Workload workload) {
  if (!workload.self_join() || (!workload.query_filter && !workload.data_filter)) return workload;
  RowMask both(workload.data->rows());
  for (RowId row = 0; row < both.size(); ++row)
    both[row] = (!workload.query_filter || (*workload.query_filter)[row]) &&
                (!workload.data_filter || (*workload.data_filter)[row]);
  workload.query_filter = workload.data_filter = std::make_shared<const RowMask>(std::move(both));
  return workload;
}

std::string_view bytes_of_row(const VectorSet& set, RowId row) {
  return {reinterpret_cast<const char*>(set.row(row)), set.row_bytes()};
}

/// Under cosine such a row takes no part in the join, but it is still the user's.
bool lacks_direction(const Workload& workload, RowId row) {
  return workload.queries->status(row) == RowStatus::kNoDirection &&
         (!workload.query_filter || (*workload.query_filter)[row]);
}

std::vector<std::size_t> text_lengths(const VectorSet& set) {
  if (set.names().empty())
    throw UsageError("the longest text cannot be kept, as these rows have no texts");
  std::vector<std::size_t> lengths;
  for (const std::string& text : set.names())
    lengths.push_back(std::ranges::count_if(
        text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }));
  return lengths;
}

/// count_partners() of a self-join, in which only one of each pile of identical rows is joined.
std::vector<std::size_t> stream_partner_counts(JoinInputs inputs, const Method& config,
                                               double threshold, const DedupOptions& options,
                                               const Progress& progress) {
  const VectorSet& set = *inputs.workload.data;
  const std::vector<RowId> rows = inputs.workload.asked_rows();
  std::unordered_map<std::string_view, RowId> first_copy;
  std::vector<std::size_t> copies(set.rows());
  for (const RowId row : rows)
    ++copies[first_copy.try_emplace(bytes_of_row(set, row), row).first->second];
  inputs.workload.query_filter = inputs.workload.data_filter =
      std::make_shared<const RowMask>(copies.begin(), copies.end());

  std::vector<std::size_t> counts = copies;
  const auto count = [&](const PairTable& pairs) {
    for (RowId query = 0; query < pairs.queries(); ++query) {
      for (const Match& match : pairs.of(query)) {
        counts[query] += copies[match.row];
        counts[match.row] += copies[query];
      }
    }
  };
  stream_join(inputs, config, threshold, count, progress, options.pairs_at_once);
  for (const RowId row : rows) counts[row] = counts[first_copy[bytes_of_row(set, row)]];
  return counts;
}

/// Decides the rows one after the other.
class Sorter {
 public:
  /// Rows of a higher `merit` come first; it may be empty.
  Sorter(const Workload& workload, const DedupOptions& options, std::span<const std::size_t> merit)
      : workload_(workload),
        options_(options),
        order_(workload.asked_rows()),
        fates_(workload.queries->rows()) {
    for (RowId row = 0; row < fates_.size(); ++row) {
      if (!workload.asks(row) && lacks_direction(workload, row)) fates_[row] = {true, true};
    }
    if (!merit.empty())
      std::ranges::stable_sort(order_, std::greater(), [&](RowId row) { return merit[row]; });
    std::ranges::stable_partition(order_, [&](RowId row) { return by_hand(row, true); });
    std::ranges::stable_partition(order_, [&](RowId row) { return !by_hand(row, false); });
  }

  [[nodiscard]] const std::vector<RowId>& order() const { return order_; }
  [[nodiscard]] bool decided(RowId row) const { return fates_[row].listed; }
  Fates finish() { return std::move(fates_); }

  /// Its partners may come in two lists.
  void decide(RowId row, std::span<const Match> partners, std::span<const Match> more = {}) {
    const bool self_join = workload_.self_join();
    for (const auto list : {partners, more}) {
      for (const Match& partner : list) {
        if (!self_join || fates_[partner.row].keep) drop(row, partner);
      }
    }
    if (decided(row)) return;
    fates_[row] = {true, !by_hand(row, false)};
    if (!self_join || !fates_[row].keep) return;
    for (const auto list : {partners, more}) {
      for (const Match& partner : list) drop(partner.row, {row, partner.distance});
    }
  }

 private:
  [[nodiscard]] bool by_hand(RowId row, bool keep) const {
    const auto given = options_.by_hand.find(row);
    return given != options_.by_hand.end() && given->second == keep;
  }

  void drop(RowId row, Match kept) {
    Fate& fate = fates_[row];
    if (!workload_.asks(row) || by_hand(row, true)) return;
    if (!fate.listed ||
        std::pair(kept.distance, kept.row) < std::pair(fate.stand_in.distance, fate.stand_in.row))
      fate = {true, false, kept};
  }

  const Workload& workload_;
  const DedupOptions& options_;
  std::vector<RowId> order_;
  Fates fates_;
};

Fates deduplicate_in_blocks(const JoinInputs& inputs, const Method& config, double threshold,
                            const DedupOptions& options, const Progress& progress) {
  const Workload& workload = inputs.workload;
  std::vector<std::size_t> merit;
  if (workload.self_join() && options.rule == KeepRule::kLongest)
    merit = text_lengths(*workload.data);
  if (workload.self_join() && options.rule == KeepRule::kCentral)
    merit = stream_partner_counts(inputs, config, threshold, options, progress);
  Sorter sorter(workload, options, merit);
  const std::vector<RowId>& order = sorter.order();
  const auto share = [&](std::size_t place) {
    return static_cast<double>(place) / static_cast<double>(order.size());
  };

  for (std::size_t begin = 0, length = 64; begin < order.size();) {
    RunOptions block{std::vector<RowId>()};
    if (length > 1) block.max_pairs = options.pairs_at_once;
    std::size_t end = begin;
    for (; end < order.size() && block.rows->size() < length; ++end) {
      if (!sorter.decided(order[end])) block.rows->push_back(order[end]);
    }
    try {
      const PairTable found = run_join(inputs.each_way(), config, threshold, block,
                                       progress.part(share(begin), share(end)))
                                  .pairs;
      for (const RowId row : *block.rows) sorter.decide(row, found.of(row));
      begin = end;
      length *= found.size() < options.pairs_at_once / 16 ? 8 : 1;
    } catch (const TooManyPairs&) {
      if (length == 1) throw;
      length = std::max<std::size_t>(block.rows->size() / 16, 1);
    }
  }
  return sorter.finish();
}

}  // namespace

Fates deduplicate(const Workload& workload, const PairTable& pairs, const DedupOptions& options) {
  const Workload rows = with_one_filter(workload);
  std::vector<std::size_t> merit;
  if (rows.self_join() && options.rule == KeepRule::kLongest) merit = text_lengths(*rows.data);
  if (options.rule == KeepRule::kCentral) count_partners(rows, pairs, merit);
  Sorter sorter(rows, options, merit);
  const PairTable turned = rows.self_join() ? transpose(pairs, pairs.queries()) : PairTable();
  for (const RowId row : sorter.order())
    sorter.decide(row, pairs.of(row), rows.self_join() ? turned.of(row) : std::span<const Match>());
  return sorter.finish();
}

Fates deduplicate(const JoinInputs& inputs, const Method& config, double threshold,
                  const DedupOptions& options, const Progress& progress) {
  JoinInputs rows = inputs;
  rows.workload = with_one_filter(inputs.workload);
  // Refuses rows without texts before the join.
  if (rows.workload.self_join() && options.rule == KeepRule::kLongest)
    text_lengths(*rows.workload.data);
  try {
    return deduplicate(
        rows.workload,
        run_join(rows, config, threshold, {.max_pairs = options.pairs_at_once}, progress).pairs,
        options);
  } catch (const TooManyPairs&) {
    return deduplicate_in_blocks(rows, config, threshold, options, progress);
  }
}

std::vector<RowId> kept_rows(const Fates& fates) {
  std::vector<RowId> rows;
  for (RowId row = 0; row < fates.size(); ++row) {
    if (fates[row].keep) rows.push_back(row);
  }
  return rows;
}

Tally tally(const Fates& fates) {
  const auto rows = static_cast<std::size_t>(std::ranges::count(fates, true, &Fate::listed));
  return {{}, rows, rows - std::ranges::count(fates, true, &Fate::keep)};
}

std::vector<Tally> tally_by_label(const VectorSet& set, const Fates& fates) {
  std::map<std::string_view, Tally> by_label;
  for (RowId row = 0; row < set.labels().size(); ++row) {
    if (!fates[row].listed) continue;
    Tally& its = by_label[set.labels()[row]];
    ++its.rows;
    its.members.push_back(row);
    its.dropped += fates[row].keep ? 0 : 1;
  }
  std::vector<Tally> tallies;
  tallies.reserve(by_label.size());
  for (auto& [label, its] : by_label)
    tallies.push_back({std::string(label), its.rows, its.dropped, std::move(its.members)});
  std::ranges::stable_sort(tallies, std::greater(), &Tally::dropped);
  return tallies;
}

}  // namespace joinscope
