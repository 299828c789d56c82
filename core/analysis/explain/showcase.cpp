#include "core/analysis/explain/showcase.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/join/join.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {

RowId showcase_query(const Project& project, const JoinSpec& spec, const Progress& progress) {
  constexpr double kIdealMatches = 12;
  constexpr std::size_t kCandidates = 400;
  // Both keep the wait to a fraction of a second, whatever the data and the threshold.
  constexpr std::size_t kPairBudget = 2'000'000;
  constexpr std::size_t kScanBytes = std::size_t{3} << 29U;

  const JoinInputs inputs = project.prepare(spec, progress);
  const JoinConfig& config = spec.config;
  const double threshold = spec.threshold.value();
  const Workload& workload = inputs.workload;
  std::vector<RowId> rows = sample_rows(workload.asked_rows(), kCandidates, 1);
  if (rows.empty()) return kNoRow;

  PairTable found;
  try {
    found = run_join(inputs, config, threshold, {.rows = rows, .max_pairs = kPairBudget}, progress)
                .pairs;
  } catch (const TooManyPairs&) {
    return rows.front();
  }
  std::ranges::stable_sort(rows, {}, [&](RowId row) {
    const auto matches = static_cast<double>(found.of(row).size());
    return matches == 0 ? HUGE_VAL : std::abs(std::log(matches / kIdealMatches));
  });

  const std::size_t scans = kScanBytes / (workload.data->rows() * workload.data->row_bytes());
  for (std::size_t i = 0; !config.exact && i < std::min(scans, rows.size() / 4); ++i) {
    progress.check();
    const std::size_t matches = found.of(rows[i]).size();
    if (matches > 0 && project.truth(spec)->of_query(threshold, rows[i]).size() > matches)
      return rows[i];
  }
  return rows.front();
}

}  // namespace joinscope
