#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>

#include "core/join/exact/scan.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/partition/nearest_lists.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/disk_rows.hpp"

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
        can_be_split_(options.max_pairs < SIZE_MAX),
        radius_(std::sqrt(std::max(Threshold(workload, question).upper_square(), 0.0F))) {
    std::vector<RowId> rows = flagged_rows(wanted_queries(workload, options));
    const PreFilter& pre_filter = *join.plan_.pre_filter;
    // A few queries visit so many cells that they are better read once.
    const bool reads_few =
        workload.queries->on_disk() != nullptr && RowCopy::is_small(*workload.queries, rows.size());
    const bool shared = workload.self_join() && pre_filter.is_symmetric() && !reads_few &&
                        std::ranges::all_of(rows, [&](RowId row) { return workload.offers(row); });
    places_ = first_places(rows.size());
    if (shared) {
      std::ranges::transform(rows, places_.begin(), [&](RowId row) { return join.place_of(row); });
    } else {
      own_ = join.encoded(workload.queries, std::move(rows), true, progress);
      if (reads_few)
        own_.copy = std::make_shared<const RowCopy>(*workload.queries, own_.rows, progress);
    }
    queries_ = shared ? &join.data_ : &own_;
    // Two rows of one cell both probe it, so one of them can leave their pair to the other.
    listed_once_.both_ways = workload.both_ways && (!options.all_rows_search || join.nprobe_ > 0);
    workers_.assign(thread_count(), {Scan(workload, question, pre_filter, *queries_),
                                     Scan(listed_once_, question, pre_filter, *queries_)});
    result_.work.resize(workload.queries->rows());
  }

  void probe_all_cells() {
    // The k-th distance would start afresh in each cell, so here all rows are one.
    if (question_.is_nearest()) {
      PackedRows all;
      join_.plan_.pre_filter->pack_data(join_.data_, first_places(join_.data_.rows.size()), all);
      parallel_for(
          places_.size(), Scan::kBlock / 2,
          [&](std::size_t begin, std::size_t end, int worker) {
            scan(std::span(places_).subspan(begin, end - begin), all, workers_[worker], false);
          },
          progress_);
    } else {
      visit([&](CellId /*cell*/, Worker& worker) { worker.guests = places_; }, progress_);
    }
    note_all_rows_examined();
  }

  void probe_near_cells(double widening) {
    std::vector<CellId> nearest;
    const Adjacency visits = choose_cells(widening, nearest);
    if (workload_.queries->on_disk() != nullptr && !queries_->copy) copy_queries_by_cell(nearest);
    visit(
        [&](CellId cell, Worker& worker) {
          for (const std::uint32_t i : visits[cell]) {
            const bool apart = nearest[i] == cell && listed_once_.both_ways != workload_.both_ways;
            (apart ? worker.residents : worker.guests).push_back(places_[i]);
          }
        },
        progress_.part(0.2, 1));
  }

  /// The same for the k nearest rows. The queries come in batches, so that their lists of cells and
  /// of rows stay small beside the data.
  JoinResult find_nearest(double widening) {
    std::vector<RowId> rows;
    rows.reserve(places_.size());
    for (const std::uint32_t place : places_) rows.push_back(queries_->rows[place]);
    // The rows of one cell probe much the same cells, which are then packed for fewer batches.
    const std::shared_ptr<const RowCopy> copy = queries_->copy;
    if (copy) {
      std::ranges::sort(rows, {}, [&](RowId row) { return copy->place_of(row); });
    } else if (queries_ == &join_.data_ && join_.cells() > 0) {
      std::ranges::stable_sort(rows, {}, [this](RowId row) { return join_.cell_of(row); });
    }
    queries_ = &own_;
    const Scan scan(workload_, question_, *join_.plan_.pre_filter, own_);
    workers_.assign(workers_.size(), {scan, scan});

    const std::size_t width = std::min(question_.k(), join_.data_.rows.size());
    const std::size_t batch = batch_size(width, widening);
    PairCollector pairs(result_.work.size(), max_pairs_);
    for (std::size_t begin = 0; begin < rows.size(); begin += batch) {
      const std::size_t end = std::min(rows.size(), begin + batch);
      const auto share = [&](std::size_t done) {
        return static_cast<double>(done) / static_cast<double>(rows.size());
      };
      std::vector<RowId> asking(rows.data() + begin, rows.data() + end);
      own_ = workload_.queries->on_disk() != nullptr
                 ? EncodedRows{.rows = std::move(asking), .source = workload_.queries, .copy = copy}
                 : join_.plan_.pre_filter->encode(*workload_.queries, std::move(asking), true,
                                                  progress_.silent());
      places_ = first_places(end - begin);
      NearestLists lists(places_.size(), width);
      const Progress progress = progress_.part(share(begin), share(end));
      join_.probes_all(widening) ? read_all_parts(lists, progress)
                                 : probe_in_waves(lists, widening, progress);
      parallel_for(places_.size(), 1024, [&](std::size_t first, std::size_t last, int worker) {
        for (std::size_t i = first; i < last; ++i)
          pairs.add(worker, own_.rows[i],
                    workers_[worker].scan.as_matches(own_.rows[i], lists.of(i)));
      });
    }
    own_ = {};
    return conclude(pairs, rows.size());
  }

  JoinResult finish() {
    std::vector<std::size_t> starts(queries_->rows.size() + 1);
    for (const Worker& worker : workers_) {
      for (const Found& found : worker.found) starts[found.place] += found.count;
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    Buffer<Neighbour> all(starts.back());
    for (Worker& worker : workers_) {
      for (const Found& found : worker.found)
        std::copy_n(&worker.rows[found.first], found.count,
                    &all[starts[found.place] -= found.count]);
      worker.rows = Buffer<Neighbour>();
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
    return conclude(pairs, places_.size());
  }

 private:
  JoinResult conclude(PairCollector& pairs, std::size_t queries) {
    std::size_t measured = 0;
    for (const Worker& worker : workers_)
      measured += worker.scan.measured() + worker.home_scan.measured();
    result_.pairs = pairs.finish(question_);
    for (const QueryWork& work : result_.work) result_.stats.distances += work.distances();
    for (const Worker& worker : workers_) result_.stats.distances -= worker.skipped;
    result_.stats.work = join_.plan_.work_per_pair * static_cast<double>(result_.stats.distances) +
                         join_.plan_.work_per_distance * static_cast<double>(measured);
    result_.stats.queries = queries;
    result_.stats.threads = thread_count();
    return std::move(result_);
  }

  static constexpr std::size_t kLeastBatchBytes = std::size_t{8} << 20U;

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

  /// How many queries fill a quarter of the data's bytes with what they need meanwhile.
  [[nodiscard]] std::size_t batch_size(std::size_t width, double widening) const {
    const double probes = join_.probes_all(widening) ? 0 : join_.usual_probes(widening);
    const double bytes = 8 * probes + static_cast<double>(32 * width + workload_.data->dimension());
    const std::size_t room = std::max(
        std::min(workload_.data->rows() * workload_.data->row_bytes(), available_memory()) / 4,
        kLeastBatchBytes);
    return std::max(Scan::kBlock, static_cast<std::size_t>(static_cast<double>(room) / bytes));
  }

  /// The nearest cells come first, so that the farther ones are pre-filtered against a k-th
  /// distance that is nearly final, and yield few rows.
  void probe_in_waves(NearestLists& lists, double widening, const Progress& progress) {
    const Adjacency probes =
        join_.probes_of(*workload_.queries, own_, places_, widening, progress.part(0, 0.2));
    for (const std::uint32_t place : places_) note_work(place, probes[place]);
    bounds_.clear();
    constexpr std::array<std::size_t, 5> kWaves{0, 1, 4, 16, SIZE_MAX};
    for (std::size_t wave = 0; wave + 1 < kWaves.size(); ++wave) {
      const Adjacency visits = lists_holding(join_.cells(), places_.size(), [&](std::size_t place) {
        const std::span<const CellId> cells = probes[place];
        return cells.first(std::min(cells.size(), kWaves[wave + 1]))
            .subspan(std::min(cells.size(), kWaves[wave]));
      });
      if (visits.edge_count() == 0) return;
      const double done = 0.2 * static_cast<double>(wave + 1);
      visit([&](CellId cell,
                Worker& worker) { worker.guests.assign(visits[cell].begin(), visits[cell].end()); },
            progress.part(done, done + 0.2));
      take_found(lists);
    }
  }

  /// The exact answer, for data on disk. Each wave is half as long as all before it, and so
  /// yields fewer than k more rows for a query.
  void read_all_parts(NearestLists& lists, const Progress& progress) {
    const std::span<const CellJoin::Part> parts = join_.parts_;
    const auto share = [&](std::size_t done) {
      return static_cast<double>(done) / static_cast<double>(parts.size());
    };
    bounds_.clear();
    for (std::size_t begin = 0, end = 0; begin < parts.size(); begin = end) {
      end = std::min(parts.size(), begin + std::max(begin / 2, workers_.size()));
      visit([&](CellId /*cell*/, Worker& worker) { worker.guests = places_; },
            progress.part(share(begin), share(end)), begin, end);
      take_found(lists);
    }
    note_all_rows_examined();
  }

  void note_all_rows_examined() {
    for (const std::uint32_t place : places_)
      result_.work[queries_->rows[place]].expansion =
          static_cast<std::uint32_t>(join_.data_.rows.size());
  }

  /// Moves what the workers have found to the lists, which then bound the next wave.
  void take_found(NearestLists& lists) {
    // Each thread takes the lists of its own run of queries.
    parallel_for(places_.size(), std::max<std::size_t>(1024, 1 + places_.size() / workers_.size()),
                 [&](std::size_t begin, std::size_t end, int) {
                   for (const Worker& worker : workers_) {
                     for (const Found& found : worker.found) {
                       if (found.place >= begin && found.place < end)
                         lists.offer(found.place, {&worker.rows[found.first], found.count});
                     }
                   }
                 });
    for (Worker& worker : workers_) {
      worker.found.clear();
      worker.rows.clear();
    }
    held_ = 0;
    bounds_.resize(places_.size());
    for (const std::uint32_t place : places_) bounds_[place] = lists.bound(place);
  }

  /// So that the visitors of a cell lie near each other on the disk.
  void copy_queries_by_cell(std::span<const CellId> nearest) {
    std::vector<RowId> order = first_places(places_.size());
    std::ranges::stable_sort(order, {}, [&](std::uint32_t i) { return nearest[i]; });
    for (RowId& row : order) row = own_.rows[places_[row]];
    own_.copy = std::make_shared<const RowCopy>(*workload_.queries, order, progress_.silent());
  }

  void note_work(std::uint32_t place, std::span<const CellId> cells) {
    QueryWork& work = result_.work[queries_->rows[place]];
    work.greedy = static_cast<std::uint32_t>(join_.cells());
    for (const CellId cell : cells)
      work.expansion += static_cast<std::uint32_t>(join_.members_[cell].size());
  }

  /// For each cell, the indexes into `places_` of its visitors. Also gives each one's nearest cell.
  Adjacency choose_cells(double widening, std::vector<CellId>& nearest) {
    const bool known = queries_ == &join_.data_ && join_.own_probes_.size() > 0 && widening == 1;
    if (!known && can_be_split_ && workload_.data->on_disk() != nullptr &&
        places_.size() > Scan::kBlock && !join_.has_room_for_probes(places_.size(), widening))
      throw TooManyPairs("the cells that these queries probe are too many to be held");
    const Adjacency probes = known ? Adjacency()
                                   : join_.probes_of(*workload_.queries, *queries_, places_,
                                                     widening, progress_.part(0, 0.2));
    const auto cells_of = [&](std::size_t i) {
      return known ? join_.own_probes_[places_[i]] : probes[i];
    };
    nearest.reserve(places_.size());
    for (std::size_t i = 0; i < places_.size(); ++i) {
      nearest.push_back(cells_of(i).front());
      note_work(places_[i], cells_of(i));
    }
    return lists_holding(join_.cells(), places_.size(), cells_of);
  }

  template <class Visitors>
  void visit(const Visitors& visitors_of, const Progress& progress, std::size_t first = 0,
             std::size_t last = SIZE_MAX) {
    const auto join_part = [&](std::size_t step, std::size_t /*end*/, int thread) {
      const std::size_t index = first + step;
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
    parallel_for(std::min(last, join_.parts_.size()) - first, 1, join_part, progress,
                 "Joining cells");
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
  /// The caller will try again with fewer queries after TooManyPairs.
  bool can_be_split_;
  float radius_;
  EncodedRows own_;
  /// Those, or in a self-join the data. The wanted ones are at `places_`.
  const EncodedRows* queries_;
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
  const auto probe = [&] {
    const bool is_exact = probes_all(widening);
    if (question.is_nearest() && (!is_exact || workload.data->on_disk() != nullptr))
      return running.find_nearest(widening);
    is_exact ? running.probe_all_cells() : running.probe_near_cells(widening);
    return running.finish();
  };
  JoinResult result = probe();
  result.stats.seconds = clock.seconds();
  return result;
}

}  // namespace joinscope
