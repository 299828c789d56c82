#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

/// Two small sets a gap apart, on which the merged index misses matches.
class ExplainCommand : public testing::Test {
 protected:
  ExplainCommand() {
    const Workload workload = make_workload(clustered(60, 16, 2, 2), clustered(300, 16, 1));
    threshold = std::to_string(threshold_for(workload, 4));
    inputs = {"--queries", write_rows("q.csv", *workload.queries), "--data",
              write_rows("d.csv", *workload.data)};
  }

  [[nodiscard]] std::string write_rows(const std::string& name, const VectorSet& set) const {
    std::string text;
    std::size_t count = 0;
    for (const float value : set.floats()) {
      text += std::to_string(value) + (++count % set.dimension() == 0 ? "\n" : ",");
    }
    return folder.write(name, text);
  }

  [[nodiscard]] Outcome run(std::vector<std::string> arguments) const {
    arguments.insert(arguments.end(), inputs.begin(), inputs.end());
    return run_cli(arguments);
  }

  [[nodiscard]] Outcome explain(std::vector<std::string> flags) const {
    flags.insert(flags.begin(), {"explain", "--threshold", threshold});
    return run(flags);
  }

  TempFolder folder;
  std::string threshold;
  std::vector<std::string> inputs;
};

TEST_F(ExplainCommand, GoesFromTheCountsToAMissToItsFix) {
  const auto whole = nlohmann::json::parse(explain({"--method", "mi"}).out);
  int explained = 0;
  std::string query;
  for (const auto& cause : whole["causes"]) {
    explained += cause["pairs"].get<int>();
    if (!cause["queries"].empty()) query = cause["queries"][0].dump();
  }
  ASSERT_GT(explained, 0);
  EXPECT_EQ(explained, whole["exact_pairs"].get<int>() - whole["pairs"].get<int>());

  const auto one = nlohmann::json::parse(explain({"--method", "mi", "--query", query}).out);
  const auto& miss = one["missed"].at(0);
  EXPECT_LT(miss["distance"].get<double>(), std::stod(threshold));
  EXPECT_EQ(miss["path"].back()["row"], miss["row"]);
  auto flags = miss["fix"].get<std::vector<std::string>>();
  flags.insert(flags.end(), {"--query", query});
  const auto fixed = nlohmann::json::parse(explain(flags).out);
  EXPECT_THAT(fixed["found"].get<std::vector<int>>(), testing::Contains(miss["row"].get<int>()));

  std::size_t listed = 0;
  for (const std::string& line : explain({"--method", "mi", "--each"}).lines()) {
    listed += nlohmann::json::parse(line)["missed"].size();
  }
  EXPECT_EQ(listed, explained);
}

TEST_F(ExplainCommand, RefusesAQueryThatIsNotThere) {
  const Outcome outcome = explain({"--method", "mi", "--query", "60"});
  EXPECT_NE(outcome.status, 0);
  EXPECT_THAT(outcome.err, testing::HasSubstr("60"));
}

TEST_F(ExplainCommand, CompareListsWhatOnlyOneSideDid) {
  const std::string query =
      nlohmann::json::parse(explain({"--method", "mi", "--each"}).lines().at(0))["query"].dump();
  const auto one = nlohmann::json::parse(explain({"--method", "mi", "--query", query}).out);
  const auto sides = nlohmann::json::parse(run({"compare", "--threshold", threshold, "--method",
                                                "mi", "--baseline", "exact", "--query", query})
                                               .out);
  EXPECT_TRUE(sides["candidate"]["only_found"].empty());
  ASSERT_EQ(sides["baseline"]["only_found"].size(), one["missed"].size());
  EXPECT_EQ(sides["baseline"]["only_found"][0], one["missed"][0]["row"]);
  for (const auto& visit : sides["candidate"]["only_visited"]) EXPECT_EQ(visit["set"], "query");
}

TEST_F(ExplainCommand, HealthDescribesEitherGraph) {
  EXPECT_EQ(nlohmann::json::parse(run({"health"}).out)["nodes"], 300);
  const auto merged = nlohmann::json::parse(run({"health", "--merged"}).out);
  EXPECT_EQ(merged["nodes"], 360);
  EXPECT_TRUE(merged["unreachable"].empty());
  EXPECT_FALSE(merged["queries_without_data_neighbour"].empty());
}

TEST_F(ExplainCommand, ProjectionPlacesEveryRow) {
  for (const char* kind : {"pca", "tsne", "tsne-data"}) {
    const Outcome outcome = run({"projection", "--kind", kind});
    ASSERT_EQ(outcome.lines().size(), 361);
    EXPECT_EQ(outcome.lines().front(), "set,row,x,y");
    EXPECT_THAT(outcome.lines().back(), testing::StartsWith("query,59,"));
    EXPECT_THAT(outcome.err, testing::HasSubstr("nearest neighbours"));
  }
}

}  // namespace
}  // namespace joinscope::test
