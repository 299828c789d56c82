#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/api/files.hpp"
#include "core/api/rows.hpp"
#include "core/api/run.hpp"
#include "core/api/thresholds.hpp"
#include "core/io/write/html_report.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

TEST(NearestSample, PutsTheFirstThresholdBetweenCopiesAndTheRest) {
  std::vector<std::vector<float>> rows;
  rows.reserve(260);
  for (int i = 0; i < 200; ++i) rows.push_back({10.0F * static_cast<float>(i), 0.5F});
  for (int i = 0; i < 60; ++i) rows.push_back({10.0F * static_cast<float>(i), 0.75F});
  const NearestSample sample(make_workload(nullptr, set_of(rows)), 1);
  const double threshold = sample.first_threshold();
  EXPECT_EQ(sample.inside(threshold).size(), 60);
  EXPECT_EQ(sample.inside(threshold).back(), (RowPair{59, 259, 0.25F}));
  EXPECT_EQ(sample.outside(threshold).front().distance, 10);
  EXPECT_DOUBLE_EQ(sample.share_with_match(threshold), 120.0 / 260);
  EXPECT_EQ(sample.histogram().front().count, 120);
  EXPECT_EQ(sample.histogram().back().count, 140);
}

TEST(FitThreshold, ContradictsTheFewestMarks) {
  const ThresholdFit fit =
      fit_threshold({{1, true}, {2, false}, {3, true}, {4, true}, {8, false}}).value();
  EXPECT_EQ(fit.errors, 1);
  EXPECT_THAT(fit.threshold, testing::AllOf(testing::Gt(4), testing::Lt(8)));
  EXPECT_GT(fit_threshold({{0, true}}).value().threshold, 0);
  EXPECT_LT(fit_threshold({{2, false}}).value().threshold, 2);
  EXPECT_FALSE(fit_threshold({}));
}

TEST(CompareTexts, MarksTheWordsThatDifferUnlessNearlyAllDo) {
  const auto parts = compare_texts("The café is open today.", "The café was open today");
  EXPECT_THAT(parts[0], ElementsAre(TextPart{"The café "}, TextPart{"is ", true},
                                    TextPart{"open today"}, TextPart{".", true}));
  EXPECT_THAT(parts[1],
              ElementsAre(TextPart{"The café "}, TextPart{"was ", true}, TextPart{"open today"}));
  EXPECT_THAT(compare_texts("今天下雨", "明天下雨")[0],
              ElementsAre(TextPart{"今", true}, TextPart{"天下雨"}));
  EXPECT_THAT(compare_texts("one two three four", "five six seven eight")[0],
              ElementsAre(TextPart{"one two three four"}));
  EXPECT_TRUE(compare_texts("", "word")[0].empty());
}

TEST(Report, HoldsTextsAsTextAndNoFileThatIsNoPicture) {
  const TempFolder folder;
  const VectorSet set =
      set_of({{0.5F}, {1}})
          ->with_texts(ColumnRole::kName, {"<script>a</script>", "\"><img src=x>"})
          .with_texts(ColumnRole::kLabel, {"<b>", "<b>"})
          .with_texts(ColumnRole::kImage,
                      {folder.write("secret.png", "password"), folder.write("a.gif", "GIF89a")});
  const Workload workload = make_workload(nullptr, share(set));
  Document document = document_of(workload);
  document.ask(document.spec.with(Exact{}).at(1.0));
  const Outcome joined = run(document, task::Join{.hold = true});
  const std::string page = html_report(
      *run(document, task::Dedup(), &joined).findings,
      {"<i>", "exact", "cli '<u>'", {"<s>"}, std::make_shared<const NearestSample>(workload, 1)},
      stored_picture);
  for (const char* tag : {"<script", "<img src=x", "<td><b>", "<i>", "<u>", "<s>", "cGFzc3dvcmQ"})
    EXPECT_THAT(page, Not(HasSubstr(tag)));
  EXPECT_THAT(page, HasSubstr("data:image/gif;base64,R0lGODlh\""));
  EXPECT_THAT(page, HasSubstr("<td>&#60;b&#62;<td>2<td>1<td>50.0%"));
  EXPECT_THAT(page, HasSubstr("<svg"));
}

}  // namespace

}  // namespace joinscope::test
