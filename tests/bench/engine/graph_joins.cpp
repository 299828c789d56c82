#include <fmt/format.h>

#include <Eigen/Core>
#include <Eigen/QR>
#include <array>

#include "core/analysis/experiments/timing.hpp"
#include "core/analysis/planner/checked_join.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/model/query_tree.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/recall.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/support/stopwatch.hpp"
#include "tests/bench/engine/benchmarks.hpp"
#include "tests/bench/engine/hnswlib_peer.hpp"
#include "tests/bench/engine/stolen_time.hpp"

namespace joinscope::bench {
namespace {

constexpr std::array<double, 3> kThresholds{500, 750, 1000};

struct BuiltPeer {
  std::string name;
  VectorSet queries;
  std::unique_ptr<HnswlibPeer> index;
  double build_seconds;
};

BuiltPeer build_peer(const VectorSet& queries, const VectorSet& data) {
  const Stopwatch clock;
  auto index = HnswlibPeer::build(data);
  return {fmt::format("hnswlib on {}", name_of(data.element_type())), queries, std::move(index),
          clock.seconds()};
}

/// The fastest run of any first k that reaches the recall. A larger k can be faster, as it repeats
/// fewer searches, so the search goes on until one is clearly slower.
std::pair<double, std::string> best_peer_join(const BuiltPeer& peer, double threshold,
                                              const PairTable& truth) {
  std::pair<double, std::string> best{HUGE_VAL, "never reached the recall"};
  for (const std::size_t k : {2, 4, 6, 8, 10, 12, 16, 24, 32, 48, 64, 96, 128}) {
    const Stopwatch clock;
    const PairTable pairs = peer.index->join(peer.queries, threshold, k);
    const double seconds = clock.seconds();
    const double recall = measure_recall(pairs, truth).value();
    if (recall >= kTargetRecall && seconds < best.first) {
      best = {seconds, fmt::format("first k {}, recall {:.4f}", k, recall)};
    }
    if (seconds > 1.1 * best.first) break;
  }
  return best;
}

void compare_with_hnswlib(const Workload& workload, const std::array<double, 3>& targets) {
  std::vector<BuiltPeer> peers;
  peers.push_back(build_peer(workload.queries->as_floats(), workload.data->as_floats()));
  if (workload.data->element_type() == ElementType::kUint8) {
    peers.push_back(build_peer(*workload.queries, *workload.data));
  }
  test::Rig project(workload);
  project.prepare(find_preset("mi").config);
  fmt::print("  offline: ours {:.1f} s, and it has seen the queries",
             project.project.store()->offline_seconds());
  for (const BuiltPeer& peer : peers) fmt::print("; {} {:.1f} s", peer.name, peer.build_seconds);
  fmt::print("\n");
  for (std::size_t i = 0; i < kThresholds.size(); ++i) {
    const PairTable truth = exact_join(workload, kThresholds[i]).pairs;
    const Contender ours = fastest_graph_join(project, kThresholds[i], truth);
    fmt::print("  {}: {} {:.1f} ms, recall {:.4f}, {:.1f} distances a query\n", kThresholds[i],
               describe(ours.config), 1000 * ours.seconds, ours.recall, ours.distances_per_query);
    for (const BuiltPeer& peer : peers) {
      const auto [seconds, setting] = best_peer_join(peer, kThresholds[i], truth);
      fmt::print("    {} {:.0f} ms ({}): {}\n", peer.name, 1000 * seconds, setting,
                 against_target(seconds / ours.seconds, targets[i]));
    }
  }
}

/// The same distances, in numbers that are no longer bytes.
Workload rotated(const Workload& workload) {
  const auto dimension = static_cast<Eigen::Index>(workload.data->dimension());
  Random random(1);
  Eigen::MatrixXf gaussian(dimension, dimension);
  for (float& value : gaussian.reshaped()) value = static_cast<float>(random.normal());
  const Eigen::MatrixXf rotation = gaussian.householderQr().householderQ();
  const auto rotate = [&](const VectorSet& set) {
    const VectorSet floats = set.as_floats();
    const auto rows = static_cast<Eigen::Index>(set.rows());
    Buffer<float> values(floats.floats().size());
    Eigen::Map<Eigen::MatrixXf>(values.data(), dimension, rows).noalias() =
        rotation * Eigen::Map<const Eigen::MatrixXf>(floats.floats().data(), dimension, rows);
    return share(VectorSet(set.dimension(), std::move(values)));
  };
  return make_workload(rotate(*workload.queries), rotate(*workload.data));
}

}  // namespace

void compare_joins() {
  fmt::print("Join on a built index, Fashion-MNIST, one thread\n");
  compare_with_hnswlib(fashion_mnist(), {25, 10, 8});
}

void compare_rotated_joins() {
  fmt::print("Join on a built index, Fashion-MNIST rotated into floats, one thread\n");
  compare_with_hnswlib(rotated(fashion_mnist()), {15, 6, 5});
}

void compare_online() {
  fmt::print("Queries that the index has not seen, Fashion-MNIST, one thread\n");
  const test::Rig project(fashion_mnist());
  const Workload workload = project.workload();
  const BuiltPeer peer = build_peer(workload.queries->as_floats(), workload.data->as_floats());
  const Method config = find_preset("online").config;
  for (const double threshold : kThresholds) {
    const PairTable truth = exact_join(workload, threshold).pairs;
    const JoinInputs inputs = project.prepare(config, threshold);
    const ThreadLimit one(1);
    // The first pass alone may miss the target, so the check and what it adds are timed too.
    PairTable found;
    const Stopwatch clock;
    const CheckedJoin run =
        checked_join(project.project, project.spec.with(config).at(threshold), found);
    const double ours = clock.seconds();
    const auto [seconds, setting] = best_peer_join(peer, threshold, truth);
    fmt::print(
        "  {}: {:.0f} ms, of which {:.0f} ms for the check, recall {:.4f}, after {:.2f} s for the "
        "cells and {:.2f} s of tuning; {} "
        "{:.0f} ms ({}): {}\n",
        threshold, 1000 * ours, 1000 * run.check.seconds, measure_recall(found, truth).value(),
        inputs.cells->sorting_seconds(), inputs.cells->tuning().seconds, peer.name, 1000 * seconds,
        setting, against_target(seconds / ours, 8));
  }
}

void compare_builds() {
  fmt::print("Index build, Fashion-MNIST, two threads\n");
  const ThreadLimit two(2);
  test::Rig project(fashion_mnist());
  const Workload& workload = project.workload();
  const double ours = project.index(IndexRole::kMerged)->build_seconds;
  const Method config = find_preset("mi").config;
  const Recall recall = measure_recall(run_join(project.prepare(config), config, 750.0).pairs,
                                       exact_join(workload, 750.0).pairs);
  fmt::print("  merged NSG of both sets {:.1f} s; mi at 750 has recall {:.4f} on it\n", ours,
             recall.value());
  for (const VectorSet& data : {workload.data->as_floats(), *workload.data}) {
    const BuiltPeer peer = build_peer(data, data);
    fmt::print("    {}, the data alone, {:.1f} s: {}\n", peer.name, peer.build_seconds,
               against_target(ours / peer.build_seconds, 0.5, false));
  }
}

void compare_thread_counts() {
  fmt::print("Two threads against one, Fashion-MNIST at 1000, ordering included\n");
  test::Rig project(fashion_mnist());
  for (const Preset& method : presets()) {
    JoinInputs inputs = project.prepare(method.config, 1000);
    std::array<std::vector<double>, 2> seconds;
    const StolenTime stolen;
    const Stopwatch clock;
    // In turns, so that a drift in the machine's speed hits both alike.
    for (int run = 0; run < 6 || (run < 60 && clock.seconds() < 12) || run % 2 == 1; ++run) {
      const ThreadLimit limit(1 + run % 2);
      if (inputs.tree) {
        const IndexPtr queries =
            project.index(method.config.merged() ? IndexRole::kMerged : IndexRole::kQueries);
        inputs.tree = std::make_shared<const QueryTree>(
            order_queries(inputs.workload, *queries, *inputs.index));
      }
      seconds.at(run % 2).push_back(run_join(inputs, method.config, 1000.0).stats.seconds);
    }
    const Timing one = summarize_times(seconds[0], 1);
    const Timing two = summarize_times(seconds[1], 2);
    // A host that takes a core away only adds time, so the fastest runs show whether it did.
    fmt::print(
        "  {:12} median of {:2}:{:5.0f} ms and {:4.0f} ms, {}; fastest {:.2f} times; {:.0f}% "
        "stolen\n",
        method.name, one.repeats, 1000 * one.median, 1000 * two.median,
        against_target(one.median / two.median, 1.7), one.fastest / two.fastest,
        100 * stolen.share());
  }
}

}  // namespace joinscope::bench
