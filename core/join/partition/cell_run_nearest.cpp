// The part of CellRun that finds the k nearest rows.

#include <algorithm>
#include <array>
#include <bit>

#include "core/join/partition/cell_run.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/disk_rows.hpp"

namespace joinscope {

JoinResult CellRun::find_nearest(double widening) {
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
    std::vector<QueryWork> work;
    const auto search = [&] {
      join_.probes_all(widening) ? read_all_parts(lists, progress)
                                 : probe_in_waves(lists, widening, progress);
      for (const RowId row : own_.rows) work.push_back(result_.work[row]);
    };
    lists.fill(stage_.empty() ? "" : stage_ + digest_of(std::as_bytes(std::span(own_.rows))),
               search, work);
    for (const std::uint32_t place : places_) result_.work[own_.rows[place]] = work[place];
    parallel_for(places_.size(), 1024, [&](std::size_t first, std::size_t last, int worker) {
      for (std::size_t i = first; i < last; ++i)
        pairs.add(worker, own_.rows[i],
                  workers_[worker].scan.as_matches(own_.rows[i], lists.of(i)));
    });
  }
  own_ = {};
  for (Worker& worker : workers_) worker.finds = {};
  return conclude(pairs, rows.size());
}

std::size_t CellRun::batch_size(std::size_t width, double widening) const {
  const double probes = join_.probes_all(widening) ? 0 : join_.usual_probes(widening);
  const double bytes = 8 * probes + static_cast<double>(32 * width + workload_.data->dimension());
  const std::size_t room =
      std::max(std::min(workload_.data->rows() * workload_.data->row_bytes(), steady_memory()) / 4,
               kLeastBatchBytes);
  const auto batch = static_cast<std::size_t>(static_cast<double>(room) / bytes);
  // A run that is taken up again must have the same batches.
  return std::max(Scan::kBlock, stage_.empty() ? batch : std::bit_floor(batch));
}

void CellRun::probe_in_waves(NearestLists& lists, double widening, const Progress& progress) {
  const Adjacency probes =
      join_.probes_of(*workload_.queries, own_, places_, widening, progress.part(0, 0.2));
  for (const std::uint32_t place : places_) note_work(place, probes[place]);
  bounds_.clear();
  constexpr std::array<std::size_t, 5> kRanks{0, 1, 4, 16, SIZE_MAX};
  for (std::size_t wave = 0; wave + 1 < kRanks.size(); ++wave) {
    const Adjacency visits = lists_holding(join_.cells(), places_.size(), [&](std::size_t place) {
      const std::span<const CellId> cells = probes[place];
      return cells.first(std::min(cells.size(), kRanks[wave + 1]))
          .subspan(std::min(cells.size(), kRanks[wave]));
    });
    if (visits.edge_count() == 0) return;
    const double done = 0.2 * static_cast<double>(wave + 1);
    visit(
        [&](const CellJoin::Part& part, Worker& worker) {
          worker.guests.assign(visits[part.cell].begin(), visits[part.cell].end());
        },
        progress.part(done, done + 0.2));
    take_found(lists);
  }
}

void CellRun::read_all_parts(NearestLists& lists, const Progress& progress) {
  const std::span<const CellJoin::Part> parts = join_.parts_;
  const auto share = [&](std::size_t done) {
    return static_cast<double>(done) / static_cast<double>(parts.size());
  };
  bounds_.clear();
  for (std::size_t begin = 0, end = 0; begin < parts.size(); begin = end) {
    end = std::min(parts.size(), begin + std::max(begin / 2, workers_.size()));
    visit([&](const CellJoin::Part& /*part*/, Worker& worker) { worker.guests = places_; },
          progress.part(share(begin), share(end)), begin, end);
    take_found(lists);
  }
  note_all_rows_examined();
}

void CellRun::take_found(NearestLists& lists) {
  // Each thread takes the lists of its own run of queries.
  parallel_for(places_.size(), std::max<std::size_t>(1024, 1 + places_.size() / workers_.size()),
               [&](std::size_t begin, std::size_t end, int) {
                 for (const Worker& worker : workers_) {
                   for (const Found& found : worker.finds.found) {
                     if (found.place >= begin && found.place < end)
                       lists.offer(found.place, {&worker.finds.rows[found.first], found.count});
                   }
                 }
               });
  for (Worker& worker : workers_) {
    worker.finds.found.clear();
    worker.finds.rows.clear();
  }
  held_ = 0;
  bounds_.resize(places_.size());
  for (const std::uint32_t place : places_) bounds_[place] = lists.bound(place);
}

}  // namespace joinscope
