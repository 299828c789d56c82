#pragma once

#include <cstddef>
#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/join/model/method.hpp"
#include "core/join/model/result.hpp"
#include "core/join/model/run_options.hpp"
#include "core/join/model/trace.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// All pairs that `config` finds for `question`; the same at any thread count. In a
/// self-join, a pair is found if either of its rows finds the other. Throws UsageError where
/// refusal() gives a reason.
JoinResult run_join(const JoinInputs& inputs, const Method& config, const Question& question,
                    const RunOptions& options = {}, const Progress& progress = {});

/// The exact join of the queries that `options` ask for, on the cells' copy of the data if there is
/// one.
JoinResult exact_join_of_queries(const JoinInputs& inputs, const Question& question,
                                 const RunOptions& options, const Progress& progress);
/// The exact join with only these data rows.
JoinResult exact_join_of_data(Workload workload, const Question& question,
                              std::span<const RowId> rows, const RunOptions& options,
                              const Progress& progress);

inline constexpr std::size_t kPairsAtOnce = 1U << 23U;

/// The same join in bounded memory.
JoinStats stream_join(const JoinInputs& inputs, const Method& config, const Question& question,
                      const PairSink& sink, const Progress& progress = {},
                      std::size_t pairs_at_once = kPairsAtOnce,
                      std::shared_ptr<const ExactPlan> exact_plan = {});

/// Those of `rows` whose own searches find `query`, in a self-join.
std::vector<Match> rows_that_find(const JoinInputs& inputs, const Method& config,
                                  const Question& question, RowId query,
                                  std::span<const Match> rows, const Progress& progress = {});

/// Replays one query of run_join() with the recording observer. With `cold`, it inherits nothing
/// from its parent. The exact join's trace is a scan of the data. In a self-join, its matches are
/// all the partners that it finds.
Trace trace_query(const JoinInputs& inputs, const Method& config, const Question& question,
                  RowId query, bool cold = false, const Progress& progress = {});

}  // namespace joinscope
