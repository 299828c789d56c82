#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

class TraceOnALine : public testing::Test {
 protected:
  [[nodiscard]] Outcome run(std::vector<std::string> arguments) const {
    arguments.insert(arguments.end(), {"--data", data, "--queries", queries});
    return run_cli(arguments);
  }

  TempFolder folder;
  std::string data = folder.write("d.csv", "0.5,0\n1.5,0\n3,0\n0.5,3\n");
  std::string queries = folder.write("q.csv", "1,0.25\n9,9\n");
};

TEST_F(TraceOnALine, BuildNeedsNoThresholdAndNamesTheBlocker) {
  std::vector<std::string> verdicts;
  for (const std::string& line : run({"trace", "--build", "0"}).lines()) {
    const auto step = nlohmann::json::parse(line);
    if (step["event"] == "keep" || step["event"] == "prune")
      verdicts.push_back(step["row"].dump() + " " + step["distance"].dump() + " " +
                         std::to_string(step.value("blocker", -1)));
  }
  EXPECT_THAT(verdicts, testing::ElementsAre("1 1 -1", "2 2.5 1", "3 3 -1"));

  const auto merged =
      nlohmann::json::parse(run({"trace", "--build", "0", "--method", "mi", "--edge-to", "1"}).out);
  EXPECT_EQ(merged["edge"], false);
  EXPECT_EQ(merged["blocker_set"], "query");
  EXPECT_THAT(run({"trace", "--build-query", "0"}).err, testing::HasSubstr("Query 0 kept"));
  EXPECT_THAT(run({"trace", "--build", "4"}).err, testing::HasSubstr("no data row 4"));
  EXPECT_EQ(run({"trace", "--threshold", "1"}).status, 2);
}

TEST_F(TraceOnALine, CompareTakesALogInPlaceOfABaseline) {
  const std::string log = folder / "t.jsonl";
  ASSERT_EQ(run({"trace", "--threshold", "1", "--method", "inlj", "--query", "0", "--output", log})
                .status,
            0);
  const auto compared = [&](const std::string& file) {
    return run({"compare", "--threshold", "1", "--query", "0", "--trace", file});
  };
  EXPECT_EQ(nlohmann::json::parse(compared(log).out)["parts_at_step"], nullptr);
  EXPECT_EQ(nlohmann::json::parse(compared(folder.write("ids.txt", "3\n0\n")).out)["parts_at_step"],
            0);
  EXPECT_THAT(run_cli({"info", log}).err, testing::HasSubstr("it is the trace of a search"));
  EXPECT_THAT(compared(folder.write("bad.txt", "3\n70\n")).err,
              testing::HasSubstr("bad.txt: line 2"));
}

}  // namespace
}  // namespace joinscope::test
