#include "core/join/partition/cell_join.hpp"

#include <algorithm>

#include "core/join/partition/probe_tuner.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

/// Cells that are made ahead serve many batches, so a sieve's cost for the data hardly counts.
constexpr std::size_t kBatchesServed = 16;
constexpr std::size_t kRingRows = 4096;
constexpr std::size_t kFirstCells = 16;

/// For choosing a sieve, before the tuning knows better. The centres count too.
double usual_probed_share(const VectorSet& data) {
  return std::min(0.5, 8 / std::sqrt(static_cast<double>(data.rows())));
}

/// A run's lists take up to 200 bytes a row, which with the codes would add more than half to short
/// rows. Encoding those again for each cell that they visit costs little.
bool has_room_for_codes(const VectorSet& data) {
  return data.dimension() + 200 <= data.row_bytes() / 2;
}

/// Placing a row costs as much as a pair for each cell, and a query probes a handful of them.
std::size_t cell_count(double rows, double queries) {
  return static_cast<std::size_t>(std::clamp(std::sqrt(8 * rows * queries / (rows + queries + 1)),
                                             1.0, 1 + rows / (4 * kPanelRows)));
}

}  // namespace

double CellJoin::share_of_exact_join(const Workload& workload) {
  const auto rows = static_cast<double>(std::max<std::size_t>(offered_rows(workload).size(), 1));
  const auto queries = static_cast<double>(std::max<std::size_t>(workload.asked_rows().size(), 1));
  const auto cells = static_cast<double>(cell_count(rows, queries));
  const double pairs = cells * (rows + 100 * cells) + ProbeTuner::kFirstSample * rows;
  return pairs / (queries * rows) * (workload.self_join() && !workload.both_ways ? 2 : 1);
}

CellJoin::CellJoin(const Workload& workload, const Question& question, const CellOptions& options,
                   const Progress& progress)
    : nprobe_(options.nprobe), asked_(workload.asked_rows().size()) {
  static_cast<void>(Threshold(workload, question));  // refuses a threshold that is none
  const Stopwatch sorting;
  progress.report("Sorting rows into cells", 0);
  Workload planned = workload.each_way();
  // The sieve is chosen for the queries at hand; its scale is then taken from the data.
  const auto choose_sieve = [&] {
    plan_ = plan_exact_join(planned, question,
                            options.without_queries ? kBatchesServed * asked_ : asked_, progress,
                            usual_probed_share(*workload.data));
  };
  choose_sieve();
  if (options.without_queries && plan_.kind == SieveKind::kCodes && !plan_.sieve->is_symmetric()) {
    planned.queries = planned.data;
    planned.query_filter = planned.data_filter;
    choose_sieve();
  }
  keeps_codes_ = options.without_queries || plan_.kind != SieveKind::kCodes ||
                 has_room_for_codes(*workload.data);
  data_ = sieved(workload.data, offered_rows(workload), false, progress);
  if (data_.rows.empty()) return;
  sort_into_cells(workload, options, progress);
  cut_rings(workload);
  packed_rings_.resize(options.without_queries ? rings_.size() : 0);
  parallel_for(packed_rings_.size(), 1, [&](std::size_t ring, std::size_t /*end*/, int) {
    pack_ring(ring, packed_rings_[ring]);
  });
  sorting_seconds_ = sorting.seconds();
  probes_ = nprobe_ > 0 ? std::min(nprobe_, cells()) : cells();
  if (nprobe_ > 0 || asked_ == 0) return;
  const Stopwatch tuning;
  progress.report("Trying a sample", 0);
  if (options.target_recall < 1) {
    ProbeTuner(*this, workload, question, options, progress).tune();
  } else {
    tuning_ = {1, 0, 1};
  }
  drop_unprobed_cells();
  tuning_.seconds = tuning.seconds();
}

void CellJoin::drop_unprobed_cells() {
  const std::size_t known = first_cells_.size() / data_.rows.size();
  std::vector<CellId> probed(probes_ <= known ? probes_ * data_.rows.size() : 0);
  for (std::size_t place = 0; place * probes_ < probed.size(); ++place)
    std::copy_n(&first_cells_[place * known], probes_, &probed[place * probes_]);
  first_cells_ = std::move(probed);
}

SievedRows CellJoin::sieved(const VectorSetPtr& set, std::vector<RowId> rows, bool as_queries,
                            const Progress& progress) const {
  if (keeps_codes_) return plan_.sieve->encode(*set, std::move(rows), as_queries, progress);
  return {.rows = std::move(rows), .source = set};
}

void CellJoin::sort_into_cells(const Workload& workload, const CellOptions& options,
                               const Progress& progress) {
  const VectorSet& set = *workload.data;
  const SavedSearch& saved = set.info().saved;
  const std::vector<std::uint32_t> all = first_places(data_.rows.size());
  if (nprobe_ > 0 && saved.centres) {
    cells_.emplace(saved);
    // A row that came later goes where FAISS would add it.
    for (const RowId row : data_.rows)
      homes_.push_back(row < saved.cells.size() ? saved.cells[row]
                                                : cells_->by_rank(set, row, 1).front());
  } else {
    const auto rows = static_cast<double>(all.size());
    cells_.emplace(set, data_, plan_.sieve,
                   cell_count(rows, options.without_queries ? rows : static_cast<double>(asked_)),
                   options.seed, progress);
    const std::size_t count = workload.self_join() && !options.without_queries
                                  ? std::min(kFirstCells, cells_->size())
                                  : 1;
    first_cells_ = plan_.sieve->is_symmetric()
                       ? cells_->nearest_cells(data_, all, progress, count)
                       : cells_->nearest_cells(sieved(workload.data, data_.rows, true, progress),
                                               all, progress, count);
    homes_.resize(all.size());
    for (std::size_t place = 0; place < all.size(); ++place)
      homes_[place] = first_cells_[place * count];
  }
  members_ = lists_holding(cells_->size(), homes_.size(),
                           [&](std::size_t place) { return std::span(&homes_[place], 1); });
}

void CellJoin::cut_rings(const Workload& workload) {
  ring_places_.assign(members_.targets().begin(), members_.targets().end());
  for (CellId cell = 0; cell < cells(); ++cell) {
    const auto first = static_cast<std::uint32_t>(members_.offsets()[cell]);
    const auto size = static_cast<std::uint32_t>(members_[cell].size());
    if (size <= 2 * kRingRows || !workload.metric->is_true ||
        workload.data->info().saved.largest_product) {
      rings_.push_back({cell, first, first + size});
      continue;
    }
    std::vector<Neighbour> by_distance;
    for (const std::uint32_t place : members_[cell])
      by_distance.push_back({cells_->distance(*workload.data, data_.rows[place], cell), place});
    std::ranges::sort(by_distance, std::less{});
    for (std::uint32_t i = 0; i < size; ++i) ring_places_[first + i] = by_distance[i].node;
    for (std::uint32_t begin = 0; begin < size; begin += kRingRows) {
      const std::uint32_t end = std::min<std::uint32_t>(size, begin + kRingRows);
      rings_.push_back({cell, first + begin, first + end, by_distance[begin].squared,
                        by_distance[end - 1].squared});
    }
  }
}

void CellJoin::pack_ring(std::size_t index, PackedRows& packed) const {
  const Ring& ring = rings_[index];
  const ThreadLimit one(1);
  plan_.sieve->pack_data(data_, std::span(ring_places_).subspan(ring.begin, ring.end - ring.begin),
                         packed);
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
  if (!cells_) return {};
  if (nprobe_ > 0) return cells_->by_rank(*workload.queries, query, cells());
  return cells_->nearest_cells(plan_.sieve->encode(*workload.queries, {query}, true),
                               first_places(1), {}, cells());
}

std::vector<CellId> CellJoin::probed_cells(const Workload& workload, RowId query) const {
  std::vector<CellId> ranked = ranked_cells(workload, query);
  ranked.resize(probes_);
  return ranked;
}

std::vector<CellId> CellJoin::probes_of(const VectorSet& set, const SievedRows& queries,
                                        std::span<const std::uint32_t> places,
                                        const Progress& progress) const {
  require_memory(8.0 * static_cast<double>(places.size() * probes_), "probing so many cells");
  const std::size_t known = &queries == &data_ ? first_cells_.size() / data_.rows.size() : 0;
  if (nprobe_ == 0 && probes_ > known)
    return cells_->nearest_cells(queries, places, progress, probes_);
  std::vector<CellId> cells(places.size() * probes_);
  const auto probe_run = [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t i = begin; i < end; ++i) {
      if (nprobe_ > 0) {
        std::ranges::copy(cells_->by_rank(set, queries.rows[places[i]], probes_),
                          &cells[i * probes_]);
      } else {
        std::copy_n(&first_cells_[places[i] * known], probes_, &cells[i * probes_]);
      }
    }
  };
  parallel_for(places.size(), 256, probe_run, progress, "Choosing cells");
  return cells;
}

double CellJoin::expected_work() const {
  const double pairs =
      static_cast<double>(asked_) * (static_cast<double>(cells()) +
                                     tuning_.probed_share * static_cast<double>(data_.rows.size()));
  return plan_.work_per_pair * pairs + plan_.work_per_distance * plan_.expected_distances;
}

}  // namespace joinscope
