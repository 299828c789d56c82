#include "core/api/files.hpp"
#include "tests/ui/support/window_test.hpp"

namespace joinscope::test {
namespace {

class BroughtSide : public WindowTest {
 protected:
  BroughtSide() {
    const Workload workload = make_workload(clustered(20, 8, 2), clustered(300, 8, 1));
    open(workload, threshold_for(workload, 8), "mi");
  }
  [[nodiscard]] Trace search(RowId query) const {
    return trace(*state_.project(), state_.spec().with(find_preset("inlj").config), query);
  }
};

TEST_F(BroughtSide, OpenTakesOurOwnLinesAndFindsTheirQuery) {
  const RowId query = state_.query() == 7 ? 8 : 7;
  write_trace(folder_ / "t.jsonl", search(query), state_.workload());
  run_with_path("Open…", in_folder("t.jsonl"));
  EXPECT_EQ(state_.workspace(), Workspace::kCompare);
  EXPECT_EQ(state_.query(), query);
  EXPECT_THAT(text_of("Where they part"), testing::StartsWith("The two never part"));
  click("Close the trace");
  EXPECT_NO_THROW((void)find<QWidget>("Method B"));
}

TEST_F(BroughtSide, AListIsShownAtTheStepWhereItParts) {
  std::string ids;
  std::size_t visits = 0;
  for (const TraceEvent& event : search(state_.query()).events) {
    if (event.kind == EventKind::kDistance && ++visits != 4)
      ids += std::to_string(event.node) + "\n";
  }
  drop({folder_.write("ids.txt", ids).c_str()});
  EXPECT_THAT(text_of("Where they part"),
              testing::StartsWith("Both measure the same 3 rows, and part"));
  EXPECT_THAT(text_of("Step B"), testing::StartsWith("Line 4: "));
  press(Qt::Key_Left);
  EXPECT_EQ(text_of("Step B"), "So far it visits the same rows as A.");
  press(Qt::Key_P);
  EXPECT_THAT(text_of("Step B"), testing::StartsWith("Line 4: "));
}

TEST_F(BroughtSide, ABadIdIsNamedWithItsLineAndNothingIsLost) {
  const auto before = state_.key();
  run_with_path("Open a trace…", folder_.write("bad.txt", "1\n2\n300\n").c_str());
  EXPECT_THAT(text_of("Notice"), testing::HasSubstr("line 3: there is no data row 300"));
  EXPECT_TRUE(state_.key() == before);
}

}  // namespace
}  // namespace joinscope::test
