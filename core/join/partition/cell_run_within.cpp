// The part of CellRun that finds the pairs within a threshold.

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/join/partition/cell_run.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/disk_rows.hpp"

namespace joinscope {

void CellRun::probe_all_cells() {
  const auto visitors_of = [&](const CellJoin::Part& part, Worker& worker) {
    // Before there are cells, a part is a run of rows, whose pairs are listed under lower ones.
    const bool is_halved = !join_.centres_ && workload_.lists_upwards();
    const RowId last = is_halved ? join_.data_.rows[part.end - 1] : kNoRow;
    worker.guests.assign(places_.begin(),
                         std::ranges::lower_bound(places_, last, {}, [&](std::uint32_t place) {
                           return queries_->rows[place];
                         }));
  };
  in_waves([](const CellJoin::Part&) { return std::size_t{1}; },
           [&](std::size_t first, std::size_t last, const Progress& part) {
             visit(visitors_of, part, first, last);
           },
           progress_);
  note_all_rows_examined();
}

void CellRun::probe_near_cells(double widening) {
  const bool known = queries_ == &join_.data_ && !join_.own_probes_.empty() && widening == 1;
  const auto look = [&](std::size_t begin, std::size_t end, const Progress& part) {
    return join_.probes_of(*workload_.queries, *queries_,
                           std::span(places_).subspan(begin, end - begin), widening, part);
  };
  const ProbeLists own =
      known ? ProbeLists() : ProbeLists(places_.size(), look, stage_, progress_.part(0, 0.2));
  const std::vector<std::uint32_t> all = first_places(known ? 0 : places_.size());
  const auto each_query = [&](const ProbeLists::Take& take) {
    known ? join_.own_probes_.each(places_, take) : own.each(all, take);
  };
  std::vector<CellId> nearest(places_.size());
  std::vector<std::size_t> visitors(join_.cells());
  each_query([&](std::uint32_t i, std::span<const CellId> cells) {
    nearest[i] = cells.front();
    note_work(places_[i], cells);
    for (const CellId cell : cells) ++visitors[cell];
  });
  if (workload_.queries->on_disk() != nullptr && !queries_->copy) copy_queries_by_cell(nearest);

  const auto join_wave = [&](std::size_t first, std::size_t last, const Progress& progress) {
    // For each of the wave's cells, the indexes into `places_` of its visitors.
    constexpr std::size_t kNotInWave = SIZE_MAX;
    std::vector<std::size_t> ends(join_.cells(), kNotInWave);
    std::size_t count = 0;
    for (const CellJoin::Part& part : std::span(join_.parts_).subspan(first, last - first)) {
      if (ends[part.cell] == kNotInWave)
        ends[part.cell] = std::exchange(count, count + visitors[part.cell]);
    }
    Buffer<std::uint32_t> visits(count);
    each_query([&](std::uint32_t i, std::span<const CellId> cells) {
      for (const CellId cell : cells) {
        if (ends[cell] != kNotInWave) visits[ends[cell]++] = i;
      }
    });
    const auto visitors_of = [&](const CellJoin::Part& part, Worker& worker) {
      const CellId cell = part.cell;
      for (const std::uint32_t i : std::span(visits).first(ends[cell]).last(visitors[cell])) {
        const bool apart = nearest[i] == cell && listed_once_.both_ways != workload_.both_ways;
        (apart ? worker.residents : worker.guests).push_back(places_[i]);
      }
    };
    visit(visitors_of, progress, first, last);
  };
  in_waves([&](const CellJoin::Part& part) { return visitors[part.cell]; }, join_wave,
           progress_.part(0.2, 1));
}

JoinResult CellRun::finish() {
  for (Worker& worker : workers_) waves_.push_back(std::move(worker.finds));
  std::vector<std::size_t> starts(queries_->rows.size() + 1);
  for (const Finds& finds : waves_) {
    for (const Found& found : finds.found) starts[found.place] += found.count;
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  Buffer<Neighbour> all(starts.back());
  for (Finds& finds : waves_) {
    for (const Found& found : finds.found)
      std::copy_n(&finds.rows[found.first], found.count, &all[starts[found.place] -= found.count]);
    finds = {};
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
  starts = std::vector<std::size_t>();
  return conclude(pairs, places_.size());
}

void CellRun::copy_queries_by_cell(std::span<const CellId> nearest) {
  std::vector<RowId> order = first_places(places_.size());
  std::ranges::stable_sort(order, {}, [&](std::uint32_t i) { return nearest[i]; });
  for (RowId& row : order) row = own_.rows[places_[row]];
  own_.copy = std::make_shared<const RowCopy>(*workload_.queries, order, progress_.silent());
}

void CellRun::in_waves(const WeightOf& weight_of, const JoinParts& join_parts,
                       const Progress& progress) {
  const std::span<const CellJoin::Part> parts = join_.parts_;
  if (stage_.empty()) return join_parts(0, parts.size(), progress);
  std::size_t total = 1;
  for (const CellJoin::Part& part : parts) total += weight_of(part);
  const auto share = [&](std::size_t done) {
    return static_cast<double>(done) / static_cast<double>(total);
  };
  const std::string layout = digest_of(std::as_bytes(parts));
  for (std::size_t first = 0, last = 0, done = 0; first < parts.size(); first = last) {
    const std::size_t before = done;
    while (last < parts.size() && (last - first < 4 * workers_.size() ||
                                   done - before < std::min(total / kWaves, kMostVisitsInWave)))
      done += weight_of(parts[last++]);
    Finds& wave = waves_.emplace_back();
    const std::size_t held = held_;
    const auto compute = [&] {
      join_parts(first, last, progress.part(share(before), share(done)));
      for (Worker& worker : workers_) {
        for (const Found& found : worker.finds.found)
          wave.found.push_back({wave.rows.size() + found.first, found.place, found.count});
        wave.rows.insert(wave.rows.end(), worker.finds.rows.begin(), worker.finds.rows.end());
        worker.finds = {};
      }
    };
    run_stage(fmt::format("{} {} {} {} {}", stage_, queries_ == &own_, layout, first, last),
              compute, wave.found, wave.rows);
    held_ = held + wave.rows.size();
    if (held_ > max_pairs_) refuse_pairs_past(max_pairs_);
  }
}

}  // namespace joinscope
