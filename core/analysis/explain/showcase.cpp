#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <vector>

#include "core/api/replay.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {

RowId showcase_query(const Project& project, const JoinSpec& spec, const Progress& progress) {
  constexpr double kIdealMatches = 12;
  constexpr std::size_t kCandidates = 400;
  // Both keep the wait to a fraction of a second, whatever the data and the threshold.
  constexpr std::size_t kPairBudget = 2'000'000;
  constexpr std::size_t kScanBytes = std::size_t{3} << 29U;

  const JoinInputs inputs = project.prepare(spec, progress).each_way();
  const Method& config = spec.config;
  const Question& question = spec.asked();
  const Workload& workload = inputs.workload;
  std::vector<RowId> rows = sample_rows(workload.asked_rows(), kCandidates, 1);
  if (rows.empty()) return kNoRow;

  PairTable found;
  try {
    found = run_join(inputs, config, question, {.rows = rows, .max_pairs = kPairBudget}, progress)
                .pairs;
  } catch (const TooManyPairs&) {
    return rows.front();
  }
  const std::vector<RowId> drawn = rows;
  std::ranges::stable_sort(rows, {}, [&](RowId row) {
    const auto matches = static_cast<double>(found.of(row).size());
    return matches == 0 ? HUGE_VAL : std::abs(std::log(matches / kIdealMatches));
  });

  const std::size_t scans =
      kScanBytes / (workload.data->rows() * workload.data->form().plain().bytes());
  if (config.exact()) return rows.front();
  std::map<RowId, std::size_t> known;
  const auto missed_by = [&](RowId row) {
    progress.check();
    if (known.contains(row)) return known[row];
    const std::vector<Match> unseen =
        lacking(project.truth(spec)->of_query(question, row), found.of(row), spec.is_nearest());
    return known[row] = unseen.size() -
                        rows_that_find(inputs, config, question, row, unseen, progress).size();
  };

  // Where most pairs are lost, the queries that find a dozen are the exceptions.
  std::vector<std::pair<std::size_t, RowId>> failing;
  std::size_t lost = 0;
  std::size_t kept = 0;
  for (const RowId row :
       sample_rows(drawn, std::clamp<std::size_t>(scans, 8, kCandidates / 4), 2)) {
    const std::size_t missed = missed_by(row);
    lost += missed;
    kept += found.of(row).size();
    if (missed > found.of(row).size()) failing.emplace_back(missed, row);
  }
  if (lost > kept) {
    std::ranges::sort(failing);
    return failing[failing.size() / 2].second;
  }
  for (std::size_t i = 0; i < std::min(scans, rows.size() / 4); ++i) {
    if (!found.of(rows[i]).empty() && missed_by(rows[i]) > 0) return rows[i];
  }
  return rows.front();
}

}  // namespace joinscope
