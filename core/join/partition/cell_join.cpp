#include "core/join/partition/cell_join.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "core/join/partition/probe_tuner.hpp"
#include "core/support/memory_limit.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "core/support/version.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

/// Cells that are made ahead serve many batches, so a pre-filter's cost for the data hardly counts.
constexpr std::size_t kBatchesServed = 16;
constexpr std::uint32_t kPartRows = 4096;

/// For choosing a pre-filter, before the tuning knows better. The centres count too.
double usual_probed_share(const VectorSet& data) {
  return std::min(0.5, 8 / std::sqrt(static_cast<double>(data.rows())));
}

/// A run's lists take up to 200 bytes a row, which with the codes would add more than half to short
/// rows. Encoding those again for each cell that they visit costs little.
bool has_room_for_codes(const VectorSet& data) {
  return data.dimension() + 200 <= data.row_bytes() / 2;
}

/// Each thread holds one part of data on disk, with its codes. A power of two, so that a run which
/// is taken up again has the same parts.
std::uint32_t rows_read_at_once(const VectorSet& data) {
  const std::size_t room = steady_memory() / (12 * static_cast<std::size_t>(thread_count()));
  const std::size_t each = std::max(data.row_bytes(), 2 * data.dimension());
  return static_cast<std::uint32_t>(
      std::bit_floor(std::clamp<std::size_t>(room / each, 4 * kPanelRows, kPartRows)));
}

std::string digest_of_side(const VectorSet& set, std::span<const RowId> rows) {
  return fmt::format("{} {} {} {} {} {}",
                     set.on_disk() != nullptr ? set.on_disk()->fingerprint() : set.content_hash(),
                     name_of(set.element_type()), set.form().scaled, set.dimension(),
                     digest_of(std::as_bytes(set.doubles())), digest_of(std::as_bytes(rows)));
}

}  // namespace

/// Placing a row costs as much as a pair for each cell, and a query probes a handful of them.
std::size_t CellJoin::cell_count(double rows, double queries) {
  return static_cast<std::size_t>(std::clamp(std::sqrt(8 * rows * queries / (rows + queries + 1)),
                                             1.0, 1 + rows / (4 * kPanelRows)));
}

double CellJoin::share_of_exact_join(double rows, double queries, bool each_pair_once) {
  const auto cells = static_cast<double>(cell_count(rows, queries));
  const double pairs = cells * (rows + 100 * cells) + 3 * ProbeTuner::kFirstSample * rows;
  return pairs / (queries * rows) * (each_pair_once ? 2 : 1);
}

double CellJoin::share_of_exact_join(const Workload& workload) {
  return share_of_exact_join(
      static_cast<double>(std::max<std::size_t>(offered_rows(workload).size(), 1)),
      static_cast<double>(std::max<std::size_t>(workload.asked_rows().size(), 1)),
      workload.self_join() && !workload.both_ways);
}

bool CellJoin::stays_compact(const VectorSet& data) {
  constexpr std::size_t kFewCodes = std::size_t{8} << 20U;
  return !data.form().is_plain() && data.rows() * data.dimension() > kFewCodes;
}

CellJoin::CellJoin(const Workload& workload, const Question& question, const CellOptions& options,
                   const Progress& progress)
    : nprobe_(options.nprobe), asked_(workload.asked_rows().size()) {
  static_cast<void>(Threshold(workload, question));  // refuses a threshold that is none
  const Stopwatch sorting;
  progress.report("Sorting rows into cells", 0);
  choose_pre_filter(workload, question, options.without_queries, progress);
  data_ = encoded(workload.data, offered_rows(workload), false, progress);
  if (data_.rows.empty()) return;
  const auto rows = static_cast<std::uint32_t>(data_.rows.size());
  const bool reads = workload.data->on_disk() != nullptr;
  cut_in_order(reads          ? rows_read_at_once(*workload.data)
               : keeps_codes_ ? kPartRows / 4
                              : kPartRows);
  if (options.without_cells) return;
  // The sorted copy is made after the long work, and a lack of room for it should end this before.
  if (reads) require_scratch(rows * workload.data->row_bytes());
  if (nprobe_ > 0 && workload.data->info().saved.centres) {
    centres_.emplace(workload.data->info().saved);
  } else {
    centres_.emplace(*workload.data, data_, plan_.pre_filter,
                     cell_count(rows, static_cast<double>(options.without_queries ? rows : asked_)),
                     options.seed, progress);
  }
  const bool tunes = nprobe_ == 0 && asked_ > 0 && options.target_recall < 1;
  if (tunes) {
    // Tuning comes first, so that one look at the centres gives a row its home and its probes. Its
    // exact join takes the rows as they stand.
    const Stopwatch tuning;
    progress.report("Trying a sample", 0);
    tune(workload, question, options, progress);
    tuning_.seconds = tuning.seconds();
  }
  // For the nearest rows a query probes so many cells that the lists would outweigh the rows.
  sort_into_cells(
      workload, tunes && workload.self_join() && !options.without_queries && !question.is_nearest(),
      stage_name(workload, question, "cells"), progress);
  reads ? lay_out_on_disk(*workload.data, progress) : cut_into_parts(workload);
  packed_parts_.resize(options.without_queries && !reads ? parts_.size() : 0);
  parallel_for(packed_parts_.size(), 1, [&](std::size_t part, std::size_t /*end*/, int) {
    pack_part(part, packed_parts_[part]);
  });
  sorting_seconds_ = sorting.seconds() - tuning_.seconds;
}

void CellJoin::tune(const Workload& workload, const Question& question, const CellOptions& options,
                    const Progress& progress) {
  const std::vector<RowId> asked = workload.asked_rows();
  TuningSample sample{.workload = workload,
                      .is_mutual = has_one_side(workload),
                      .all_queries = asked.size(),
                      .queries = tuning_rows(asked, ProbeTuner::kLargestSample, options.seed),
                      .data_rows = data_.rows};
  sample.true_pairs = [&](std::span<const RowId> queries, std::size_t most_pairs) {
    const RunOptions some{std::vector(queries.begin(), queries.end()), most_pairs};
    const PairTable truth =
        run(workload.each_way(), question, some, HUGE_VAL, progress.silent()).pairs;
    std::vector<SampledPairs> sampled;
    for (const RowId query : queries) {
      const auto matches = truth.of(query);
      sampled.push_back(
          {matches.size(),
           Random(options.seed, query).sample(matches.size(), ProbeTuner::kPairsLookedAt)});
      for (RowId& place : sampled.back().partners) place = matches[place].row;
    }
    return sampled;
  };
  ProbeTuner tuner(*centres_, sample, question, options, progress);
  std::vector<TunedReach> tuned;
  run_stage(
      stage_name(workload, question,
                 fmt::format("tuning {} {}", options.target_recall, options.seed)),
      [&] { tuned = {tuner.tune()}; }, tuned);
  tuning_ = {tuned.at(0).reach, tuned.at(0).recall, tuner.pilot_probes(tuned.at(0).reach)};
}

bool CellJoin::is_cut_short(const JoinTally& tally, const Question& question,
                            const CellOptions& options, double widening,
                            const Progress& progress) const {
  const TuningSample sample{.workload = tally.workload, .is_mutual = has_one_side(tally.workload)};
  return centres_ && ProbeTuner(*centres_, sample, question, options, progress)
                         .is_cut_short(tally, widening * tuning_.reach);
}

std::string CellJoin::stage_name(const Workload& workload, const Question& question,
                                 std::string_view what) const {
  if (workload.condition ||
      (workload.data->on_disk() == nullptr && workload.queries->on_disk() == nullptr))
    return {};
  return fmt::format("{} {} {} {} {} {} {} {} {} {} {} {} {}", version(), best_kernels().target,
                     what, name_of(workload.metric), describe(question), workload.both_ways,
                     workload.self_join(), digest_of_side(*workload.queries, workload.asked_rows()),
                     digest_of_side(*workload.data, offered_rows(workload)),
                     centres_ ? centres_->points().content_hash() : 0,
                     plan_.pre_filter->row_bytes(), tuning_.reach, nprobe_);
}

void CellJoin::choose_pre_filter(const Workload& workload, const Question& question,
                                 bool without_queries, const Progress& progress) {
  Workload planned = workload.each_way();
  // The pre-filter is chosen for the queries at hand; its scale is then taken from the data.
  const auto choose = [&] {
    plan_ = plan_exact_join(planned, question, without_queries ? kBatchesServed * asked_ : asked_,
                            progress, usual_probed_share(*workload.data));
  };
  choose();
  if (without_queries && plan_.kind == PreFilterKind::kCodes && !plan_.pre_filter->is_symmetric()) {
    planned.queries = planned.data;
    planned.query_filter = planned.data_filter;
    planned.condition = nullptr;
    choose();
  }
  const VectorSet& data = *workload.data;
  keeps_codes_ =
      without_queries ||
      (stays_compact(data) ? 4 * plan_.pre_filter->row_bytes() <= data.row_bytes()
                           : plan_.kind != PreFilterKind::kCodes || has_room_for_codes(data));
}

EncodedRows CellJoin::encoded(const VectorSetPtr& set, std::vector<RowId> rows, bool as_queries,
                              const Progress& progress) const {
  if (keeps_codes_ && set->on_disk() == nullptr)
    return plan_.pre_filter->encode(*set, std::move(rows), as_queries, progress);
  return {.rows = std::move(rows), .source = set};
}

void CellJoin::sort_into_cells(const Workload& workload, bool keeps_probes,
                               const std::string& stage, const Progress& progress) {
  const SavedSearch& saved = workload.data->info().saved;
  const std::vector<std::uint32_t> all = first_places(data_.rows.size());
  if (nprobe_ > 0 && saved.centres) {
    // A row that came later goes where FAISS would add it.
    for (const RowId row : data_.rows)
      homes_.push_back(row < saved.cells.size()
                           ? saved.cells[row]
                           : centres_->by_rank(*workload.data, row, 1).front());
  } else {
    const bool is_symmetric = plan_.pre_filter->is_symmetric();
    const EncodedRows own =
        is_symmetric ? EncodedRows() : encoded(workload.data, data_.rows, true, progress);
    const bool with_probes = keeps_probes && is_symmetric;
    const auto look = [&](std::size_t begin, std::size_t end, const Progress& part) -> Adjacency {
      const auto places = std::span(all).subspan(begin, end - begin);
      if (with_probes) return centres_->cells_within(data_, places, tuning_.reach, part);
      const std::vector<CellId> homes =
          centres_->nearest_cells(is_symmetric ? data_ : own, places, part);
      Buffer<std::uint64_t> offsets(places.size() + 1);
      std::iota(offsets.begin(), offsets.end(), 0);
      return {std::move(offsets), {homes.begin(), homes.end()}};
    };
    ProbeLists lists(all.size(), look,
                     stage.empty() || !with_probes ? stage : stage + " and probes", progress);
    homes_.resize(all.size());
    lists.each(all, [&](std::uint32_t place, std::span<const CellId> cells) {
      homes_[place] = cells.front();
    });
    if (with_probes) own_probes_ = std::move(lists);
  }
  members_ = lists_holding(centres_->size(), homes_.size(),
                           [&](std::size_t place) { return std::span(&homes_[place], 1); });
}

void CellJoin::cut_in_order(std::uint32_t length) {
  const auto rows = static_cast<std::uint32_t>(data_.rows.size());
  part_places_ = first_places(rows);
  for (std::uint32_t begin = 0; begin < rows; begin += length)
    parts_.push_back({0, begin, std::min(rows, begin + length)});
}

void CellJoin::lay_out_on_disk(const VectorSet& data, const Progress& progress) {
  const std::uint32_t length = rows_read_at_once(data);
  parts_.clear();
  part_places_.clear();
  // Near cells have many visitors in common, which the system then still has in its cache.
  for (const CellId cell : centres_->tour(progress)) {
    auto begin = static_cast<std::uint32_t>(part_places_.size());
    part_places_.insert(part_places_.end(), members_[cell].begin(), members_[cell].end());
    for (const auto end = static_cast<std::uint32_t>(part_places_.size()); begin < end;
         begin += length)
      parts_.push_back({cell, begin, std::min(end, begin + length)});
  }
  std::vector<RowId> order(part_places_.size());
  std::ranges::transform(part_places_, order.begin(),
                         [&](std::uint32_t place) { return data_.rows[place]; });
  data_.copy = std::make_shared<const RowCopy>(data, order, progress);
}

double CellJoin::usual_probes(double widening) const {
  if (nprobe_ > 0) return static_cast<double>(nprobe_);
  return std::sqrt(widening) * static_cast<double>(tuning_.probes.edge_count()) /
         static_cast<double>(tuning_.probes.size() + 1);
}

void CellJoin::cut_into_parts(const Workload& workload) {
  parts_.clear();
  part_places_.assign(members_.targets().begin(), members_.targets().end());
  for (CellId cell = 0; cell < cells(); ++cell) {
    const auto first = static_cast<std::uint32_t>(members_.offsets()[cell]);
    const auto size = static_cast<std::uint32_t>(members_[cell].size());
    if (size <= 2 * kPartRows || !workload.metric->is_true ||
        workload.data->info().saved.largest_product) {
      parts_.push_back({cell, first, first + size});
      continue;
    }
    std::vector<Neighbour> by_distance;
    for (const std::uint32_t place : members_[cell])
      by_distance.push_back({centres_->distance(*workload.data, data_.rows[place], cell), place});
    std::ranges::sort(by_distance, std::less{});
    for (std::uint32_t i = 0; i < size; ++i) part_places_[first + i] = by_distance[i].node;
    for (std::uint32_t begin = 0; begin < size; begin += kPartRows) {
      const std::uint32_t end = std::min(size, begin + kPartRows);
      parts_.push_back({cell, first + begin, first + end, by_distance[begin].squared,
                        by_distance[end - 1].squared});
    }
  }
}

void CellJoin::pack_part(std::size_t index, PackedRows& packed) const {
  const Part& part = parts_[index];
  const ThreadLimit one(1);
  plan_.pre_filter->pack_data(
      data_, std::span(part_places_).subspan(part.begin, part.end - part.begin), packed);
}

std::uint32_t CellJoin::place_of(RowId row) const {
  if (row < data_.rows.size() && data_.rows[row] == row) return row;
  return static_cast<std::uint32_t>(std::ranges::lower_bound(data_.rows, row) - data_.rows.begin());
}

std::vector<RowId> CellJoin::rows_of(CellId cell) const {
  std::vector<RowId> rows;
  for (const std::uint32_t place : members_[cell]) rows.push_back(data_.rows[place]);
  return rows;
}

std::vector<CellId> CellJoin::ranked_cells(const Workload& workload, RowId query) const {
  if (!centres_) return {};
  if (nprobe_ > 0) return centres_->by_rank(*workload.queries, query, cells());
  return centres_->nearest_cells(plan_.pre_filter->encode(*workload.queries, {query}, true),
                                 first_places(1), {}, cells());
}

std::vector<CellId> CellJoin::probed_cells(const Workload& workload, RowId query,
                                           double widening) const {
  if (probes_all(widening)) return ranked_cells(workload, query);
  const Adjacency probes =
      probes_of(*workload.queries, plan_.pre_filter->encode(*workload.queries, {query}, true),
                first_places(1), widening, {});
  return {probes[0].begin(), probes[0].end()};
}

bool CellJoin::probes_all(double widening) const {
  return !centres_ || std::isinf(widening) ||
         (nprobe_ > 0 ? nprobe_ >= cells() : std::isinf(tuning_.reach));
}

Adjacency CellJoin::probes_of(const VectorSet& set, const EncodedRows& queries,
                              std::span<const std::uint32_t> places, double widening,
                              const Progress& progress) const {
  if (nprobe_ == 0)
    return centres_->cells_within(queries, places, tuning_.reach * static_cast<float>(widening),
                                  progress);
  require_memory(8.0 * static_cast<double>(places.size() * nprobe_), "probing so many cells");
  Buffer<std::uint64_t> offsets(places.size() + 1, 0);
  Buffer<CellId> cells(places.size() * nprobe_);
  const auto probe_run = [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t i = begin; i < end; ++i) {
      std::ranges::copy(centres_->by_rank(set, queries.rows[places[i]], nprobe_),
                        &cells[i * nprobe_]);
      offsets[i + 1] = (i + 1) * nprobe_;
    }
  };
  parallel_for(places.size(), 256, probe_run, progress, "Choosing cells");
  return {std::move(offsets), std::move(cells)};
}

double CellJoin::expected_work() const {
  double probed = 0;
  for (const CellId cell : tuning_.probes.targets())
    probed += static_cast<double>(members_[cell].size());
  probed /= std::max(static_cast<double>(tuning_.probes.size()), 1.0);
  // The check examines up to a quarter as many pairs again.
  const double pairs = 1.25 * static_cast<double>(asked_) * (static_cast<double>(cells()) + probed);
  return plan_.work_per_pair * pairs + plan_.work_per_distance * plan_.expected_distances;
}

}  // namespace joinscope
