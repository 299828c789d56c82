#include <algorithm>
#include <atomic>
#include <numeric>

#include "core/join/exact/scan.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {

/// One run of a CellJoin, a cell at a time: its rows are packed once, for all the queries that
/// probe it.
class CellRun {
 public:
  CellRun(const CellJoin& join, const Workload& workload, const Question& question,
          const RunOptions& options, const Progress& progress)
      : join_(join),
        workload_(workload),
        listed_once_(workload),
        question_(question),
        progress_(progress),
        max_pairs_(std::min(options.max_pairs, available_memory() / (6 * sizeof(Match)))),
        radius_(std::sqrt(std::max(Threshold(workload, question).upper_square(), 0.0F))) {
    std::vector<RowId> rows = flagged_rows(wanted_queries(workload, options));
    const Sieve& sieve = *join.plan_.sieve;
    const bool shared = workload.self_join() && sieve.is_symmetric() &&
                        std::ranges::all_of(rows, [&](RowId row) { return workload.offers(row); });
    places_ = first_places(rows.size());
    if (shared) {
      std::ranges::transform(rows, places_.begin(), [&](RowId row) { return join.place_of(row); });
    } else {
      own_ = join.sieved(workload.queries, std::move(rows), true, progress);
    }
    queries_ = shared ? &join.data_ : &own_;
    // Two rows of one cell both probe it, so one of them can leave their pair to the other.
    listed_once_.both_ways = workload.both_ways && (!options.all_rows_search || join.nprobe_ > 0);
    workers_.assign(thread_count(), {Scan(workload, question, sieve, *queries_),
                                     Scan(listed_once_, question, sieve, *queries_)});
    result_.work.resize(workload.queries->rows());
  }

  void probe_all_cells() {
    // The k-th distance would start afresh in each cell, so here all rows are one.
    if (question_.is_nearest()) {
      PackedRows all;
      join_.plan_.sieve->pack_data(join_.data_, first_places(join_.data_.rows.size()), all);
      parallel_for(
          places_.size(), Scan::kBlock / 2,
          [&](std::size_t begin, std::size_t end, int worker) {
            scan(std::span(places_).subspan(begin, end - begin), all, workers_[worker], false);
          },
          progress_);
    } else {
      visit([&](CellId /*cell*/, Worker& worker) { worker.guests = places_; }, progress_);
    }
    for (const std::uint32_t place : places_)
      result_.work[queries_->rows[place]].expansion =
          static_cast<std::uint32_t>(join_.data_.rows.size());
  }

  void probe_near_cells(double widening) {
    std::vector<CellId> nearest;
    const Adjacency visits = choose_cells(widening, nearest);
    const auto those = [&](bool residents, bool guests) {
      return [&, residents, guests](CellId cell, Worker& worker) {
        for (const std::uint32_t i : visits[cell]) {
          if (nearest[i] == cell ? residents : guests) {
            const bool apart = nearest[i] == cell && listed_once_.both_ways != workload_.both_ways;
            (apart ? worker.residents : worker.guests).push_back(places_[i]);
          }
        }
      };
    };
    if (!question_.is_nearest()) return visit(those(true, true), progress_.part(0.2, 1));
    // The nearest cell comes first, so that the others are sieved against a good k-th distance.
    visit(those(true, false), progress_.part(0.2, 0.3));
    bounds_.assign(queries_->rows.size(), HUGE_VALF);
    for (const Worker& worker : workers_) {
      for (const Found& found : worker.found) {
        if (found.count == question_.k())
          bounds_[found.place] = std::min(bounds_[found.place], worker.rows[found.first].squared);
      }
    }
    visit(those(false, true), progress_.part(0.3, 1));
  }

  JoinResult finish() {
    std::vector<std::size_t> starts(queries_->rows.size() + 1);
    for (const Worker& worker : workers_) {
      for (const Found& found : worker.found) starts[found.place] += found.count;
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    Buffer<Neighbour> all(starts.back());
    std::size_t measured = 0;
    for (Worker& worker : workers_) {
      for (const Found& found : worker.found)
        std::copy_n(&worker.rows[found.first], found.count,
                    &all[starts[found.place] -= found.count]);
      worker.rows = Buffer<Neighbour>();
      measured += worker.scan.measured() + worker.home_scan.measured();
    }
    PairCollector pairs(result_.work.size(), max_pairs_);
    parallel_for(places_.size(), 1024, [&](std::size_t begin, std::size_t end, int worker) {
      for (const std::uint32_t place : std::span(places_).subspan(begin, end - begin)) {
        const RowId query = queries_->rows[place];
        pairs.add(worker, query,
                  workers_[worker].scan.as_matches(
                      query, {all.data() + starts[place], all.data() + starts[place + 1]}));
      }
    });
    all = Buffer<Neighbour>();
    result_.pairs = pairs.finish(question_);
    for (const QueryWork& work : result_.work) result_.stats.distances += work.distances();
    for (const Worker& worker : workers_) result_.stats.distances -= worker.skipped;
    result_.stats.work = join_.plan_.work_per_pair * static_cast<double>(result_.stats.distances) +
                         join_.plan_.work_per_distance * static_cast<double>(measured);
    result_.stats.queries = places_.size();
    result_.stats.threads = thread_count();
    return std::move(result_);
  }

 private:
  /// What one query found in one part: a run of its worker's `rows`.
  struct Found {
    std::size_t first;
    std::uint32_t place;
    std::uint32_t count;
  };
  struct Worker {
    Scan scan;
    Scan home_scan;
    PackedRows packed;
    /// The places of a cell's visitors. Its own rows stand apart if they list their pairs once.
    std::vector<std::uint32_t> guests;
    std::vector<std::uint32_t> residents;
    std::vector<Found> found;
    Buffer<Neighbour> rows;
    /// Pairs of probed cells that were ruled out by their distances from the centre.
    std::uint64_t skipped = 0;
  };

  /// For each cell, the indexes into `places_` of its visitors. Also gives each one's nearest cell.
  Adjacency choose_cells(double widening, std::vector<CellId>& nearest) {
    const bool known = queries_ == &join_.data_ && join_.own_probes_.size() > 0 && widening == 1;
    const Adjacency probes = known ? Adjacency()
                                   : join_.probes_of(*workload_.queries, *queries_, places_,
                                                     widening, progress_.part(0, 0.2));
    const auto cells_of = [&](std::size_t i) {
      return known ? join_.own_probes_[places_[i]] : probes[i];
    };
    nearest.reserve(places_.size());
    for (std::size_t i = 0; i < places_.size(); ++i) {
      nearest.push_back(cells_of(i).front());
      QueryWork& work = result_.work[queries_->rows[places_[i]]];
      work.greedy = static_cast<std::uint32_t>(join_.cells());
      for (const CellId cell : cells_of(i))
        work.expansion += static_cast<std::uint32_t>(join_.members_[cell].size());
    }
    return lists_holding(join_.cells(), places_.size(), cells_of);
  }

  template <class Visitors>
  void visit(const Visitors& visitors_of, const Progress& progress) {
    const auto join_part = [&](std::size_t index, std::size_t /*end*/, int thread) {
      const CellJoin::Part& part = join_.parts_[index];
      Worker& worker = workers_[thread];
      worker.guests.clear();
      worker.residents.clear();
      visitors_of(part.cell, worker);
      if (std::isfinite(part.outer)) {
        const auto is_far = [&](std::uint32_t place) { return lies_clear_of(part, place); };
        worker.skipped += (part.end - part.begin) * (std::erase_if(worker.guests, is_far) +
                                                     std::erase_if(worker.residents, is_far));
      }
      if (worker.guests.empty() && worker.residents.empty()) return;
      if (join_.packed_parts_.empty()) join_.pack_part(index, worker.packed);
      const PackedRows& rows =
          join_.packed_parts_.empty() ? worker.packed : join_.packed_parts_[index];
      scan(worker.guests, rows, worker, false);
      scan(worker.residents, rows, worker, true);
    };
    parallel_for(join_.parts_.size(), 1, join_part, progress, "Joining cells");
  }

  /// By the triangle inequality, with room for rounding.
  [[nodiscard]] bool lies_clear_of(const CellJoin::Part& part, std::uint32_t place) const {
    const float radius = !question_.is_nearest() ? radius_
                         : bounds_.empty()       ? HUGE_VALF
                                                 : std::sqrt(bounds_[place]);
    const float from_centre =
        join_.centres_->distance(*workload_.queries, queries_->rows[place], part.cell);
    return std::isfinite(from_centre) && (from_centre > (part.outer + radius) * 1.01F ||
                                          (from_centre + radius) * 1.01F < part.inner);
  }

  void scan(std::span<const std::uint32_t> visitors, const PackedRows& rows, Worker& worker,
            bool at_home) {
    Scan& scanner = at_home ? worker.home_scan : worker.scan;
    for (std::size_t begin = 0; begin < visitors.size(); begin += Scan::kBlock) {
      const auto block = visitors.subspan(begin, std::min(Scan::kBlock, visitors.size() - begin));
      const std::size_t before = worker.rows.size();
      scanner.run(block, rows, 0, bounds_, question_.is_nearest() ? SIZE_MAX : max_pairs_,
                  progress_);
      for (std::size_t i = 0; i < block.size(); ++i) {
        const std::vector<Neighbour>& found = scanner.found(i);
        if (found.empty()) continue;
        worker.found.push_back(
            {worker.rows.size(), block[i], static_cast<std::uint32_t>(found.size())});
        worker.rows.insert(worker.rows.end(), found.begin(), found.end());
      }
      // Under k, most of these give way to nearer ones.
      const std::size_t held = held_ += worker.rows.size() - before;
      if (held / (question_.is_nearest() ? 4 : 1) > max_pairs_) refuse_pairs_past(max_pairs_);
    }
  }

  const CellJoin& join_;
  const Workload& workload_;
  Workload listed_once_;
  Question question_;
  const Progress& progress_;
  std::size_t max_pairs_;
  float radius_;
  SievedRows own_;
  /// Those, or in a self-join the data. The wanted ones are at `places_`.
  const SievedRows* queries_;
  std::vector<std::uint32_t> places_;
  std::vector<float> bounds_;
  std::vector<Worker> workers_;
  std::atomic<std::size_t> held_{0};
  JoinResult result_;
};

JoinResult CellJoin::run(const Workload& workload, const Question& question,
                         const RunOptions& options, double widening,
                         const Progress& progress) const {
  const Stopwatch clock;
  CellRun running(*this, workload, question, options, progress);
  if (probes_all(widening)) {
    running.probe_all_cells();
  } else {
    running.probe_near_cells(widening);
  }
  JoinResult result = running.finish();
  result.stats.seconds = clock.seconds();
  return result;
}

}  // namespace joinscope
