#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <iterator>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using ::testing::HasSubstr;

class Libraries : public ::testing::Test {
 protected:
  void SetUp() override {
    if (run_shell("/usr/bin/python3 -c 'import faiss, hnswlib'").status != 0)
      GTEST_SKIP() << "Debian's python3-faiss and python3-hnswlib are not installed";
  }

  Outcome here(const std::string& command) const {
    Outcome outcome = run_shell("cd '" + folder_.path().string() + "' && " + command);
    EXPECT_EQ(outcome.status, 0) << command << '\n' << outcome.err;
    return outcome;
  }
  Outcome cli(const std::string& arguments) const { return here(cli_command() + " " + arguments); }
  void ask(const std::string& library) const {
    here("/usr/bin/python3 '" + test_file("data/ask_libraries.py").string() + "' " + library);
  }

  /// At least this share of each case's queries get the library's rows, in its order.
  void expect_same_answers(const std::string& library, double least) const {
    ask(library);
    std::istringstream cases(read_text(folder_ / "cases.txt"));
    for (std::string name, flags; cases >> name && std::getline(cases, flags);) {
      std::map<long, std::vector<long>> ours;
      std::istringstream lines(cli("knn --queries queries.npy" + flags).out);
      std::string line;
      std::getline(lines, line);
      EXPECT_EQ(line, "query,rank,data,distance");
      for (long query = 0, rank = 0, row = 0;
           std::getline(lines, line) &&
           std::sscanf(line.c_str(), "%ld,%ld,%ld", &query, &rank, &row) == 3;)
        ours[query].push_back(row);
      std::istringstream answers(read_text(folder_ / name));
      double same = 0;
      for (long query = 0; std::getline(answers, line); ++query) {
        std::istringstream labels(line);
        std::vector<long> theirs(std::istream_iterator<long>(labels), {});
        std::erase(theirs, -1);
        same += theirs == ours[query] ? 1 : 0;
      }
      EXPECT_GE(same / 2000, least) << flags;
    }
  }

  TempFolder folder_;
};

// Two rows whose distances differ by a rounding error may change places.
TEST_F(Libraries, HnswlibIsReplayedRowForRow) {
  expect_same_answers("hnswlib", 0.995);
}
TEST_F(Libraries, FaissProbesTheSameCells) {
  expect_same_answers("ivf", 0.995);
}
TEST_F(Libraries, FaissHnswIsReplayedRowForRow) {
  expect_same_answers("hnsw", 0.995);
}

TEST_F(Libraries, EveryFixFindsItsRowAndOneLessDoesNot) {
  ask("hnswlib");
  const std::string search = "--data l2.bin --queries queries.npy -k 10 ";
  std::size_t fixes = 0;
  for (int query = 0; query < 3; ++query) {
    const auto rows_at = [&](long ef) {
      return nlohmann::json::parse(
          cli(fmt::format("explain {} --query {} --ef {}", search, query, ef)).out);
    };
    const nlohmann::json explained = rows_at(10);
    for (const nlohmann::json& miss : explained["missed"]) {
      if (miss["fix"][0] != "--ef" || ++fixes > 3) continue;
      const long ef = std::stol(miss["fix"][1].get<std::string>());
      EXPECT_THAT(rows_at(ef)["found"], ::testing::Contains(miss["row"]));
      EXPECT_THAT(rows_at(ef - 1)["found"], ::testing::Not(::testing::Contains(miss["row"])));
    }
  }
  EXPECT_GT(fixes, 0);
}

TEST_F(Libraries, TheAuditNamesTheEfThatKnnNeedsAndAProjectKeepsTheRule) {
  ask("hnswlib");
  const std::string search =
      "--data cosine.bin --metric cosine --queries queries.npy -k 10 --target-recall 0.9 ";
  const nlohmann::json audit = nlohmann::json::parse(cli("audit " + search).out);
  EXPECT_LT(audit["recall"], 0.9);
  EXPECT_THAT(audit["findings"][0].get<std::string>(),
              HasSubstr(fmt::format("index.set_ef({})", audit["least_ef"].get<int>())));
  cli("knn " + search + "--recall --report report.json");
  const nlohmann::json report = nlohmann::json::parse(read_text(folder_ / "report.json"));
  EXPECT_EQ(report["ef"], audit["least_ef"]);
  EXPECT_GE(report["recall"], 0.9);
  EXPECT_THAT(nlohmann::json::parse(cli("audit --data ip.bin --metric l2").out)["findings"][0]
                  .get<std::string>(),
              ::testing::AllOf(HasSubstr("chosen by the metric ip"), HasSubstr(R"(Index("l2", )")));
  const nlohmann::json thinned = nlohmann::json::parse(cli("audit --data l2.bin").out);
  EXPECT_EQ(thinned["deleted"], 800);
  EXPECT_THAT(thinned["findings"].dump(), HasSubstr("hnswlib.Index(index.space, dim)"))
      << "the metric was only assumed";

  ask("ivf");
  cli("save --data 0.faiss --queries queries.npy --threshold 1 --method exact --output "
      "saved.joinscope");
  EXPECT_EQ(cli("knn --project saved.joinscope -k 3 --nprobe 2").out,
            cli("knn --data 0.faiss --queries queries.npy -k 3").out);
}

TEST(AuditCommand, AHealthyIndexGetsACleanBillAndFaultyRowsDoNot) {
  const TempFolder folder;
  std::string rows;
  for (int row = 0; row < 400; ++row)
    rows += fmt::format("{},{}\n", std::cos(row / 64.0), std::sin(row / 64.0));
  const auto audit = [&](const std::string& text) {
    return nlohmann::json::parse(
        run_cli({"audit", "--data", folder.write("rows.csv", text), "--index", "hnsw"}).out);
  };
  EXPECT_THAT(audit(rows)["findings"], ::testing::IsEmpty());
  for (int copy = 0; copy < 30; ++copy) rows += "0.6,0.8\n";
  const nlohmann::json faulty = audit(rows + "0,0\n3,3\n");
  EXPECT_EQ(faulty["copies"], 29);
  EXPECT_THAT(
      faulty["findings"].get<std::vector<std::string>>(),
      ::testing::ElementsAre(HasSubstr("Copies"), HasSubstr("Zero"), HasSubstr("not normalised")));
}

TEST(KnnCommand, ChromaIsSearchedAtItsOwnEfAndALeastProductIsAThreshold) {
  const Outcome chroma = run_cli(
      {"knn", "--data", test_file("data/stores/chroma"), "--collection", "changed", "-k", "3"});
  EXPECT_THAT(chroma.err, HasSubstr("hnswlib, ef 100"));
  const TempFolder folder;
  const Outcome pairs = run_cli(
      {"join", "--data", folder.write("rows.csv", "1,0\n3,0\n2,2\n"), "--min-product", "3"});
  EXPECT_EQ(pairs.out, "query,data,distance\n0,1,-2\n1,2,-5\n");
}

}  // namespace

}  // namespace joinscope::test
