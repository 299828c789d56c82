#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>

#include "core/io/arrays/npy.hpp"
#include "core/support/random.hpp"
#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using ::testing::HasSubstr;

std::string data_file(const std::string& name) {
  return test_file("data/" + name);
}

TEST(StoreCommands, PairsHaveTheirTextsAndKeysAlsoAfterASave) {
  const TempFolder folder;
  const std::string project = folder / "a.joinscope";
  const Outcome direct = run_cli(
      {"join", "--data", data_file("formats/langchain"), "--threshold", "2", "--method", "exact"});
  ASSERT_EQ(direct.status, 0) << direct.err;
  EXPECT_EQ(direct.lines().at(0), "query,data,distance,query_name,data_name,query_key,data_key");
  EXPECT_THAT(direct.out, HasSubstr("1,4,0.5,<b>x</b>,café,key1,key4\n"));
  run_cli({"save", "--data", data_file("formats/langchain"), "--threshold", "2", "--method",
           "exact", "--output", project});
  EXPECT_EQ(run_cli({"join", "--project", project}).out, direct.out);
  EXPECT_EQ(run_cli({"groups", "--project", project}).lines().at(0),
            "group,size,row,name,label,key");
}

TEST(StoreCommands, InfoTakesEveryInputFlag) {
  const Outcome outcome =
      run_cli({"info", data_file("stores/chroma"), "--data-collection", "saved", "--no-cache",
               "--threads", "1", "--metric", "cosine", "--normalize", "--index", "hnsw",
               "--queries", data_file("formats/faiss/SQ8.faiss")});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const auto info = nlohmann::json::parse(outcome.out);
  EXPECT_EQ(info["collection"], "saved");
  EXPECT_EQ(info["collections"].size(), 5U);
  EXPECT_EQ(info["metric"], "cosine");
  EXPECT_EQ(info["queries"]["approximate"], true);
  EXPECT_THAT(run_cli({"info", "--data", data_file("formats/f4.npy"), "--metadata",
                       data_file("formats/names.npy")})
                  .out,
              HasSubstr("\"names\":true"));
  EXPECT_THAT(run_cli({"info", "--sample", "clusters"}).out, HasSubstr("\"rows\":"));
  EXPECT_EQ(run_cli({"info"}).status, 2);
}

TEST(StoreCommands, InfoListsEachColumnAndWhatWasLeftOut) {
  const auto info = nlohmann::json::parse(run_cli({"info", data_file("current/chunks.npz")}).out);
  EXPECT_EQ(info["columns"],
            nlohmann::json::parse(R"([{"name":"chunks","type":"text","roles":["name"]},
                                                       {"name":"day","type":"date","roles":[]}])"));
  EXPECT_EQ(info["left_out"][0]["name"], "model");
}

TEST(StoreCommands, ARowWithoutAVectorIsInNoResultAndTheOthersKeepTheirNumbers) {
  const TempFolder folder;
  const std::string table = folder.write("a.csv", "name,v\na,\nb,[0 0]\nc,\nd,[0 0.25]\ne,[5 5]\n");
  const auto run = [&](std::vector<std::string> words) {
    words.insert(words.end(), {"--data", table, "--threshold", "1", "--skip-empty"});
    return run_cli(words);
  };
  for (const char* method : {"auto", "exact", "inlj", "mi-adapt", "nnmap", "partition"}) {
    EXPECT_EQ(run({"join", "--method", method}).out,
              "query,data,distance,query_name,data_name\n1,3,0.25,b,d\n")
        << method;
  }
  const Outcome cleaned = run({"dedup"});
  EXPECT_EQ(cleaned.out, "row,keep,kept_row,distance\n1,1,1,0\n3,0,1,0.25\n4,1,4,0\n");
  EXPECT_THAT(cleaned.err, HasSubstr("2 of its 5 rows have no vector"));
}

TEST(StoreCommands, LabelsOfSixtyFourBitsStayPositive) {
  const TempFolder folder;
  const std::string index = data_file("formats/hnswlib_l2_hashed.bin");
  const std::string project = folder / "a.joinscope";
  const std::string high = "9223372036854775867";
  run_cli({"save", "--data", index, "--threshold", "1.5", "--method", "inlj", "--output", project});
  for (const std::vector<std::string>& words : std::vector<std::vector<std::string>>{
           {"join", "--data", index, "--threshold", "1.5", "--method", "exact"},
           {"join", "--project", project},
           {"groups", "--project", project},
           {"trace", "--project", project, "--query", high},
           {"explain", "--project", project, "--query", high}}) {
    const Outcome outcome = run_cli(words);
    EXPECT_THAT(outcome.out, HasSubstr(high)) << words[0] << outcome.err;
    EXPECT_THAT(outcome.out, ::testing::Not(HasSubstr("-92233"))) << words[0];
  }
  const std::string rows = "9223372036854775807-" + high;
  EXPECT_EQ(run_cli({"join", "--project", project, "--method", "exact", "--threshold", "1e3",
                     "--data-rows", rows, "--query-rows", rows})
                .lines()
                .size(),
            1U + 61 * 60 / 2);
  run_cli({"join", "--project", project, "--output", folder / "pairs.npz"});
  EXPECT_THAT(read_text(folder / "pairs.npz"), HasSubstr("'<u8'"));
}

TEST(StoreCommands, AnIdPastTheSignedRangeNamesItsOwnQuery) {
  const auto trace = [](const char* id) {
    return run_cli({"trace", "--data", data_file("formats/hnswlib_l2_hashed.bin"), "--threshold",
                    "1.5", "--method", "inlj", "--query", id});
  };
  const Outcome first = trace("9223372036854775808");
  ASSERT_EQ(first.status, 0) << first.err;
  // A number that is cut to fit a signed type would name the row before.
  EXPECT_NE(first.out, trace("9223372036854775807").out);
  EXPECT_NE(first.out, trace("9223372036854775809").out);
  EXPECT_THAT(trace("18446744073709551615").err, HasSubstr("there is no query"));
}

TEST(StoreCommands, NoResultReplacesAFileOfTheStoreThatIsRead) {
  const TempFolder folder;
  const auto status = [&](const std::string& input, const char* flag, const std::string& output) {
    return run_cli({"join", "--data", folder / input, "--threshold", "1", "--method", "exact", flag,
                    folder / output})
        .status;
  };
  for (const char* store : {"llamaindex", "shards"})
    std::filesystem::copy(data_file("formats/") + store, folder / store);
  const std::string texts = read_text(folder / "llamaindex/docstore.json");
  for (const char* input : {"llamaindex", "llamaindex/default__vector_store.json"})
    EXPECT_EQ(status(input, "--report", "llamaindex/docstore.json"), 2) << input;
  EXPECT_EQ(read_text(folder / "llamaindex/docstore.json"), texts);
  EXPECT_EQ(status("shards", "--report", "shards/part_2.npy"), 2);
  std::filesystem::create_directory(folder / "tables");
  folder.write("tables/a.csv", "1.5,2\n3,4\n");
  EXPECT_EQ(status("tables", "--output", "tables/a.csv"), 2);
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(status("shards", "--output", "shards/pairs.csv"), 0);
    EXPECT_EQ(status("llamaindex", "--report", "llamaindex/report.json"), 0);
  }
}

TEST(StoreCommands, OtherMetricsGetAdviceThatFitsThem) {
  EXPECT_THAT(run_cli({"join", "--data", data_file("formats/f4.npy"), "--threshold", "1",
                       "--metric", "hamming"})
                  .err,
              HasSubstr("packbits"));

  EXPECT_EQ(run_cli({"join", "--data", data_file("formats/flat_ip.faiss"), "--threshold", "1",
                     "--metric", "l2"})
                .status,
            0);
}

TEST(StoreCommands, BombsAreRefusedUnderACapOnMemory) {
  const TempFolder folder;
  const auto refusal = [&](const std::string& name, const std::string& writer) {
    const std::string file = "'" + (folder / name).string() + "'";
    run_shell(writer + " | gzip -1 >" + file);
    const Outcome outcome =
        run_shell("ulimit -v 700000; OMP_NUM_THREADS=1 " + cli_command() + " info " + file);
    EXPECT_EQ(outcome.status, 1) << name;
    return outcome.err;
  };
  EXPECT_THAT(refusal("a.json.gz", "(printf '['; yes '{},' | head -c 200000000)"),
              HasSubstr("MiB of memory"));
  EXPECT_THAT(
      refusal("a.pkl.gz", "(printf '\\200\\004'; yes ']' | tr -d '\\n' | head -c 50000000)"),
      HasSubstr("MiB of memory"));
  EXPECT_THAT(refusal("a.parquet.gz", "(printf PAR1; head -c 600000000 /dev/zero)"),
              HasSubstr("MiB of memory"));
}

using RowPairs = std::set<std::pair<int, int>>;

TEST(StoreCommands, DoublesFarFromTheOriginGiveThePairsOfFloat64) {
  constexpr int kRows = 600;
  Random random(1);
  std::vector<double> metres(2UL * kRows);
  for (std::size_t i = 0; i < metres.size(); ++i) {
    metres[i] =
        static_cast<double>(random.below(1'000'000'007)) / 1e7 + (i % 2 == 0 ? 690'000 : 5'400'000);
  }
  const auto apart = [&](int a, int b) {
    return std::hypot(metres[2 * a] - metres[2 * b], metres[2 * a + 1] - metres[2 * b + 1]);
  };
  RowPairs expected;
  for (int a = 0; a < kRows; ++a) {
    for (int b = a + 1; b < kRows; ++b) {
      if (apart(a, b) < 2) expected.emplace(a, b);
    }
  }
  const TempFolder folder;
  const std::vector<std::uint64_t> axes{kRows, 2};
  const std::string file = folder.write(
      "a.npy", npy_header(Scalar::kFloat64, axes) +
                   std::string(reinterpret_cast<const char*>(metres.data()), 8 * metres.size()));
  const std::string project = folder / "a.joinscope";
  run_cli({"save", "--data", file, "--threshold", "2", "--method", "exact", "--output", project});
  const auto pairs_of = [&](const char* flag, const std::string& input, const char* method) {
    RowPairs pairs;
    const std::vector<std::string> lines =
        run_cli({"join", flag, input, "--threshold", "2", "--method", method}).lines();
    for (std::size_t i = 1; i < lines.size(); ++i) {
      const auto cells = nlohmann::json::parse("[" + lines[i] + "]");
      EXPECT_NEAR(cells[2].get<double>(), apart(cells[0], cells[1]), 1e-6);
      pairs.emplace(cells[0], cells[1]);
    }
    return pairs;
  };
  ASSERT_GT(expected.size(), 100U);
  EXPECT_EQ(pairs_of("--data", file, "exact"), expected);
  EXPECT_EQ(pairs_of("--project", project, "exact"), expected);
  for (const char* method : {"inlj", "sws", "mi-adapt", "nnmap"}) {
    const RowPairs found = pairs_of("--data", file, method);
    EXPECT_TRUE(std::ranges::includes(expected, found)) << method;
    EXPECT_GT(10 * found.size(), 9 * expected.size()) << method;
  }
}

}  // namespace
}  // namespace joinscope::test
