#include <gmock/gmock.h>

#include <cmath>

#include "core/api/experiments.hpp"
#include "core/api/indexes.hpp"
#include "core/api/samples.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/join.hpp"
#include "core/join/recall.hpp"
#include "core/project/file/project_file.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/rig.hpp"

namespace joinscope::test {
namespace {

class Learning : public testing::Test {
 protected:
  struct Outcome {
    double recall;
    std::uint64_t distances;
  };

  static Workload across_a_gap() {
    const RawSets sets =
        generate({.queries = 600, .data = 2000, .dimension = 64, .gap = 1.5F, .seed = 2}, {});
    return make_workload(sets.queries, sets.data);
  }

  [[nodiscard]] Outcome outcome_of(const Document& document, const Method& config) const {
    const JoinResult result =
        run_join(document.project.prepare(document.spec.with(config)), config, threshold_);
    return {measure_recall(result.pairs, exact_join(document.workload(), threshold_).pairs).value(),
            result.stats.distances};
  }

  TempFolder folder_;
  Rig rig_{across_a_gap()};
  double threshold_ = threshold_for(rig_.workload(), 10);
  Method cross_ = find_preset("mi-cross").config;
};

TEST_F(Learning, CrossEdgesFindWhatThePublishedMergedIndexMisses) {
  EXPECT_LT(outcome_of(rig_, find_preset("mi-adapt").config).recall, 0.9);
  EXPECT_GE(outcome_of(rig_, cross_).recall, 0.99);
  Method without_hybrid = cross_;
  without_hybrid.walk().hybrid = Hybrid::kOff;
  EXPECT_GE(outcome_of(rig_, without_hybrid).recall, 0.99);
  EXPECT_THAT(check_health(rig_.workload(), *rig_.prepare(cross_).index).without_data_neighbour,
              testing::IsEmpty());
  EXPECT_EQ(rig_.index(IndexRole::kMerged)->graph.added_count(), 0);
}

TEST_F(Learning, BothGraphsRepeatAtAnyThreadCountAndComeBackFromTheCache) {
  const auto graphs = [&](int threads, const DiskCache& cache) {
    const ThreadLimit limit(threads);
    const Rig rig(rig_.workload(), {.kind = IndexKind::kLearned}, cache);
    return std::pair(rig.prepare(cross_).index->graph, rig.index(IndexRole::kData)->graph);
  };
  const auto first = graphs(1, DiskCache(folder_.path()));
  EXPECT_TRUE(first == graphs(3, {}));
  EXPECT_TRUE(first == graphs(1, DiskCache(folder_.path())));
}

TEST_F(Learning, ALearnedGraphServesQueriesThatItHasNotSeen) {
  Document unseen = hold_out_queries(rig_.project, rig_.spec);
  const Outcome plain = outcome_of(unseen, {});
  unseen.spec.index.kind = IndexKind::kLearned;
  const Outcome learned = outcome_of(unseen, {});
  EXPECT_LT(1 - learned.recall, (1 - plain.recall) / 2);
  EXPECT_THAT(reachable_nodes(unseen.project.index(unseen.spec, IndexRole::kData)->graph),
              testing::Each(true));
  EXPECT_EQ(unseen.project.index(unseen.spec, IndexRole::kQueries)->options.kind, IndexKind::kNsg);
  EXPECT_EQ(unseen.project.index(unseen.spec, IndexRole::kMerged)->options.kind, IndexKind::kNsg);
}

TEST_F(Learning, ASavedProjectKeepsTheLearnedGraphForOtherQueries) {
  rig_.spec.index.kind = IndexKind::kLearned;
  const Graph learned = rig_.index(IndexRole::kData)->graph;
  save_project(folder_ / "p.joinscope", rig_);
  Rig loaded(load_project(folder_ / "p.joinscope"));
  loaded.apply(edit::AddSet{"other", clustered(20, 64, 5)});
  EXPECT_TRUE(loaded.between({2, loaded.spec.sides.data}).index(IndexRole::kData)->graph ==
              learned);
}

TEST(InnerProduct, GraphsFindTheLargestProductsAmongUnequalRowsAndAfterUpdates) {
  const auto unequal = [](std::size_t count, std::uint64_t seed) {
    const VectorSetPtr plain = clustered(count, 32, seed);
    Random random(seed);
    std::vector<std::vector<float>> rows(count, std::vector<float>(32));
    for (std::size_t row = 0; row < count; ++row) {
      plain->copy_row(row, rows[row]);
      const auto length = static_cast<float>(std::exp(0.4 * random.normal()));
      for (float& value : rows[row]) value *= length;
    }
    return set_of(rows);
  };
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw}) {
    Rig rig(make_workload(unequal(100, 1), unequal(3000, 2), Metric::kProduct), {.kind = kind});
    rig.spec.question = Nearest{10};
    const auto recall_at = [&](std::size_t ef) {
      const Walk config{.ef = ef};
      return measure_recall(run_join(rig.prepare(config), config, Nearest{10}).pairs,
                            exact_join(rig.workload(), Nearest{10}).pairs)
          .value();
    };
    EXPECT_GE(recall_at(16), 0.97) << name_of(kind);
    rig.apply(edit::InsertRows{rig.spec.sides.data, unequal(600, 3)});
    RowMask gone(3600);
    std::fill_n(gone.begin(), 600, true);
    rig.apply(edit::DeleteRows{rig.spec.sides.data, gone});
    EXPECT_GE(recall_at(64), 0.95) << name_of(kind);
  }
}

}  // namespace

}  // namespace joinscope::test
