#include "tests/bench/engine/benchmarks.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <fstream>
#include <map>

#include "core/analysis/experiments/timing.hpp"
#include "core/api/document.hpp"
#include "core/join/recall.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/kernels.hpp"

extern "C" char* openblas_get_corename();

namespace joinscope::bench {
namespace {

void describe_machine() {
  std::ifstream cpu("/proc/cpuinfo");
  std::string line;
  while (std::getline(cpu, line) && !line.starts_with("model name")) {
  }
  fmt::print("{}, {} threads; our kernels: {}; OpenBLAS kernels: {}\n",
             line.substr(line.find(':') + 1), thread_count(), best_kernels().target,
             openblas_get_corename());
}

}  // namespace

Workload fashion_mnist() {
  return open_project({.sample = "fashion-mnist", .no_cache = true}).workload();
}

std::optional<Workload> own_embeddings() {
  const char* file = std::getenv("JOINSCOPE_BENCH_DATA");
  if (file == nullptr) return std::nullopt;
  const VectorSet all =
      open_project({.data = {file}, .normalize = true}).workload().data->with_info({});
  std::array<std::vector<RowId>, 2> sides;
  for (RowId row = 0; row < all.rows(); ++row) sides.at(row % 32 == 0 ? 0 : 1).push_back(row);
  return make_workload(share(all.gather(sides[0])), share(all.gather(sides[1])));
}

Contender fastest_graph_join(const test::Rig& project, double threshold, const PairTable& truth) {
  Contender best;
  std::vector<Method> ladder{find_preset("mi").config};
  for (const double margin : {1.0, 1.02, 1.05, 1.1, 1.2}) {
    ladder.push_back(
        Walk{.merged = true, .sharing = Sharing::kSelf, .bridge = true, .margin = margin});
  }
  for (const Method& config : ladder) {
    const JoinInputs inputs = project.prepare(config);
    const ThreadLimit one(1);
    const TimedJoin timed = time_join(inputs, config, threshold);
    const JoinStats& stats = timed.result.stats;
    best = {config, timed.time.median, measure_recall(timed.result.pairs, truth).value(),
            static_cast<double>(stats.distances) / static_cast<double>(stats.queries)};
    if (best.recall >= kTargetRecall) break;  // the later ones only cost more
  }
  return best;
}

std::string against_target(double ratio, double target, bool at_least) {
  const bool met = at_least ? ratio >= target : ratio <= target;
  return fmt::format("{:.2f} times (target {}: {})", ratio, target, met ? "met" : "MISSED");
}

}  // namespace joinscope::bench

int main(int argc, char** argv) try {
  using namespace joinscope::bench;
  const std::map<std::string, void (*)()> benchmarks{
      {"machine", describe_machine},      {"join", compare_joins},
      {"rotated", compare_rotated_joins}, {"exact", compare_exact_joins},
      {"build", compare_builds},          {"threads", compare_thread_counts},
      {"knn", compare_nearest},           {"online", compare_online},
      {"kernels", measure_kernels},       {"million", measure_a_million}};
  if (argc != 2 || !benchmarks.contains(argv[1])) {
    throw joinscope::UsageError("no such benchmark: see ./run bench --help");
  }
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
  benchmarks.at(argv[1])();
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
