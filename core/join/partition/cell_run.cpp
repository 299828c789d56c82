#include "core/join/partition/cell_run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "core/vectors/disk_rows.hpp"

namespace joinscope {

CellRun::CellRun(const CellJoin& join, const Workload& workload, const Question& question,
                 const RunOptions& options, double widening, const Progress& progress)
    : join_(join),
      workload_(workload),
      listed_once_(workload),
      question_(question),
      progress_(progress),
      max_pairs_(std::min(options.max_pairs, available_memory() / (6 * sizeof(Match)))),
      radius_(std::sqrt(std::max(Threshold(workload, question).upper_square(), 0.0F))) {
  std::vector<RowId> rows = flagged_rows(wanted_queries(workload, options));
  const PreFilter& pre_filter = *join.plan_.pre_filter;
  if (rows.size() >= kLeastStagedQueries) {
    stage_ = join.stage_name(workload, question,
                             fmt::format("run {} {} {}", widening, options.all_rows_search,
                                         digest_of(std::as_bytes(std::span(rows)))));
  }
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

JoinResult CellRun::conclude(PairCollector& pairs, std::size_t queries) {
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

void CellRun::note_all_rows_examined() {
  for (const std::uint32_t place : places_)
    result_.work[queries_->rows[place]].expansion =
        static_cast<std::uint32_t>(join_.data_.rows.size());
}

void CellRun::note_work(std::uint32_t place, std::span<const CellId> cells) {
  QueryWork& work = result_.work[queries_->rows[place]];
  work.greedy = static_cast<std::uint32_t>(join_.cells());
  for (const CellId cell : cells)
    work.expansion += static_cast<std::uint32_t>(join_.members_[cell].size());
}

void CellRun::visit(const Visitors& visitors_of, const Progress& progress, std::size_t first,
                    std::size_t last) {
  const auto join_part = [&](std::size_t step, std::size_t /*end*/, int thread) {
    const std::size_t index = first + step;
    const CellJoin::Part& part = join_.parts_[index];
    Worker& worker = workers_[thread];
    worker.guests.clear();
    worker.residents.clear();
    visitors_of(part, worker);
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

bool CellRun::lies_clear_of(const CellJoin::Part& part, std::uint32_t place) const {
  const float radius = !question_.is_nearest() ? radius_
                       : bounds_.empty()       ? HUGE_VALF
                                               : std::sqrt(bounds_[place]);
  const float from_centre =
      join_.centres_->distance(*workload_.queries, queries_->rows[place], part.cell);
  return std::isfinite(from_centre) && (from_centre > (part.outer + radius) * 1.01F ||
                                        (from_centre + radius) * 1.01F < part.inner);
}

void CellRun::scan(std::span<const std::uint32_t> visitors, const PackedRows& rows, Worker& worker,
                   bool at_home) {
  Scan& scanner = at_home ? worker.home_scan : worker.scan;
  for (std::size_t begin = 0; begin < visitors.size(); begin += Scan::kBlock) {
    const auto block = visitors.subspan(begin, std::min(Scan::kBlock, visitors.size() - begin));
    const std::size_t before = worker.finds.rows.size();
    scanner.run(block, rows, 0, bounds_, question_.is_nearest() ? SIZE_MAX : max_pairs_, progress_);
    for (std::size_t i = 0; i < block.size(); ++i) {
      const std::vector<Neighbour>& found = scanner.found(i);
      if (found.empty()) continue;
      worker.finds.found.push_back(
          {worker.finds.rows.size(), block[i], static_cast<std::uint32_t>(found.size())});
      worker.finds.rows.insert(worker.finds.rows.end(), found.begin(), found.end());
    }
    // Under k, most of these give way to nearer ones.
    const std::size_t held = held_ += worker.finds.rows.size() - before;
    if (held / (question_.is_nearest() ? 4 : 1) > max_pairs_) refuse_pairs_past(max_pairs_);
  }
}

JoinResult CellJoin::run(const Workload& workload, const Question& question,
                         const RunOptions& options, double widening,
                         const Progress& progress) const {
  const Stopwatch clock;
  CellRun running(*this, workload, question, options, widening, progress);
  const auto probe = [&] {
    if (question.is_nearest()) return running.find_nearest(widening);
    probes_all(widening) ? running.probe_all_cells() : running.probe_near_cells(widening);
    return running.finish();
  };
  JoinResult result = probe();
  result.stats.seconds = clock.seconds();
  return result;
}

}  // namespace joinscope
