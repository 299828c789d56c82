// Calibrates the recall promise: recall_bench [SEEDS [FIRST_SEED [FILE:METRIC...]]]
//
// Each shape of data runs with each seed under the methods that tune themselves, and under one that
// does not. Their claims are held against the exact join.

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <map>
#include <mutex>

#include "core/analysis/planner/checked_join.hpp"
#include "core/api/document.hpp"
#include "core/api/files.hpp"
#include "core/api/samples.hpp"
#include "core/join/exact/exact.hpp"
#include "core/support/parallel.hpp"
#include "tests/support/recall_shapes.hpp"

namespace joinscope::bench {
namespace {

constexpr std::size_t kRows = 16'000;
constexpr double kTarget = 0.99;
/// A graph takes longer to build than all the rest, so only some seeds get one.
constexpr std::uint64_t kSeedsPerGraph = 10;

struct Score {
  int runs = 0;
  int met = 0;
  int mended = 0;
  int intervals = 0;
  int covered = 0;
  /// The least recall of a run that gave no warning.
  double worst_silent = 1;
  /// Summed shares of all pairs that the last run examined.
  double examined = 0;

  void add(double recall, const CheckedJoin& run, bool has_interval) {
    const RecallEstimate& claim = run.check.recall;
    const Workload& sides = run.inputs.workload;
    ++runs;
    met += recall >= kTarget ? 1 : 0;
    mended += run.check.mended ? 1 : 0;
    if (!run.check.falls_short(kTarget)) worst_silent = std::min(worst_silent, recall);
    examined += static_cast<double>(run.stats.distances) /
                static_cast<double>(sides.asked_rows().size() * sides.data->rows());
    if (!has_interval || !claim.estimated) return;
    ++intervals;
    covered += claim.low <= recall && recall <= claim.high ? 1 : 0;
  }

  void print(const std::string& name) const {
    fmt::print("{:<34}{:>5}{:>5}{:>8}{:>14}{:>8} of {:<5}{:>7.1f}%\n", name, runs, met, mended,
               recall_text(worst_silent), covered, intervals, 100 * examined / std::max(runs, 1));
    std::fflush(stdout);
  }
};

/// Of the true pairs, the share that is not left between rows which are both still there.
double share_resolved(const Workload& sides, const PairTable& truth,
                      const RowDecisions& decisions) {
  Recall resolved{truth.size(), truth.size()};
  for (RowId query = 0; query < truth.queries(); ++query) {
    for (const Match& match : truth.of(query)) {
      const bool is_there =
          !sides.self_join() || !sides.asks(match.row) || decisions[match.row].keep;
      resolved.found -= decisions[query].keep && is_there ? 1 : 0;
    }
  }
  return resolved.value();
}

class Calibration {
 public:
  void run(const test::RecallShape& shape, std::uint64_t first_seed, std::size_t seeds) {
    of_shape_ = {};
    parallel_for(seeds, 1, [&](std::size_t i, std::size_t /*end*/, int /*worker*/) {
      run_case(shape.make(kRows, first_seed + i), first_seed + i);
    });
    of_shape_.print(shape.name);
  }

  void print_totals() const {
    fmt::print("\n");
    for (const auto& [name, score] : of_method_) score.print(name);
  }

 private:
  void run_case(const test::RecallCase& given, std::uint64_t seed) {
    const Document document = document_of(given.workload, {.seed = seed});
    const Project& project = document.project;
    const JoinSpec spec = document.spec.at(given.question);
    const PairTable truth = exact_join(project.workload(spec), given.question).pairs;
    const auto join = [&](const std::string& name, const Method& method, bool as_auto = false) {
      JoinSpec asked = spec.with(method);
      asked.automatic = as_auto;
      PairTable found;
      const CheckedJoin run = checked_join(project, asked, found);
      note(name, measure_recall(found, truth).value(), run, true);
    };
    join("partition", Cells{});
    join("online", Cells{.online = true});
    join("nprobe 2 (not mended)", Cells{.nprobe = 2});
    if (given.question.is_nearest()) return;
    // As if the planner had been misled into choosing the published method.
    if (seed % kSeedsPerGraph == 0) join("mi, as chosen by auto", find_preset("mi").config, true);
    RowDecisions decisions;
    const CheckedJoin run = checked_dedup(project, spec.with(Cells{}), {}, decisions);
    note("dedup", share_resolved(given.workload, truth, decisions), run, false);
  }

  void note(const std::string& method, double recall, const CheckedJoin& run, bool has_interval) {
    const std::scoped_lock lock(mutex_);
    of_method_[method].add(recall, run, has_interval);
    if (run.method.nprobe() > 0) return;
    of_shape_.add(recall, run, has_interval);
    of_method_["All that tune themselves"].add(recall, run, has_interval);
  }

  std::mutex mutex_;
  Score of_shape_;
  std::map<std::string, Score> of_method_;
};

std::vector<test::RecallShape> all_shapes(std::span<const std::string> files) {
  std::vector<test::RecallShape> shapes = test::generated_shapes();
  const auto add = [&](const std::string& name, const VectorSetPtr& set, Metric metric) {
    std::ranges::copy(test::shapes_of(name, set, metric), std::back_inserter(shapes));
  };
  if (const Sample& fashion = find_sample("fashion-mnist"); fashion.available())
    add("Fashion-MNIST", fashion.load({}).data, Metric::kL2);
  for (const std::string& file : files) {
    const std::filesystem::path path = file.substr(0, file.rfind(':'));
    add(path.stem(), read_set({path}).set, Metric::named(file.substr(file.rfind(':') + 1)));
  }
  return shapes;
}

}  // namespace
}  // namespace joinscope::bench

int main(int argc, char** argv) try {
  using namespace joinscope::bench;
  const std::vector<std::string> words(argv + 1, argv + argc);
  const std::size_t seeds = words.empty() ? 20 : std::stoul(words[0]);
  const std::uint64_t first_seed = words.size() < 2 ? 1 : std::stoul(words[1]);
  const auto files = std::span(words).subspan(std::min<std::size_t>(words.size(), 2));
  fmt::print("{:<34}{:>5}{:>5}{:>8}{:>14}{:>17}{:>8}\n", "Target recall 0.99", "runs", "met",
             "mended", "worst silent", "in the interval", "pairs");
  Calibration calibration;
  for (const auto& shape : all_shapes(files)) calibration.run(shape, first_seed, seeds);
  calibration.print_totals();
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
