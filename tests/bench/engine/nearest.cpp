#include <faiss/IndexFlat.h>
#include <fmt/format.h>
#include <omp.h>

#include <filesystem>

#include "core/api/files.hpp"
#include "core/api/project.hpp"
#include "core/graph/index.hpp"
#include "core/join/exact/exact.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"
#include "tests/bench/engine/benchmarks.hpp"
#include "tests/bench/engine/hnswlib_peer.hpp"
#include "tests/support/plain_join.hpp"

namespace joinscope::bench {
namespace {

constexpr std::size_t kTop = 10;

template <class Work>
double fastest_of(int runs, Work work) {
  double fastest = HUGE_VAL;
  for (int run = 0; run < runs; ++run) {
    const Stopwatch clock;
    work();
    fastest = std::min(fastest, clock.seconds());
  }
  return fastest;
}

void compare_exact_nearest(const Workload& workload, double target) {
  const ThreadLimit two(2);
  omp_set_num_threads(2);
  const VectorSet queries = workload.queries->as_floats();
  faiss::IndexFlatL2 index(static_cast<faiss::Index::idx_t>(queries.dimension()));
  index.add(static_cast<faiss::Index::idx_t>(workload.data->rows()),
            workload.data->as_floats().floats().data());
  std::vector<float> distances(queries.rows() * kTop);
  std::vector<faiss::Index::idx_t> rows(distances.size());
  const double theirs = fastest_of(2, [&] {
    index.search(static_cast<faiss::Index::idx_t>(queries.rows()), queries.floats().data(), kTop,
                 distances.data(), rows.data());
  });
  const double ours = fastest_of(2, [&] { exact_join(workload.each_way(), Nearest{kTop}); });
  fmt::print("  exact, two threads: ours {:.2f} s, FAISS's flat search {:.2f} s: {}\n", ours,
             theirs, against_target(theirs / ours, target));
}

void compare_saved_graph(const Workload& workload) {
  const VectorSetPtr queries = share(workload.queries->as_floats());
  const auto peer = HnswlibPeer::build(workload.data->as_floats());
  const std::filesystem::path file = std::filesystem::temp_directory_path() / "joinscope-bench.bin";
  peer->save(file);
  Document saved = open_loaded({.no_cache = true}, {read_set({file}), {queries}});
  std::filesystem::remove(file);
  saved.spec.question = Nearest{kTop};
  const ThreadLimit one(1);
  for (const std::size_t ef : {10, 40, 160}) {
    std::vector<RowId> rows;
    PairTable found;
    const double theirs = fastest_of(2, [&] { rows = peer->nearest(*queries, kTop, ef); });
    const double ours =
        fastest_of(2, [&] { found = join(saved.project, saved.spec.with(Walk{.ef = ef})).pairs; });
    std::size_t same = 0;
    for (std::size_t i = 0; i < rows.size(); ++i)
      same += std::ranges::count(found.of(static_cast<RowId>(i / kTop)), rows[i], &Match::row);
    fmt::print(
        "  hnswlib's graph at ef {}, one thread: ours {:.3f} s, hnswlib {:.3f} s: {}; {} of {} "
        "rows are the same\n",
        ef, ours, theirs, against_target(theirs / ours, 1), same, rows.size());
  }
}

}  // namespace

void compare_nearest() {
  const auto own = own_embeddings();
  const Workload workload = own ? *own : fashion_mnist();
  fmt::print("The {} nearest rows, {} x {}\n", kTop, workload.queries->rows(),
             workload.data->rows());
  compare_exact_nearest(workload, own ? 1.5 : 3);
  compare_saved_graph(workload);
}

}  // namespace joinscope::bench
