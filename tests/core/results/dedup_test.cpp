#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "core/api/run.hpp"
#include "core/api/thresholds.hpp"
#include "core/join/exact/exact.hpp"
#include "core/project/file/project_file.hpp"
#include "core/results/dedup.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/rig.hpp"

namespace joinscope::test {
namespace {

using testing::ElementsAre;

Workload line_of(const std::vector<float>& places, const std::vector<std::string>& names = {}) {
  std::vector<std::vector<float>> rows;
  rows.reserve(places.size());
  for (const float place : places) rows.push_back({place, 0.5F});
  return make_workload(nullptr, share(set_of(rows)->with_texts(ColumnRole::kName, names)));
}

RowDecisions decisions_of(const Workload& workload, double threshold,
                          const DedupOptions& options = {}) {
  return deduplicate(JoinInputs{workload}, Exact{}, threshold, options);
}

TEST(Dedup, AChainDoesNotSwallowRowsThatAreFarApart) {
  const Workload chain = line_of({0, 1, 2, 3, 4, 5, 20});
  EXPECT_THAT(kept_rows(decisions_of(chain, 1.5)), ElementsAre(0, 2, 4, 6));
  const auto notices = [&](double threshold) {
    Document document = document_of(chain);
    document.ask(document.spec.with(Exact{}).at(threshold));
    return run(document, task::Groups()).notices;
  };
  EXPECT_THAT(notices(1.5),
              ElementsAre(testing::Field(&Notice::text, testing::HasSubstr("lie 5 apart"))));
  EXPECT_THAT(notices(4.5), testing::IsEmpty());
}

TEST(Dedup, FollowsTheRuleAndTheHand) {
  const Workload rows = line_of({0, 1, 2}, {"ééé", "a", "abcd"});
  EXPECT_THAT(kept_rows(decisions_of(rows, 2.5)), ElementsAre(0));
  EXPECT_THAT(kept_rows(decisions_of(rows, 2.5, {KeepRule::kLongest})), ElementsAre(2));
  EXPECT_THAT(kept_rows(decisions_of(rows, 1.5, {KeepRule::kCentral})), ElementsAre(1));
  EXPECT_THAT(kept_rows(decisions_of(rows, 2.5, {.by_hand = {{1, true}, {2, true}}})),
              ElementsAre(1, 2));
  const RowDecisions without_first = decisions_of(rows, 2.5, {.by_hand = {{0, false}}});
  EXPECT_THAT(kept_rows(without_first), ElementsAre(1));
  EXPECT_EQ(without_first[0].stand_in, (Match{1, 1}));
  EXPECT_THROW(decisions_of(line_of({0, 1}), 2, {KeepRule::kLongest}), UsageError);
}

TEST(Dedup, KeepsItsPromisesWhetherOrNotThePairsFit) {
  std::vector<RowId> drawn;
  for (RowId row = 0; row < 900; ++row) drawn.push_back(row % 3 == 1 ? 7 : row % 400);
  const VectorSetPtr distinct = clustered(400, 8, 3);
  const double threshold = threshold_for(make_workload(nullptr, distinct), 3);
  const Rig rig(make_workload(nullptr, share(distinct->gather(drawn))));
  for (const char* method : {"exact", "mi"}) {
    const Method config = find_preset(method).config;
    const PairList found = pairs_of(run_join(rig.prepare(config), config, threshold).pairs);
    for (const KeepRule rule : {KeepRule::kFirst, KeepRule::kCentral}) {
      const RowDecisions whole = deduplicate(rig.prepare(config), config, threshold, {rule});
      const RowDecisions in_blocks =
          deduplicate(rig.prepare(config), config, threshold, {.rule = rule, .pairs_at_once = 500});
      EXPECT_TRUE(!config.exact() || whole == in_blocks);
      for (const RowDecisions& decisions : {whole, in_blocks}) {
        for (const auto& [low, high] : found)
          ASSERT_FALSE(decisions[low].keep && decisions[high].keep);
        for (RowId row = 0; row < decisions.size(); ++row) {
          if (decisions[row].keep) continue;
          ASSERT_TRUE(decisions.at(decisions[row].stand_in.row).keep);
          ASSERT_LT(exact_distance(Metric::kL2, *rig.workload().data, row, *rig.workload().data,
                                   decisions[row].stand_in.row),
                    threshold);
        }
      }
    }
  }
}

std::shared_ptr<const RowMask> mask_of(RowMask rows) {
  return std::make_shared<const RowMask>(std::move(rows));
}

TEST(Dedup, DifferentFiltersOnOneSetActAsTwoFilesDo) {
  Workload rows = line_of({0, 10, 0.1F, 20, 20.1F, 10.1F, 30, 30.1F});
  rows.query_filter = mask_of({false, false, true, true, true, true, true, false});
  // A new batch gives way to old rows wherever they stand, and to its own earlier rows.
  EXPECT_THAT(kept_rows(decisions_of(rows, 0.5)), ElementsAre(3));
  EXPECT_EQ(tally(decisions_of(rows, 0.5)).rows, 5);
  EXPECT_EQ(decisions_of(rows, 0.5)[6].stand_in.row, 7);
  // Test rows give way to training rows, and not to each other.
  rows.data_filter = mask_of({true, true, false, false, false, false, false, false});
  EXPECT_THAT(kept_rows(decisions_of(rows, 0.5)), ElementsAre(3, 4, 6));
}

TEST(Dedup, JoinsOneRowOfAPileAndAgreesWithTheTableOfAllPairsUnderAnyFilters) {
  std::vector<RowId> drawn;
  std::vector<std::string> names;
  RowMask some;
  RowMask others;
  for (RowId row = 0; row < 600; ++row) {
    drawn.push_back(row % 2 == 1 ? 7 : row % 250);
    names.emplace_back(row * 7 % 11, 'x');
    some.push_back(row % 3 > 0);
    others.push_back(row % 5 > 1);
  }
  const VectorSetPtr distinct = clustered(250, 8, 3);
  const double threshold = threshold_for(make_workload(nullptr, distinct), 4);
  const VectorSetPtr set = share(distinct->gather(drawn).with_texts(ColumnRole::kName, names));
  for (int variant = 0; variant < 8; ++variant) {
    Workload rows = make_workload(variant < 4 ? nullptr : share(distinct->gather(drawn)), set);
    if (variant % 2 == 1) rows.query_filter = mask_of(some);
    if (variant % 4 > 1) rows.data_filter = mask_of(others);
    const PairTable pairs = exact_join(rows, threshold).pairs;
    for (const KeepRule rule : {KeepRule::kFirst, KeepRule::kLongest, KeepRule::kCentral}) {
      DedupOptions options{rule, {{7, false}, {13, true}}};
      const RowDecisions by_table = deduplicate(rows, pairs, options);
      JoinTally joined;
      EXPECT_EQ(deduplicate({rows}, Exact{}, threshold, options, {}, &joined), by_table) << variant;
      EXPECT_LT(joined.pairs, pairs.size() / 10);
      options.pairs_at_once = 20;
      EXPECT_EQ(kept_rows(decisions_of(rows, threshold, options)), kept_rows(by_table)) << variant;
    }
  }
}

TEST(Dedup, KeepsARowWithoutDirectionAndListsNoDeletedOne) {
  const VectorSet rows = set_of({{1, 0.5F}, {0, 0}, {2, 1}, {3, 1.5F}, {0, 0}})
                             ->with_deleted({false, false, false, true, true});
  const RowDecisions decisions =
      decisions_of(make_workload(nullptr, share(rows), Metric::kCosine), 0.01);
  EXPECT_THAT(kept_rows(decisions), ElementsAre(0, 1));
  EXPECT_EQ(tally(decisions).rows, 3);
}

TEST(Verdicts, AreSavedAndFollowTheirSets) {
  const TempFolder folder;
  Rig rig(make_workload(set_of({{0.5F}, {9}}), set_of({{1}, {3}, {20}})));
  rig.apply(edit::Judge{0, 0, true});
  rig.apply(edit::Judge{0, 1, true});
  rig.apply(edit::Judge{0, 1, false});
  rig.apply(edit::Judge{1, kNoRow, false});
  save_project(folder / "p.joinscope", rig);
  Document opened = load_project(folder / "p.joinscope", {});
  EXPECT_EQ(opened.project.catalog().verdicts, rig.catalog().verdicts);
  for (const JoinSpec& spec : {opened.spec, opened.spec.swapped()})
    EXPECT_EQ(fit_threshold(opened.project, spec).value().threshold, 2);
  opened.ask(opened.spec.with(Exact{}).at(1.0));
  EXPECT_TRUE(kept_rows(run(opened, task::Dedup()).findings->decisions).empty());
  opened.apply(edit::RemoveSet{1});
  EXPECT_TRUE(opened.project.catalog().verdicts.empty());
}

}  // namespace

}  // namespace joinscope::test
