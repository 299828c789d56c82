#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A project of three small sets on a line: data at 0, 10, 20 and 30, queries at 21 and 1, and
/// extra at 2, 22 and 100.
class SetCommands : public testing::Test {
 protected:
  void SetUp() override {
    const auto data = folder_.write("d.csv", "x,y,label\n0,0,a\n10,0,b\n20,0,a\n30,0,b\n");
    succeed({"sets", "add", "extra", folder_.write("e.csv", "2,0\n22,0\n100,0\n"), "--data", data,
             "--queries", folder_.write("q.csv", "21,0\n1,0\n"), "--save", project_});
  }

  static Outcome succeed(const std::vector<std::string>& words) {
    Outcome outcome = run_cli(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome;
  }
  [[nodiscard]] std::vector<std::string> on_project(std::vector<std::string> words) const {
    words.insert(words.end(), {"--project", project_});
    return words;
  }
  nlohmann::json json_of(std::vector<std::string> words) const {
    return nlohmann::json::parse(succeed(on_project(std::move(words))).out);
  }
  /// Without the header.
  std::vector<std::string> rows_of(std::vector<std::string> words) const {
    std::vector<std::string> lines = succeed(on_project(std::move(words))).lines();
    if (!lines.empty()) lines.erase(lines.begin());
    return lines;
  }

  TempFolder folder_;
  std::string project_ = folder_ / "three.joinscope";
};

TEST_F(SetCommands, UpdatesAreStoredWithTheirIndexesAndMaps) {
  json_of({"sets", "unite"});
  json_of({"map", "build", "--exact-map"});
  const auto inserted = json_of({"sets", "insert", "data", folder_.write("n.csv", "21.5,0\n")});
  EXPECT_EQ(inserted["first_new_row"], 4);
  EXPECT_EQ(inserted["indexes_updated"], 2);
  EXPECT_EQ(inserted["witnesses_improved"], 1);
  EXPECT_EQ(json_of({"sets", "delete", "data", "--rows", "0"})["witnesses_searched"], 1);

  const auto listed = json_of({"sets", "list"});
  EXPECT_EQ(listed["sets"][0]["live_rows"], 4);
  EXPECT_EQ(listed["indexes"].size(), 3);
  EXPECT_EQ(listed["maps"][0]["exact"], true);
  for (const char* method : {"exact", "inlj", "nnmap"}) {
    EXPECT_THAT(rows_of({"join", "--threshold", "1.5", "--method", method}),
                ElementsAre("0,2,1", "0,4,0.5"))
        << method;
  }
}

TEST_F(SetCommands, DeletedRowsStayDeletedUnderCosine) {
  succeed({"sets", "delete", "data", "--rows", "1", "--metric", "cosine", "--data",
           folder_.write("c.csv", "1,0\n2,0\n3,0\n"), "--save", project_});
  json_of({"sets", "insert", "data", folder_.write("n.csv", "4,0\n")});
  EXPECT_THAT(rows_of({"join", "--threshold", "0.1", "--method", "mi"}),
              ElementsAre("0,2,0", "0,3,0", "2,3,0"));
}

TEST_F(SetCommands, AnyPairCanBeJoinedFilteredAndSwapped) {
  EXPECT_THAT(rows_of({"join", "--threshold", "3", "--query-set", "extra"}),
              ElementsAre("0,0,2", "1,2,2"));
  EXPECT_THAT(rows_of({"join", "--threshold", "10", "--data-label", "b"}),
              ElementsAre("0,3,9", "1,1,9"));
  const std::string list = "@" + folder_.write("rows.txt", "1\n").string();
  for (const char* method : {"exact", "sws", "nnmap"}) {
    EXPECT_THAT(rows_of({"join", "--threshold", "10", "--method", method, "--swap"}),
                ElementsAre("0,2,1", "0,3,9", "1,0,1", "1,1,9"));
    EXPECT_THAT(rows_of({"join", "--threshold", "10", "--method", method, "--swap", "--query-rows",
                         list, "--data-rows", "1-3"}),
                ElementsAre("1,1,9"));
  }
}

TEST_F(SetCommands, MapFlagsChooseTheMethodAndComposeThroughAThirdSet) {
  const std::string report = folder_ / "report.json";
  for (const std::vector<std::string>& flags : {std::vector<std::string>{"--via", "extra"},
                                                {"--map-coverage", "0.5"},
                                                {"--map-width", "3", "--exact-map"}}) {
    std::vector<std::string> words{"join", "--threshold", "2", "--report", report};
    words.insert(words.end(), flags.begin(), flags.end());
    EXPECT_THAT(rows_of(words), ElementsAre("0,2,1", "1,0,1"));
    EXPECT_EQ(nlohmann::json::parse(read_text(report))["method"], "nnmap");
  }
  const Outcome bounds =
      succeed(on_project({"map", "bounds", "--via", "extra", "--exact-map", "--threshold", "0.5"}));
  EXPECT_THAT(bounds.lines().at(1), testing::StartsWith("0,2,0.99"));
  EXPECT_THAT(bounds.err, HasSubstr("2 surely have none"));
}

TEST_F(SetCommands, StatisticsSayWhatIsExact) {
  const auto head =
      json_of({"map", "stats", "--thresholds", "2", "--exact-map", "--map-width", "2"});
  EXPECT_EQ(head["pairs"], 2);
  EXPECT_EQ(head["pairs_exact"], true);
  const auto tail = json_of({"map", "stats", "--thresholds", "10", "--exact-map"});
  EXPECT_EQ(tail["counted_pairs"], 2);
  EXPECT_EQ(tail["modelled_pairs"], 2);
  EXPECT_EQ(tail["pairs_exact"], false);
  EXPECT_EQ(json_of({"map", "stats", "--thresholds", "10", "--data-label", "b"})["pairs"], 2);
}

TEST_F(SetCommands, ThePlanKeepsToItsBudget) {
  const auto plan = json_of({"map", "plan", "--budget", "40", "--join", "data", "queries", "100",
                             "--join", "extra", "data", "1", "--build"});
  EXPECT_EQ(plan["bytes"], 32);
  const auto maps = json_of({"sets", "list"})["maps"];
  ASSERT_EQ(maps.size(), 1);
  EXPECT_EQ(maps[0]["queries"], "queries");
  succeed(on_project({"map", "drop"}));
  EXPECT_TRUE(json_of({"sets", "list"})["maps"].empty());
}

TEST_F(SetCommands, SearchFindsTheNearestOfOneSet) {
  json_of({"sets", "unite"});
  const std::string trace = folder_ / "trace.jsonl";
  const auto found = json_of({"search", "--query", "0", "-k", "2", "--trace", trace});
  EXPECT_EQ(found["nearest"][0]["row"], 2);
  EXPECT_EQ(found["nearest"][1]["row"], 3);
  EXPECT_GT(found["overhead"]["ratio"], 1);
  EXPECT_THAT(read_text(trace), HasSubstr("\"match\""));
}

TEST_F(SetCommands, SetsCanBeCopiedRenamedAndRemoved) {
  EXPECT_EQ(json_of({"sets", "copy", "data", "bees", "--label", "b"})["sets"][3]["rows"], 2);
  json_of({"sets", "rename", "extra", "spare"});
  const auto left = json_of({"sets", "remove", "data"});
  EXPECT_EQ(left["data_set"], "queries");
  EXPECT_EQ(left["sets"][1]["name"], "spare");
}

TEST_F(SetCommands, MistakesAreNamedAndLeaveTheProjectAlone) {
  const std::string before = read_text(project_);
  const auto expect_refusal = [&](std::vector<std::string> words, int status, const char* cause) {
    const Outcome outcome = run_cli(on_project(std::move(words)));
    EXPECT_EQ(outcome.status, status);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  };
  expect_refusal({"sets", "delete", "nobody", "--rows", "1"}, 2, "data, queries, extra");
  expect_refusal({"sets", "delete", "data"}, 2, "--rows or --label");
  expect_refusal({"sets", "delete", "data", "--rows", "4"}, 1, "there is no row 4");
  expect_refusal({"sets", "delete", "data", "--rows", "0-3"}, 1, "every row");
  expect_refusal({"sets", "insert", "data", folder_.write("w.csv", "1,2,3\n")}, 1, "dimensions");
  expect_refusal({"join", "--threshold", "1", "--query-label", "a"}, 1, "no labels");
  expect_refusal({"map", "bounds"}, 1, "--via");
  EXPECT_EQ(read_text(project_), before);
}

}  // namespace
}  // namespace joinscope::test
