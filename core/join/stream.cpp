#include <algorithm>
#include <numeric>

#include "core/join/exact/exact.hpp"
#include "core/join/join.hpp"
#include "core/join/model/pair_lists.hpp"
#include "core/join/recall.hpp"
#include "core/join/walk/pipeline.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

void drop_queries_before(PairTable& pairs, std::size_t query) {
  const std::size_t dropped = pairs.offsets[query];
  pairs.matches.erase(pairs.matches.begin(),
                      pairs.matches.begin() + static_cast<std::ptrdiff_t>(dropped));
  for (std::size_t& offset : pairs.offsets) offset -= std::min(offset, dropped);
}

/// Whether a run has all the true pairs of its rows, so that no later one can add to them. That is
/// checked only where its searches have cost about as much as the check does.
bool is_shown_complete(const Workload& workload, const Question& question, const JoinResult& run,
                       RunOptions options, const Progress& progress) {
  if (4 * run.stats.distances < options.rows->size() * workload.data->rows()) return false;
  options.max_pairs = run.pairs.size();
  try {
    return exact_join(workload, question, options, progress.silent()).pairs.size() ==
           run.pairs.size();
  } catch (const TooManyPairs&) {
    return false;
  }
}

}  // namespace

JoinStats stream_join(const JoinInputs& inputs, const Method& config, const Question& question,
                      const PairSink& sink, const Progress& progress, std::size_t pairs_at_once,
                      std::shared_ptr<const ExactPlan> exact_plan) {
  const std::size_t rows = inputs.workload.queries->rows();
  const auto share_of = [&](std::size_t row) {
    return static_cast<double>(row) / static_cast<double>(rows);
  };
  JoinStats total;
  const Stopwatch planning;
  std::optional<ExactJoin> exact;
  if (checked_config(inputs, config, question).exact())
    exact.emplace(inputs.workload, question, RunOptions{.exact_plan = std::move(exact_plan)},
                  progress);
  total.seconds = planning.seconds();

  const bool lists_once = searches_from_both_rows(inputs.workload, config);
  const JoinInputs walked = lists_once ? inputs.each_way() : inputs;
  // A later run may find pairs that are listed under an earlier one's rows.
  std::optional<PairSpill> spill;
  std::size_t passed_on = 0;

  // All queries are tried at once. A run that overflows is dropped, and tried with fewer.
  for (std::size_t begin = 0, length = rows; begin < rows;) {
    length = std::min(length, rows - begin);
    RunOptions options{.rows = std::vector<RowId>(length), .all_rows_search = lists_once};
    std::iota(options.rows->begin(), options.rows->end(), static_cast<RowId>(begin));
    if (length > 1) options.max_pairs = pairs_at_once;
    const Stopwatch clock;
    std::optional<JoinResult> run;
    try {
      const Progress part = progress.part(share_of(begin), share_of(begin + length));
      run = exact ? exact->run(options, part) : run_join(walked, config, question, options, part);
      if (lists_once) run->pairs = listed_once(inputs.workload, run->pairs);
    } catch (const TooManyPairs&) {
      if (length == 1) throw;
    }
    total.seconds += clock.seconds();
    if (!run) {
      length = std::max<std::size_t>(length / 16, 1);
      continue;
    }
    add_stats(total, run->stats);
    if (begin > 0 && config.shares_work())
      total.work -= static_cast<double>(inputs.tree->distances);
    if (lists_once) drop_queries_before(run->pairs, passed_on);
    const Stopwatch checking;
    if (lists_once && !spill && begin + length < rows &&
        !is_shown_complete(inputs.workload, question, *run, options, progress))
      spill.emplace(rows);
    total.seconds += checking.seconds();
    if (spill) {
      spill->add(run->pairs);
    } else {
      sink(run->pairs);
      passed_on = begin + length;
    }
    begin += length;
    if (run->pairs.size() < pairs_at_once / 3) length *= 2;
  }
  if (spill) {
    const Stopwatch merging;
    const auto untimed = [&](const PairTable& pairs) {
      const Stopwatch writing;
      sink(pairs);
      total.seconds -= writing.seconds();
    };
    spill->merge(untimed, pairs_at_once, progress);
    total.seconds += merging.seconds();
  }
  total.seconds += total.order_seconds;
  return total;
}

}  // namespace joinscope
