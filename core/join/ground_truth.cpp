#include "core/join/ground_truth.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/join/check/estimator.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/join.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/support/memory.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

void add_matches_within(const Workload& workload, const Threshold& limit, RowId query,
                        std::span<const Match> matches, bool keeps_all, auto& kept) {
  for (const Match& match : matches) {
    if (keeps_all) {
      kept.push_back(match);
      continue;
    }
    // Squaring the stored distance again stays within the rounding that Threshold allows for.
    const auto squared = static_cast<float>(workload.metric->squared(match.distance));
    if (limit.admits(squared, query, match.row))
      kept.push_back({match.row, limit.reported(squared, query, match.row)});
  }
}

/// Those of `pairs` that the workload lists where they stand, or else the others.
PairTable part_of(const Workload& workload, const PairTable& pairs, bool listed) {
  PairTable part;
  for (RowId query = 0; query < pairs.queries(); ++query) {
    for (const Match& match : pairs.of(query)) {
      if (workload.reports(query, match.row) == listed) part.matches.push_back(match);
    }
    part.offsets.push_back(part.size());
  }
  return part;
}

}  // namespace

PairTable pairs_within(const Workload& workload, const PairTable& pairs, const Question& question,
                       const RowMask* wanted) {
  const Threshold limit(workload, question);
  PairTable narrow{.nearest = pairs.nearest};
  narrow.offsets.reserve(pairs.offsets.size());
  for (RowId query = 0; query < pairs.queries(); ++query) {
    if (wanted == nullptr || (*wanted)[query])
      add_matches_within(workload, limit, query, pairs.of(query), question.is_nearest(),
                         narrow.matches);
    narrow.offsets.push_back(narrow.size());
  }
  return narrow;
}

RecallEstimate estimate_recall(const PairTable& found, const Truth& truth) {
  if (truth.exact())
    return estimate_recall(std::array{SampledRow{measure_recall(found, truth.pairs)}});
  const double chance =
      static_cast<double>(truth.sample->size()) / static_cast<double>(truth.queries);
  std::vector<SampledRow> sample;
  sample.reserve(truth.sample->size());
  for (const RowId query : *truth.sample)
    sample.push_back({recall_of(found, truth.pairs, query), chance});
  return estimate_recall(sample);
}

std::vector<Recall> recall_by_query(const Workload& workload, const PairTable& found,
                                    const Truth& truth) {
  if (truth.question.is_nearest()) {
    std::vector<Recall> recalls(found.queries());
    for (RowId query = 0; query < recalls.size(); ++query)
      recalls[query] = truth.covers(query) ? recall_of(found, truth.pairs, query)
                                           : Recall{found.of(query).size(), 0};
    return recalls;
  }
  // No method reports a false pair, so counts suffice.
  std::vector<std::size_t> found_counts;
  std::vector<std::size_t> totals;
  count_partners(workload, found, found_counts);
  count_partners(truth.exact() ? workload : workload.each_way(), truth.pairs, totals);
  count_partners(workload.each_way(), truth.listed_elsewhere, totals);
  std::vector<Recall> recalls(totals.size());
  for (std::size_t row = 0; row < totals.size(); ++row)
    recalls[row] = {found_counts[row], totals[row]};
  return recalls;
}

Truth narrow_truth(const Workload& workload, const Truth& truth, const Question& question) {
  return {question, pairs_within(workload, truth.pairs, question), truth.queries, truth.sample,
          pairs_within(workload, truth.listed_elsewhere, question)};
}

GroundTruth::GroundTruth(Workload workload, TruthOptions options)
    : workload_(std::move(workload)),
      options_(options),
      asked_(workload_.asked_rows()),
      affordable_(std::min(
          asked_.size(),
          std::max(queries_within(workload_, options.max_operations), options.min_sample))) {}

TruthPtr GroundTruth::at(const Question& question, const Progress& progress) {
  TruthPtr truth = source_for(question);
  if (!truth) {
    truth = std::make_shared<const Truth>(compute(question, progress));
  } else if (truth->question != question) {
    truth = std::make_shared<const Truth>(narrow_truth(workload_, *truth, question));
  }
  keep(truth);
  return truth;
}

PairTable GroundTruth::of_queries(const Question& question, const RunOptions& options,
                                  const Progress& progress) const {
  const TruthPtr known = source_for(question);
  // Past the caller's limit, the join is left to refuse.
  if (known && known->exact() && known->pairs.size() <= options.max_pairs) {
    const RowMask wanted = wanted_queries(workload_, options);
    return pairs_within(workload_, known->pairs, question, &wanted);
  }
  return exact_join(workload_, question, options, progress).pairs;
}

std::vector<Match> GroundTruth::of_query(const Question& question, RowId query) const {
  const TruthPtr known = source_for(question);
  if (!known || !known->covers(query) || workload_.self_join())
    return exact_matches(workload_.each_way(), question, query);
  std::vector<Match> matches;
  add_matches_within(workload_, Threshold(workload_, question), query, known->pairs.of(query),
                     question.is_nearest(), matches);
  return matches;
}

std::size_t GroundTruth::count(const Question& question, const Progress& progress) const {
  std::size_t pairs = 0;
  stream_join(
      {workload_}, Exact{}, question, [&](const PairTable& part) { pairs += part.size(); },
      progress);
  return pairs;
}

bool GroundTruth::has(const Question& question) const {
  return source_for(question) != nullptr;
}

void GroundTruth::adopt(const Question& question, PairTable pairs) {
  keep(std::make_shared<const Truth>(Truth{question, std::move(pairs), asked_.size(), {}}));
}

TruthPtr GroundTruth::source_for(const Question& question) const {
  const std::scoped_lock lock(mutex_);
  if (latest_ && latest_->question == question) return latest_;
  return widest_ && widest_->question.includes(question) ? widest_ : nullptr;
}

Truth GroundTruth::compute(const Question& question, const Progress& progress) const {
  RunOptions run;
  run.max_pairs = std::min(options_.max_pairs, available_memory() / 4 / sizeof(Match));
  for (std::size_t count = affordable_;; count = std::max<std::size_t>(count / 8, 1)) {
    if (count < asked_.size()) run.rows = sample_rows(asked_, count, options_.seed);
    try {
      if (!run.rows || !workload_.self_join() || workload_.both_ways)
        return {question, exact_join(workload_, question, run, progress).pairs, asked_.size(),
                run.rows};
      const PairTable all = exact_join(workload_.each_way(), question, run, progress).pairs;
      return {question, part_of(workload_, all, true), asked_.size(), run.rows,
              part_of(workload_, all, false)};
    } catch (const TooManyPairs&) {
      if (count <= 1) throw;
    }
  }
}

void GroundTruth::keep(const TruthPtr& truth) {
  const std::scoped_lock lock(mutex_);
  latest_ = truth;
  // A sample that had to shrink for its pairs says less than a smaller threshold can afford.
  if (truth->sample && truth->sample->size() < affordable_) return;
  if (!widest_ || !widest_->question.includes(truth->question)) widest_ = truth;
}

}  // namespace joinscope
