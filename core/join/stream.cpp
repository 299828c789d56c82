#include <algorithm>
#include <numeric>

#include "core/join/exact/exact.hpp"
#include "core/join/join.hpp"
#include "core/join/model/fold.hpp"
#include "core/join/walk/pipeline.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

void add_run(JoinStats& total, const JoinStats& run) {
  total.queries += run.queries;
  total.distances += run.distances;
  total.work += run.work;
  total.hybrid_queries += run.hybrid_queries;
  total.cache_bytes += run.cache_bytes;
  total.threads = run.threads;
  total.order_seconds = run.order_seconds;
}

}  // namespace

JoinStats stream_join(const JoinInputs& inputs, const JoinConfig& config, double threshold,
                      const std::function<void(const PairTable&)>& sink, const Progress& progress,
                      std::size_t pairs_at_once) {
  const std::size_t rows = inputs.workload.queries->rows();
  const auto share_of = [&](std::size_t row) {
    return static_cast<double>(row) / static_cast<double>(rows);
  };
  JoinStats total;
  const Stopwatch planning;
  std::optional<ExactJoin> exact;
  if (checked_config(inputs, config).exact)
    exact.emplace(inputs.workload, threshold, RunOptions(), progress);
  total.seconds = planning.seconds();

  const bool folds = needs_folding(inputs.workload, config);
  const JoinInputs walked = folds ? inputs.each_way() : inputs;
  // A later run may find pairs that are listed under an earlier one's rows.
  std::optional<PairSpill> spill;

  // All queries are tried at once. A run that overflows is dropped, and tried with fewer.
  for (std::size_t begin = 0, length = rows; begin < rows;) {
    length = std::min(length, rows - begin);
    RunOptions options{.rows = std::vector<RowId>(length)};
    std::iota(options.rows->begin(), options.rows->end(), static_cast<RowId>(begin));
    if (length > 1) options.max_pairs = pairs_at_once;
    const Stopwatch clock;
    std::optional<JoinResult> run;
    try {
      const Progress part = progress.part(share_of(begin), share_of(begin + length));
      run = exact ? exact->run(options, part) : run_join(walked, config, threshold, options, part);
      if (folds) run->pairs = fold(inputs.workload, run->pairs);
    } catch (const TooManyPairs&) {
      if (length == 1) throw;
    }
    total.seconds += clock.seconds();
    if (!run) {
      length = std::max<std::size_t>(length / 16, 1);
      continue;
    }
    add_run(total, run->stats);
    if (begin > 0 && config.shares_work())
      total.work -= static_cast<double>(inputs.tree->distances);
    if (folds && length < rows && !spill) spill.emplace(rows);
    if (spill) {
      spill->add(run->pairs);
    } else {
      sink(run->pairs);
    }
    begin += length;
    if (run->pairs.size() < pairs_at_once / 3) length *= 2;
  }
  if (spill) spill->merge(sink, pairs_at_once, progress);
  total.seconds += total.order_seconds;
  return total;
}

}  // namespace joinscope
