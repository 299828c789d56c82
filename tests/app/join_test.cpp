#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;
using Words = std::vector<std::string>;

class JoinCommand : public testing::Test {
 protected:
  /// The report of a join that must succeed.
  nlohmann::json report_of(Words words) {
    words.insert(words.begin(),
                 {"join", "--report", folder_ / "report.json", "--cache-dir", folder_ / "cache"});
    const Outcome outcome = run_cli(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    auto report = nlohmann::json::parse(read_text(folder_ / "report.json"));
    EXPECT_EQ(report["pairs"], std::ranges::count(outcome.out, '\n') - 1);
    return report;
  }

  struct Reference {
    Words method;
    double recall;
    double distances;
  };

  /// The figures are those of a plain implementation on graphs that FAISS built.
  void expect_references(const Words& inputs, std::size_t exact_pairs,
                         const std::vector<Reference>& references) {
    Words words = inputs;
    words.insert(words.end(), {"--method", "exact"});
    EXPECT_EQ(report_of(words)["pairs"], exact_pairs);
    words.pop_back();
    for (const Reference& reference : references) {
      Words with_method = words;
      with_method.insert(with_method.end(), reference.method.begin(), reference.method.end());
      const nlohmann::json report = report_of(with_method);
      EXPECT_GE(report["pairs"].get<double>() / static_cast<double>(exact_pairs),
                reference.recall - 0.02)
          << report;
      EXPECT_LE(report["distance_computations"].get<double>() / report["queries"].get<double>(),
                1.3 * reference.distances)
          << report;
    }
  }

  TempFolder folder_;
  std::string points_ = folder_.write("points.csv", "0,0\n3,4\n6,8\n");
};

TEST_F(JoinCommand, TheVisitsOfTheTrafficAddUpToTheReportsDistances) {
  for (const std::string method : {"sws", "mi-adapt"}) {
    const nlohmann::json report =
        report_of({"--sample", "clusters", "--method", method, "--traffic", folder_ / "t.csv"});
    const std::vector<std::string> lines = Outcome{.out = read_text(folder_ / "t.csv")}.lines();
    EXPECT_EQ(lines.front(), "set,row,visits");
    EXPECT_EQ(lines.size(), method == "sws" ? 5001 : 6001);
    std::size_t visits = 0;
    for (std::size_t i = 1; i < lines.size(); ++i)
      visits += std::stoul(lines[i].substr(lines[i].rfind(',') + 1));
    EXPECT_EQ(report["distance_computations"], visits);
  }
}

TEST_F(JoinCommand, WritesSortedPairsAndASummary) {
  const Outcome outcome = run_cli({"join", "--data", points_, "--threshold", "6"});
  EXPECT_EQ(outcome.out, "query,data,distance\n0,1,5\n1,2,5\n");
  EXPECT_THAT(outcome.err, HasSubstr("auto chose exact"));
  EXPECT_THAT(outcome.err, HasSubstr("2 pairs"));
}

TEST_F(JoinCommand, ASimilarityImpliesCosine) {
  const Outcome outcome =
      run_cli({"join", "--queries", folder_.write("q.csv", "1,0\n"), "--data",
               folder_.write("d.csv", "4,3\n0,1\n"), "--min-similarity", "0.7"});
  EXPECT_THAT(outcome.lines(),
              testing::ElementsAre("query,data,distance", testing::StartsWith("0,0,0.")));
}

TEST_F(JoinCommand, TheReportHasThePromisedKeys) {
  const nlohmann::json report =
      report_of({"--sample", "clusters", "--method", "mi-adapt", "--recall"});
  EXPECT_EQ(report["method"], "mi-adapt");
  for (const char* key :
       {"distance_computations", "build_seconds", "join_seconds", "exact_pairs"}) {
    EXPECT_GT(report.at(key), 0) << key;
  }
  EXPECT_LT(report.at("ood_ratio"), 0.5);
  EXPECT_DOUBLE_EQ(report["recall"],
                   report["pairs"].get<double>() / report["exact_pairs"].get<double>());
}

TEST_F(JoinCommand, UnderANarrowFilterTheExactJoinStandsInForTheMapWithItsKeys) {
  const nlohmann::json mapped = report_of({"--sample", "clusters", "--method", "nnmap"});
  const nlohmann::json filtered =
      report_of({"--sample", "clusters", "--method", "nnmap", "--data-rows", "0-19"});
  EXPECT_EQ(mapped["method"], "nnmap");
  EXPECT_EQ(filtered["method"], "exact");
  for (const auto& item : mapped.items()) EXPECT_TRUE(filtered.contains(item.key())) << item.key();
}

TEST_F(JoinCommand, WrongUsageIsStatusTwoAndBadInputOne) {
  const std::vector<std::pair<Words, std::string>> mistakes{
      {{}, "--threshold"},
      {{"--threshold", "-1"}, "zero or more"},
      {{"--threshold", "nan"}, "finite"},
      {{"--threshold", "1", "--method", "fast"}, "mi-adapt"},
      {{"--threshold", "1", "--method", "inlj", "--work-sharing", "self"}, "merged index"},
      {{"--threshold", "1", "--method", "auto", "--bridge"}, "auto"},
      {{"--min-similarity", "0.5", "--metric", "l2"}, "cosine"}};
  for (auto [words, reason] : mistakes) {
    words.insert(words.begin(), {"join", "--data", points_});
    const Outcome outcome = run_cli(words);
    EXPECT_EQ(outcome.status, 2) << reason;
    EXPECT_THAT(outcome.err, HasSubstr(reason));
  }
  EXPECT_EQ(run_cli({"jion"}).status, 2);
  EXPECT_EQ(run_cli({"join", "--data", folder_ / "absent.npy", "--threshold", "1"}).status, 1);
  EXPECT_EQ(run_cli({"trace", "--data", points_, "--threshold", "1", "--query", "3"}).status, 1);
}

TEST_F(JoinCommand, AFixedMethodOnOodQueriesGetsAWarning) {
  EXPECT_THAT(run_cli({"join", "--sample", "modalities", "--method", "sws"}).err,
              HasSubstr("out of distribution"));
}

TEST_F(JoinCommand, ATracesMatchesAreTheJoinsPairs) {
  const auto pairs = run_cli({"join", "--sample", "clusters", "--method", "sws"}).lines();
  const std::string query = pairs.back().substr(0, pairs.back().find(','));
  std::ptrdiff_t matches = 0;
  for (const std::string& line :
       run_cli({"trace", "--sample", "clusters", "--method", "sws", "--query", query}).lines()) {
    const auto event = nlohmann::json::parse(line);
    if (event.at("event") != "match") continue;
    ++matches;
    EXPECT_THAT(pairs,
                testing::Contains(testing::StartsWith(query + "," + event.at("row").dump() + ",")));
  }
  EXPECT_EQ(matches, std::ranges::count_if(
                         pairs, [&](const auto& pair) { return pair.starts_with(query + ","); }));
}

/// 20,000 rows that all match are 200 million pairs, or 1.6 GB if they were held.
std::string everything_matches(const TempFolder& folder) {
  std::string rows;
  for (int row = 0; row < 20'000; ++row) rows += std::to_string(row) + ",0.5\n";
  return cli_command() + " join --threads 1 --threshold 1e9 --data " +
         folder.write("line.csv", rows).string();
}

TEST_F(JoinCommand, AHugeResultStreamsInBoundedMemory) {
  for (const std::string method : {"exact", "hws"}) {
    const Outcome outcome = run_shell("ulimit -v 1200000; " + everything_matches(folder_) +
                                      " --method " + method + " | head -n 30001 | tail -n 1");
    EXPECT_EQ(outcome.out, "1,10002,10001\n") << outcome.err;
  }
}

TEST_F(JoinCommand, AnInterruptIsStatus130AndLeavesTheEarlierFile) {
  const std::string output = folder_.write("pairs.csv", "earlier");
  const Outcome outcome = run_shell("timeout --preserve-status -s INT 1 " +
                                    everything_matches(folder_) + " --output " + output);
  EXPECT_EQ(outcome.status, 130);
  EXPECT_EQ(read_text(output), "earlier");
}

TEST_F(JoinCommand, MeetsTheReferenceOnFashionMnist) {
  const Words bridge{"mi-adapt", "--bridge"};
  expect_references({"--sample", "fashion-mnist", "--threshold", "500"}, 1292,
                    {{{"inlj"}, 0.951, 318},
                     {{"hws"}, 0.956, 304},
                     {{"sws"}, 0.952, 180},
                     {{"mi"}, 0.979, 14},
                     {{"mi-adapt"}, 0.979, 14},
                     {bridge, 1, 91},
                     {{"inlj-hybrid"}, 1, 372},
                     {{"nnmap"}, 0.94, 1.5}});
  expect_references({"--sample", "fashion-mnist", "--threshold", "1000"}, 556'970,
                    {{{"inlj"}, 0.996, 511},
                     {{"hws"}, 0.998, 419},
                     {{"sws"}, 0.997, 378},
                     {{"mi"}, 0.997, 281},
                     {{"mi-adapt"}, 0.997, 284},
                     {bridge, 1, 429},
                     {{"inlj-hybrid"}, 1, 1278}});
}

TEST_F(JoinCommand, MeetsTheReferenceOnInvertedImages) {
  expect_references({"--sample", "fashion-inverted", "--threshold", "3330"}, 9815,
                    {{{"inlj"}, 0.951, 201},
                     {{"sws"}, 0.939, 58},
                     {{"mi"}, 0.728, 24},
                     {{"mi-adapt"}, 0.741, 81},
                     {{"mi-adapt", "--bridge"}, 1, 1432},
                     {{"inlj-hybrid"}, 0.998, 818},
                     {{"nnmap"}, 1, 652}});
}

TEST_F(JoinCommand, MeetsTheReferenceOnClip) {
  const auto captions = public_data("clip_captions.npy");
  const auto images = public_data("clip_images.npy");
  if (!captions || !images) GTEST_SKIP() << "needs the CLIP pair in $JOINSCOPE_TEST_DATA";
  expect_references({"--queries", *captions, "--data", *images, "--threshold", "1.19"}, 3076,
                    {{{"inlj"}, 0.88, 97},
                     {{"sws"}, 0.871, 69},
                     {{"mi"}, 0.61, 35},
                     {{"mi-adapt"}, 0.69, 301},
                     {{"mi-adapt", "--bridge"}, 1, 998},
                     {{"inlj-hybrid"}, 0.998, 449},
                     {{"nnmap"}, 1, 427}});
}

}  // namespace
}  // namespace joinscope::test
