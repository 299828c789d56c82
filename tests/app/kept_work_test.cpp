// No command loses what cannot be rebuilt, or passes it over.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

class KeptWork : public testing::Test {
 protected:
  KeptWork() { std::filesystem::copy(test_file("data/releases/1df81a3"), folder_.path()); }

  /// The last line that it prints.
  nlohmann::json json_of(const std::string& line) {
    const Outcome outcome =
        run_shell("cd '" + folder_.path().string() + "' && " + cli_command() + " " + line);
    EXPECT_EQ(outcome.status, 0) << line << '\n' << outcome.err;
    return outcome.out.empty() ? nlohmann::json() : nlohmann::json::parse(outcome.lines().back());
  }

  /// Each as its kind and the number of its sets.
  std::vector<std::string> indexes_in(const std::string& project) {
    std::vector<std::string> kinds;
    const nlohmann::json listed = json_of("sets list --project " + project);
    for (const nlohmann::json& index : listed["indexes"]) {
      kinds.push_back(index["kind"].get<std::string>() + std::to_string(index["sets"].size()));
    }
    return kinds;
  }

  TempFolder folder_;
};

TEST_F(KeptWork, OtherIndexOptionsLeaveImportedAndUnionGraphsInTheProject) {
  json_of("sets rename data mine --project imported.joinscope --seed 2");
  EXPECT_THAT(indexes_in("imported.joinscope"), testing::Contains("imported1"));
  EXPECT_EQ(json_of("health --project imported.joinscope")["index"], "imported");

  json_of("save --project imported.joinscope --index hnsw --output imported.joinscope");
  EXPECT_THAT(indexes_in("imported.joinscope"), testing::IsSupersetOf({"imported1", "hnsw1"}));
  EXPECT_EQ(json_of("health --project imported.joinscope")["index"], "hnsw");
  EXPECT_EQ(json_of("health --project imported.joinscope --index imported")["index"], "imported");

  json_of("save --project union.joinscope --index hnsw --output union.joinscope");
  EXPECT_THAT(indexes_in("union.joinscope"), testing::IsSupersetOf({"nsg3", "hnsw2"}));
}

TEST_F(KeptWork, OwnCoordinatesOutlastADeletionAndASwap) {
  json_of("sets delete data --rows 3 --project window.joinscope");
  json_of("save --project window.joinscope --swap --output window.joinscope");
  EXPECT_EQ(json_of("info window.joinscope")["projection"], "own");
}

TEST_F(KeptWork, AMapThatWasAskedForIsTheOneThatIsSaved) {
  json_of("save --project pictures.joinscope --map-width 4 --output pictures.joinscope");
  EXPECT_EQ(json_of("sets list --project pictures.joinscope")["maps"][0]["width"], 4);
}

TEST_F(KeptWork, BuildSecondsIncludeAMapBuiltForItsFlags) {
  // The project holds the graphs, so the map is all that there is to build.
  for (const std::string flags : {"--map-width 4", "--exact-map", "--exact-map --data-rows 0-20"}) {
    const std::string join = "join --project pictures.joinscope --output p.csv --report - ";
    nlohmann::json report = json_of(join + flags);
    EXPECT_GT(report["map_seconds"], 0) << flags;
    EXPECT_GE(report["build_seconds"], report["map_seconds"]) << flags;
  }
}

TEST_F(KeptWork, ExplainNeverAdvisesAnIndexInPlaceOfTheImportedOne) {
  // Two vectors, and an NSG file in which nothing leads from the entry, node 0, to node 1.
  folder_.write("two.csv", "5,0\n0.5,0\n");
  folder_.write("origin.csv", "0,0\n");
  const std::array<std::uint32_t, 5> graph{1, 0, 0, 1, 0};
  folder_.write("two.nsg", {reinterpret_cast<const char*>(graph.data()), sizeof graph});
  const nlohmann::json explained = json_of(
      "explain --data two.csv --data-graph two.nsg --queries origin.csv --threshold 1 "
      "--method inlj --query 0");
  EXPECT_EQ(explained["missed"][0]["cause"], "unreachable");
  EXPECT_EQ(explained["missed"][0]["fix"], nlohmann::json({"--method", "exact"}));
}

}  // namespace
}  // namespace joinscope::test
