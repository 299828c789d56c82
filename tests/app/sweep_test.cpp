#include <gmock/gmock.h>

#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;
using SweepRow = std::map<std::string, std::string>;

class SweepCommands : public testing::Test {
 protected:
  std::string write_set(const std::string& name, const VectorSet& set) {
    std::ostringstream text;
    std::size_t written = 0;
    for (const float value : set.floats()) {
      text << value << (++written % set.dimension() == 0 ? '\n' : ',');
    }
    return folder_.write(name, text.str());
  }

  Outcome run(std::vector<std::string> words) {
    words.insert(words.begin() + 1, {"--data", data_, "--queries", queries_});
    return run_cli(words);
  }

  nlohmann::json run_json(const std::vector<std::string>& words) {
    const Outcome outcome = run(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return nlohmann::json::parse(outcome.out);
  }

  std::vector<SweepRow> run_csv(const std::vector<std::string>& words) {
    const Outcome outcome = run(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    const std::vector<std::string> lines = outcome.lines();
    std::vector<SweepRow> rows;
    for (std::size_t i = 1; i < lines.size(); ++i) {
      std::istringstream keys(lines.front());
      std::istringstream cells(lines[i]);
      SweepRow& row = rows.emplace_back();
      for (std::string key; std::getline(keys, key, ',');) std::getline(cells, row[key], ',');
    }
    return rows;
  }

  nlohmann::json report_of(std::vector<std::string> settings) {
    const std::string file = folder_ / "report.json";
    settings.insert(settings.begin(),
                    {"join", "--threshold", threshold_, "--recall", "--report", file});
    EXPECT_EQ(run(settings).status, 0);
    return nlohmann::json::parse(read_text(file));
  }

  TempFolder folder_;
  Workload workload_ = make_workload(clustered(120, 12, 1, 0.3F), clustered(500, 12, 2));
  std::string queries_ = write_set("queries.csv", *workload_.queries);
  std::string data_ = write_set("data.csv", *workload_.data);
  std::string threshold_ = std::to_string(threshold_for(workload_, 4));
};

TEST_F(SweepCommands, SweepPrintsARowARunThatAgreesWithTheJoinsReport) {
  auto rows = run_csv({"sweep", "--methods", "sws,mi-adapt,nlj,auto", "--thresholds",
                       "0," + threshold_, "--beams", "8,64"});
  ASSERT_EQ(rows.size(), 12);
  EXPECT_EQ(rows[10]["method"], "exact");
  EXPECT_EQ(rows[11]["method"], "auto");
  SweepRow& row = rows[8];
  const nlohmann::json report = report_of({"--method", "mi-adapt", "--hybrid-beam", "8"});
  EXPECT_EQ(row["method"], "mi-adapt");
  EXPECT_EQ(row["beam"], "8");
  for (const char* key : {"pairs", "distance_computations", "ood_ratio", "recall", "exact_pairs"}) {
    EXPECT_DOUBLE_EQ(std::stod(row.at(key)), report.at(key).get<double>()) << key;
  }
  EXPECT_GT(std::stod(row.at("join_seconds")), 0);
  EXPECT_GT(std::stod(rows[0].at("build_seconds")), 0);
}

TEST_F(SweepCommands, SweepScalesSplitsPhasesAndFindsFronts) {
  auto rows = run_csv({"sweep", "--methods", "inlj", "--threshold", threshold_, "--data-shares",
                       "0.2,1", "--phases", "--repeats", "2"});
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(rows[0]["data_rows"], "100");
  EXPECT_EQ(rows[1]["repeats"], "2");
  EXPECT_GT(std::stod(rows[1]["greedy_seconds"]), 0);

  rows = run_csv({"sweep", "--threshold", threshold_, "--convergences", "1,10", "--pareto",
                  "distances", "--bridge"});
  ASSERT_THAT(rows, testing::SizeIs(testing::AllOf(testing::Ge(2), testing::Lt(11))));
  EXPECT_LT(std::stod(rows[0]["recall"]), std::stod(rows[1]["recall"]));
  EXPECT_EQ(rows.back()["recall"], "1");
}

TEST_F(SweepCommands, WrongUsagePrintsNoRows) {
  for (const std::vector<std::string>& words : std::vector<std::vector<std::string>>{
           {"sweep", "--methods", "inlj,quick", "--thresholds", "1"},
           {"sweep", "--thresholds", "1,-1"},
           {"sweep", "--thresholds", "1,nan"},
           {"sweep", "--thresholds", "1", "--beams", "0"},
           {"sweep", "--thresholds", "1", "--data-shares", "1,2"},
           {"sweep", "--methods", "inlj"},
           {"ood", "--threshold", "1", "--method", "inlj"},
           {"versus", "--threshold", "1", "--baseline", "quick"},
           {"advise", "--thresholds", "nan"},
           {"advise", "--matches-per-query", "0"}}) {
    const Outcome outcome = run(words);
    EXPECT_EQ(outcome.status, 2) << words[0] << ' ' << words.back() << ": " << outcome.err;
    EXPECT_EQ(outcome.out, "");
  }
}

TEST_F(SweepCommands, OodAgreesWithTheAdaptiveJoin) {
  const nlohmann::json report = report_of({"--method", "mi-adapt", "--ood-cutoff", "1.1"});
  const nlohmann::json study = run_json({"ood", "--threshold", threshold_, "--ood-cutoff", "1.1"});
  EXPECT_EQ(study["ood_ratio"], report["ood_ratio"]);
  EXPECT_EQ(study["adaptive"]["recall"], report["recall"]);
  int binned = study["no_data_neighbour"]["queries"];
  for (const auto& bin : study["bins"]) binned += bin["queries"].get<int>();
  EXPECT_EQ(binned, 120);

  auto rows = run_csv({"ood", "--threshold", threshold_, "--per-query"});
  ASSERT_EQ(rows.size(), 120);
  EXPECT_DOUBLE_EQ(run_json({"ood", "--query", "7"})["score"], std::stod(rows[7]["score"]));
  EXPECT_THAT(run({"ood", "--query", "120"}).err, HasSubstr("120"));
}

TEST_F(SweepCommands, VersusListsTheQueriesOfACell) {
  std::vector<std::string> words{"versus", "--threshold", threshold_, "--method",
                                 "mi",     "--baseline",  "inlj"};
  const nlohmann::json cell = run_json(words)["cells"][1];
  ASSERT_GT(cell["queries"], 0);
  words.insert(words.end(),
               {"--per-query", "--only-steps", cell["steps"], "--only-recall", cell["recall"]});
  auto rows = run_csv(words);
  EXPECT_EQ(rows.size(), cell["queries"]);
  for (SweepRow& row : rows) {
    EXPECT_LT(std::stoi(row["steps"]), std::stoi(row["baseline_steps"]));
    EXPECT_EQ(row["pairs"], row["baseline_pairs"]);
  }
}

TEST_F(SweepCommands, CostCoversTheThreeIndexes) {
  const nlohmann::json cost =
      run_json({"cost", "--threshold", threshold_, "--methods", "mi,exact", "--rebuilds", "2"});
  EXPECT_EQ(cost["indexes"][2]["nodes"], 620);
  EXPECT_EQ(cost["indexes"][2]["build_seconds"]["repeats"], 2);
  ASSERT_EQ(cost["methods"].size(), 1);
  EXPECT_GE(cost["methods"][0]["offline_seconds"], cost["indexes"][2]["build_seconds"]["median"]);
}

TEST_F(SweepCommands, AdviseGivesTheThresholdForAWantedSize) {
  const nlohmann::json advice = run_json({"advise", "--matches-per-query", "3"})["thresholds"][0];
  EXPECT_EQ(advice["expected_pairs"], 360);
  EXPECT_EQ(
      run({"join", "--threshold", advice["threshold"].dump(), "--method", "exact"}).lines().size(),
      361);
}

TEST_F(SweepCommands, SweepVariesHowTheGraphIsBuilt) {
  auto rows = run_csv({"sweep", "--methods", "inlj,exact", "--threshold", threshold_,
                       "--max-degrees", "3,40", "--repeats", "1"});
  ASSERT_EQ(rows.size(), 3);
  EXPECT_EQ(rows[0]["max_degree"], "3");
  EXPECT_EQ(rows[0]["pairs"], report_of({"--method", "inlj", "--max-degree", "3"})["pairs"].dump());
  EXPECT_LT(std::stod(rows[0]["recall"]), std::stod(rows[1]["recall"]));
  rows = run_csv({"sweep", "--methods", "inlj", "--threshold", threshold_, "--indexes",
                  "hnsw,learned", "--hold-out", "--repeats", "1"});
  EXPECT_EQ(rows.at(1)["index"], "learned");
  EXPECT_EQ(rows.at(1)["queries"], "60");
  EXPECT_EQ(run({"sweep", "--threshold", threshold_, "--hnsw-ms", "1"}).status, 2);
}

TEST_F(SweepCommands, SweepSwapsAndSplitsTheSides) {
  auto rows = run_csv({"sweep", "--methods", "exact", "--threshold", threshold_, "--both-ways",
                       "--query-ratios", "0.2,1", "--repeats", "1"});
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[0]["queries"], "50");
  EXPECT_EQ(rows[1]["swapped"], "true");
  EXPECT_EQ(rows[1]["data_rows"], "50");
  EXPECT_EQ(rows[1]["pairs"], rows[0]["pairs"]);
  EXPECT_EQ(rows[2]["queries"], rows[2]["data_rows"]);
}

TEST_F(SweepCommands, WithKSweepGivesRecallAgainstEf) {
  auto rows = run_csv({"sweep", "-k", "5", "--methods", "inlj,partition", "--efs", "5,200",
                       "--nprobes", "1", "--repeats", "1"});
  ASSERT_EQ(rows.size(), 3);
  EXPECT_EQ(rows[0]["width"], "5");
  EXPECT_EQ(rows[0]["pairs"], "600");
  EXPECT_LT(std::stod(rows[0]["recall"]), 1);
  EXPECT_EQ(rows[1]["recall"], "1");
  EXPECT_EQ(rows[2]["nprobe"], "1");
  EXPECT_GT(run_csv({"sweep", "-k", "5", "--metric", "ip", "--repeats", "1"}).size(), 7);
  EXPECT_THAT(run({"sweep", "-k", "5", "--methods", "sws"}).err, HasSubstr("need a threshold"));
}

TEST_F(SweepCommands, VersusGivesOneQuerysMatchesAgainstSteps) {
  const auto json = run_json({"versus", "--threshold", std::to_string(threshold_for(workload_, 40)),
                              "--method", "inlj", "--baseline", "exact", "--query", "3"});
  ASSERT_GT(json["exact_pairs"], 0);
  EXPECT_EQ(json["baseline"]["found_at"].size(), json["exact_pairs"]);
  EXPECT_LE(json["method"]["found_at"].back(), json["method"]["steps"]);
}

TEST_F(SweepCommands, AGraphLearnsFromAFileOfQueries) {
  const auto distances = [&](const std::string& file) {
    return report_of({"--method", "inlj", "--learn-from", file})["distance_computations"];
  };
  EXPECT_EQ(distances(queries_),
            report_of({"--method", "inlj", "--index", "learned"})["distance_computations"]);
  EXPECT_NE(distances(queries_), distances(write_set("far.csv", *clustered(50, 12, 3, 4))));
  const Outcome wrong = run(
      {"join", "--threshold", "1", "--learn-from", write_set("short.csv", *clustered(5, 3, 3))});
  EXPECT_EQ(wrong.status, 1);
  EXPECT_THAT(wrong.err, HasSubstr("short.csv"));
}

}  // namespace
}  // namespace joinscope::test
