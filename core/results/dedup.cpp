#include "core/results/dedup.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "core/api/rows.hpp"
#include "core/api/texts.hpp"
#include "core/graph/copies.hpp"
#include "core/join/join.hpp"
#include "core/join/model/transpose.hpp"
#include "core/join/recall.hpp"
#include "core/support/error.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

/// Under cosine such a row takes no part in the join, but it is still the user's.
bool lacks_direction(const Workload& workload, RowId row) {
  return workload.queries->status(row) == RowStatus::kNoDirection &&
         (!workload.query_filter || (*workload.query_filter)[row]);
}

/// Each row's rank by that column, with 0 for a missing value.
std::vector<std::size_t> ranks_by(const VectorSet& set, std::string_view choice) {
  const bool lowest = choice.ends_with(":min");
  if (lowest || choice.ends_with(":max")) choice.remove_suffix(4);
  const SideColumn& column = column_named(set, choice);
  // Integers that a double cannot tell apart go by their digits.
  using Key = std::tuple<double, std::string_view>;
  const bool by_text = column.type == ColumnType::kText || column.type == ColumnType::kInteger;
  std::vector<std::pair<Key, RowId>> order;
  for (RowId row = 0; row < column.size(); ++row) {
    if (!column.missing(row))
      order.emplace_back(Key(column.number(row).value_or(0), by_text ? column.text(row) : ""), row);
  }
  std::ranges::sort(order);
  if (lowest) std::ranges::reverse(order);
  std::vector<std::size_t> ranks(column.size());
  for (std::size_t i = 0, rank = 0; i < order.size(); ++i)
    ranks[order[i].second] = i > 0 && order[i].first == order[i - 1].first ? rank : ++rank;
  return ranks;
}

/// What puts a row first, where that is known before the join. Empty for two sets.
std::vector<std::size_t> merit_of_rows(const Workload& workload, const DedupOptions& options) {
  if (!options.keep_by.empty() && !workload.self_join())
    throw UsageError(
        "with two sets the data always stays, so there is no row to choose by a column");
  if (!options.keep_by.empty()) return ranks_by(*workload.data, options.keep_by);
  if (!workload.self_join() || options.rule != KeepRule::kLongest) return {};
  const VectorSet& set = *workload.data;
  if (set.names().empty())
    throw UsageError("the longest text cannot be kept, as these rows have no texts");
  std::vector<std::size_t> lengths;
  for (const std::string_view text : set.names())
    lengths.push_back(std::ranges::count_if(
        text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }));
  return lengths;
}

/// Of each pile of identical rows only one is joined, and the others share its result.
class Piles {
 public:
  /// The row with the highest `merit`, which may be empty, stands for its pile.
  Piles(const Workload& workload, double threshold, const DedupOptions& options,
        std::span<const std::size_t> merit)
      : workload_(workload) {
    // Otherwise a row does not match its own copy.
    if (!workload.metric->is_true || threshold <= 0 || workload.condition) return;
    const bool self_join = workload.self_join();
    of_queries_ = copies_in(*workload.queries, merit, [&](RowId row) {
      if (options.by_hand.contains(row) || options.marks.involves_query(row)) return 0;
      return (workload.asks(row) ? 1 : 0) + (self_join && workload.offers(row) ? 2 : 0);
    });
    workload_.query_filter = without(of_queries_, *workload.queries, workload.query_filter);
    const auto offered = [&](RowId row) {
      return workload.offers(row) && !options.marks.involves_row(row) ? 2 : 0;
    };
    workload_.data_filter =
        without(self_join ? of_queries_ : copies_in(*workload.data, {}, offered), *workload.data,
                workload.data_filter);
  }

  /// Without the copies.
  [[nodiscard]] const Workload& workload() const { return workload_; }

  /// In a self-join, how many rows each row stands for.
  [[nodiscard]] std::vector<std::size_t> sizes() const {
    std::vector<std::size_t> sizes(workload_.queries->rows(), 1);
    for (const Copy& copy : of_queries_) ++sizes[copy.original];
    return sizes;
  }

  void decide_copies(RowDecisions& decisions) const {
    for (const auto& [row, original] : of_queries_) {
      const bool gives_way = decisions[original].keep && workload_.mutual(original, original);
      decisions[row] = gives_way ? RowDecision{true, false, {original, 0}} : decisions[original];
    }
  }

 private:
  struct Copy {
    RowId row;
    RowId original;
  };

  /// Rows are piled only with those of the same role, from 1 to 3, and never those of role 0.
  template <class RoleOf>
  [[nodiscard]] std::vector<Copy> copies_in(const VectorSet& set,
                                            std::span<const std::size_t> merit,
                                            const RoleOf& role_of) const {
    const Space space({VectorSetPtr(VectorSetPtr(), &set)});
    const Copies identical(space);
    std::vector<Copy> copies;
    for (const RowId first : identical.originals()) {
      std::array originals{kNoRow, kNoRow, kNoRow, kNoRow};
      for (RowId row = first; row != kNoNode; row = identical.next(row)) {
        RowId& original = originals.at(role_of(row));
        if (original == kNoRow || (!merit.empty() && merit[row] > merit[original])) original = row;
      }
      for (RowId row = first; row != kNoNode; row = identical.next(row)) {
        const RowId original = originals.at(role_of(row));
        // Rows that were loaded as doubles may differ where their floats do not.
        if (row != original && role_of(row) > 0 &&
            exact_distance(workload_.metric, set, row, set, original) == 0)
          copies.push_back({row, original});
      }
    }
    return copies;
  }

  static std::shared_ptr<const RowMask> without(std::span<const Copy> copies, const VectorSet& set,
                                                const std::shared_ptr<const RowMask>& filter) {
    if (copies.empty()) return filter;
    RowMask rest = filter ? *filter : RowMask(set.rows(), true);
    for (const Copy& copy : copies) rest[copy.row] = false;
    return std::make_shared<const RowMask>(std::move(rest));
  }

  Workload workload_;
  std::vector<Copy> of_queries_;
};

/// count_partners(), where a row stands for `sizes` rows. The counts start from a row's own copies.
class PartnerCounter {
 public:
  explicit PartnerCounter(const Piles& piles)
      : workload_(piles.workload()), sizes_(piles.sizes()), counts_(sizes_) {
    for (RowId row = 0; row < counts_.size(); ++row)
      counts_[row] = workload_.offers(row) ? sizes_[row] - 1 : 0;
  }

  void add(const PairTable& pairs) {
    for (RowId query = 0; query < pairs.queries(); ++query) {
      for (const Match& match : pairs.of(query)) {
        counts_[query] += sizes_[match.row];
        counts_[match.row] += workload_.mutual(query, match.row) ? sizes_[query] : 0;
      }
    }
  }
  [[nodiscard]] const std::vector<std::size_t>& counts() const { return counts_; }

 private:
  const Workload& workload_;
  std::vector<std::size_t> sizes_;
  std::vector<std::size_t> counts_;
};

/// Decides the rows one after the other.
class Sorter {
 public:
  /// Rows of a higher `merit` come first; it may be empty.
  Sorter(const Workload& workload, const DedupOptions& options, std::span<const std::size_t> merit)
      : workload_(workload),
        options_(options),
        order_(workload.asked_rows()),
        decisions_(workload.queries->rows()) {
    for (RowId row = 0; row < decisions_.size(); ++row) {
      if (!workload.asks(row) && lacks_direction(workload, row)) decisions_[row] = {true, true};
    }
    if (!merit.empty())
      std::ranges::stable_sort(order_, std::greater(), [&](RowId row) { return merit[row]; });
    // A row that is not among the data can give way to others, and none to it.
    std::ranges::stable_partition(order_, [&](RowId row) { return workload.mutual(row, row); });
    std::ranges::stable_partition(order_, [&](RowId row) { return by_hand(row, true); });
    std::ranges::stable_partition(order_, [&](RowId row) { return !by_hand(row, false); });
  }

  [[nodiscard]] const std::vector<RowId>& order() const { return order_; }
  [[nodiscard]] bool decided(RowId row) const { return decisions_[row].listed; }
  RowDecisions finish() { return std::move(decisions_); }

  /// Its partners may come in two lists.
  void decide(RowId row, std::span<const Match> partners, std::span<const Match> more = {}) {
    const std::array lists{partners, more, options_.marks.same_as(row)};
    for (const auto list : lists) {
      for (const Match& partner : list) {
        if (stays_in_data(partner.row)) drop(row, partner);
      }
    }
    if (decided(row)) return;
    decisions_[row] = {true, !by_hand(row, false)};
    if (!workload_.self_join() || !stays_in_data(row)) return;
    for (const auto list : lists) {
      for (const Match& partner : list) drop(partner.row, {row, partner.distance});
    }
  }

 private:
  /// A data row that is no query is never dropped.
  [[nodiscard]] bool stays_in_data(RowId row) const {
    return workload_.offers(row) &&
           (!workload_.self_join() || !workload_.asks(row) || decisions_[row].keep);
  }

  [[nodiscard]] bool by_hand(RowId row, bool keep) const {
    const auto given = options_.by_hand.find(row);
    return given != options_.by_hand.end() && given->second == keep;
  }

  void drop(RowId row, Match kept) {
    RowDecision& decision = decisions_[row];
    if (!workload_.asks(row) || by_hand(row, true) || options_.marks.are_different(row, kept.row))
      return;
    if (!decision.listed || std::pair(kept.distance, kept.row) <
                                std::pair(decision.stand_in.distance, decision.stand_in.row))
      decision = {true, false, kept};
  }

  const Workload& workload_;
  const DedupOptions& options_;
  std::vector<RowId> order_;
  RowDecisions decisions_;
};

RowDecisions decide_by_table(const Workload& workload, const PairTable& pairs,
                             const DedupOptions& options, std::span<const std::size_t> merit) {
  Sorter sorter(workload, options, merit);
  const PairTable turned = workload.self_join() ? transpose(pairs, pairs.queries()) : PairTable();
  for (const RowId row : sorter.order())
    sorter.decide(row, pairs.of(row),
                  workload.self_join() ? turned.of(row) : std::span<const Match>());
  return sorter.finish();
}

/// The tally is of the rows that were searched, each with what its own search found.
RowDecisions decide_in_blocks(const JoinInputs& inputs, const Method& config, double threshold,
                              const DedupOptions& options, std::span<const std::size_t> merit,
                              JoinTally& tally, const Progress& progress) {
  const Workload& workload = inputs.workload;
  tally = JoinTally{workload.each_way()};
  std::vector<RowId> searched;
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
      const JoinResult found = run_join(inputs.each_way(), config, threshold, block,
                                        progress.part(share(begin), share(end)));
      for (const RowId row : *block.rows) sorter.decide(row, found.pairs.of(row));
      tally.add(found.pairs);
      add_stats(tally.stats, found.stats);
      searched.insert(searched.end(), block.rows->begin(), block.rows->end());
      begin = end;
      length *= found.pairs.size() < options.pairs_at_once / 16 ? 8 : 1;
    } catch (const TooManyPairs&) {
      if (length == 1) throw;
      length = std::max<std::size_t>(block.rows->size() / 16, 1);
    }
  }
  tally.workload.query_filter =
      std::make_shared<const RowMask>(rows_as_mask(*workload.queries, searched));
  return sorter.finish();
}

}  // namespace

RowDecisions deduplicate(const Workload& workload, const PairTable& pairs,
                         const DedupOptions& options) {
  std::vector<std::size_t> merit = merit_of_rows(workload, options);
  if (workload.self_join() && options.rule == KeepRule::kCentral)
    count_partners(workload, pairs, merit);
  return decide_by_table(workload, pairs, options, merit);
}

RowDecisions deduplicate(JoinInputs inputs, const Method& config, double threshold,
                         const DedupOptions& options, const Progress& progress, JoinTally* tally) {
  const Stopwatch clock;
  std::vector<std::size_t> merit = merit_of_rows(inputs.workload, options);
  const Piles piles(inputs.workload, threshold, options, merit);
  inputs.workload = piles.workload();
  std::optional<JoinResult> whole;
  try {
    whole = run_join(inputs, config, threshold, {.max_pairs = options.pairs_at_once}, progress);
  } catch (const TooManyPairs&) {
    whole.reset();
  }
  if (inputs.workload.self_join() && options.rule == KeepRule::kCentral) {
    PartnerCounter counter(piles);
    const auto count = [&](const PairTable& pairs) { counter.add(pairs); };
    if (whole) {
      count(whole->pairs);
    } else {
      stream_join(inputs, config, threshold, count, progress, options.pairs_at_once);
    }
    merit = counter.counts();
  }
  JoinTally found{inputs.workload, whole ? whole->stats : JoinStats()};
  if (whole) whole->work = std::vector<QueryWork>();
  RowDecisions decisions =
      whole ? decide_by_table(inputs.workload, whole->pairs, options, merit)
            : decide_in_blocks(inputs, config, threshold, options, merit, found, progress);
  if (whole) found.add(whole->pairs);
  piles.decide_copies(decisions);
  found.stats.seconds = clock.seconds() + found.stats.order_seconds;
  if (tally != nullptr) *tally = std::move(found);
  return decisions;
}

std::vector<RowId> kept_rows(const RowDecisions& decisions) {
  std::vector<RowId> rows;
  for (RowId row = 0; row < decisions.size(); ++row) {
    if (decisions[row].keep) rows.push_back(row);
  }
  return rows;
}

Tally tally(const RowDecisions& decisions) {
  const auto rows =
      static_cast<std::size_t>(std::ranges::count(decisions, true, &RowDecision::listed));
  return {{}, rows, rows - std::ranges::count(decisions, true, &RowDecision::keep)};
}

std::vector<Tally> tally_by_label(const VectorSet& set, const RowDecisions& decisions) {
  std::map<std::string_view, Tally> by_label;
  for (RowId row = 0; row < set.labels().size(); ++row) {
    if (!decisions[row].listed) continue;
    Tally& its = by_label[set.labels()[row]];
    ++its.rows;
    its.members.push_back(row);
    its.dropped += decisions[row].keep ? 0 : 1;
  }
  std::vector<Tally> tallies;
  tallies.reserve(by_label.size());
  for (auto& [label, its] : by_label)
    tallies.push_back({std::string(label), its.rows, its.dropped, std::move(its.members)});
  std::ranges::stable_sort(tallies, std::greater(), &Tally::dropped);
  return tallies;
}

}  // namespace joinscope
