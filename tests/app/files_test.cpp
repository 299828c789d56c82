#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/api/run.hpp"
#include "core/io/arrays/npy.hpp"
#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using ::testing::HasSubstr;

std::string format_file(const std::string& name) {
  return test_file("data/formats/" + name).string();
}

nlohmann::json info_of(const std::string& file) {
  const Outcome outcome = run_cli({"info", file});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return nlohmann::json::parse(outcome.out);
}

TEST(FileCommands, InfoSaysWhatWasUnderstood) {
  const nlohmann::json table = info_of(format_file("named_german.csv"));
  EXPECT_EQ(table["rows"], 12);
  EXPECT_EQ(table["dimension"], 4);
  EXPECT_EQ(table["element_type"], "float32");
  EXPECT_EQ(table["format"], "csv");
  EXPECT_EQ(table["decimal"], "comma");
  EXPECT_EQ(info_of(format_file("nsg.faiss"))["graph"]["unreachable"], 0);
  EXPECT_EQ(info_of(test_file("data/version1.joinscope"))["step"], 5);
  const Outcome refused = run_cli({"info", format_file("objects.npy")});
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.err, HasSubstr("objects.npy"));
  EXPECT_EQ(run_cli({"info", format_file("f4.npy"), "--format", "nonsense"}).status, 2);
}

TEST(FileCommands, ResultsNeverReplaceAnInput) {
  const TempFolder folder;
  const std::string data = folder.write("data.csv", "1,1\n2,1\n3,1\n");
  const std::string same = (std::filesystem::path(data).parent_path() / "./data.csv").string();
  for (const char* flag : {"--output", "--report"}) {
    const Outcome join = run_cli({"join", "--data", data, "--threshold", "2", flag, same});
    EXPECT_EQ(join.status, 2);
    EXPECT_THAT(join.err, HasSubstr("which --data reads"));
    EXPECT_EQ(info_of(data)["rows"], 3);
  }
  const std::string project = data + ".joinscope";
  EXPECT_EQ(run_cli({"save", "--data", data, "--threshold", "2", "--output", project}).status, 0);
  EXPECT_EQ(run_cli({"save", "--project", project, "--output", project}).status, 0);
  EXPECT_EQ(run_cli({"join", "--project", project, "--report", project}).status, 2);
}

TEST(FileCommands, TheImportedGraphIsWalkedAndItsUnreachableNodeReported) {
  const TempFolder folder;
  // Nodes 0 and 1 link to each other, and none links to node 2.
  const std::vector<std::uint32_t> words{1, 0, 1, 1, 1, 0, 1, 0};
  const std::vector<std::string> inputs{
      "--data",       folder.write("data.csv", "1,1\n2,1\n3,1\n"),
      "--data-graph", folder.write("a.nsg", {reinterpret_cast<const char*>(words.data()), 32}),
      "--queries",    folder.write("query.csv", "2,1\n"),
      "--threshold",  "2",
      "--method",     "inlj"};
  const auto run = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), inputs.begin(), inputs.end());
    return run_cli(arguments);
  };
  const Outcome join = run({"join"});
  EXPECT_EQ(join.out, "query,data,distance\n0,0,1\n0,1,0\n");
  EXPECT_THAT(join.err, ::testing::ContainsRegex("1 of the graph's 3 nodes is unreachable.*row 2"));
  const auto explained = nlohmann::json::parse(run({"explain", "--query", "0"}).out);
  EXPECT_EQ(explained["missed"][0]["row"], 2);
}

TEST(FileCommands, ResultsAndTracesShowAnIndexsOwnIds) {
  const std::string inputs = " --data " + shell_word(format_file("hnsw_ids.faiss")) +
                             " --queries " + shell_word(format_file("points.npy")) +
                             " --threshold 0.001 --method inlj";
  EXPECT_THAT(run_shell(cli_command() + " join" + inputs).out, HasSubstr("\n0,1000,0\n1,1185,0\n"));
  EXPECT_THAT(run_shell(cli_command() + " trace --query 1" + inputs).out,
              HasSubstr(R"("event":"match","set":"data","row":1185)"));
}

TEST(FileCommands, NamesFromASideFileShowInThePairsAsText) {
  const TempFolder folder;
  EXPECT_EQ(run_cli({"join", "--data", folder.write("a.csv", "0,0\n3,4\n"), "--data-metadata",
                     folder.write("side.csv", "name,label\n=1+1,<b>x</b>\n\"a,\n\"\"b\",y\n"),
                     "--threshold", "6", "--with-labels"})
                .out,
            "query,data,distance,query_name,data_name,query_label,data_label\n"
            "0,1,5,'=1+1,\"a,\n\"\"b\",<b>x</b>,y\n");
}

TEST(FileCommands, BadInputIsStatusOneAndNamesTheFile) {
  const TempFolder folder;
  const std::string sound = folder.write("sound.csv", "1,2\n");
  const std::string no_rows = npy_header(Scalar::kFloat32, std::vector<std::uint64_t>{0, 2});
  for (const auto& [bytes, cause] :
       std::vector<std::pair<std::string, std::string>>{{"1,2\n3,nan\n", "row 1, column 1 is NaN"},
                                                        {"1,2,3\n", "dimensions differ"},
                                                        {"", "empty"},
                                                        {no_rows, "empty"}}) {
    const std::string bad = folder.write("faulty", bytes);
    for (const auto& [data, queries] : {std::pair(bad, sound), {sound, bad}}) {
      const Outcome outcome =
          run_cli({"join", "--data", data, "--queries", queries, "--threshold", "1"});
      EXPECT_EQ(outcome.status, 1) << cause;
      EXPECT_THAT(outcome.err, ::testing::AllOf(HasSubstr("faulty"), HasSubstr(cause)));
      EXPECT_EQ(outcome.out, "");
    }
  }
}

TEST(FileCommands, EveryCommandThatReadsAFileTellsOfItsDoubts) {
  const TempFolder folder;
  const std::string doubtful = folder.write("old.csv", "caf\xE9,1,2\nb,3,4\n");
  const std::string sound = folder.write("sound.csv", "a,1,2\n");
  for (const std::vector<std::string>& words : std::vector<std::vector<std::string>>{
           {"info", doubtful},
           {"advise", "--data", doubtful},
           {"health", "--data", doubtful},
           {"sets", "add", "more", doubtful, "--data", sound, "--save", folder / "p.joinscope"}}) {
    EXPECT_THAT(run_cli(words).err, HasSubstr("read as Windows-1252")) << words.front();
  }
}

TEST(FileCommands, ASavedProjectJoinsToTheSamePairs) {
  const TempFolder folder;
  const std::string project = folder / "größe 日本.joinscope";
  const std::string job =
      " --data " + shell_word(format_file("points.npy")) + " --threshold 0.7 --method mi";
  const Outcome direct = run_shell(cli_command() + " join" + job);
  ASSERT_GT(direct.lines().size(), 20U);
  ASSERT_EQ(
      run_shell(cli_command() + " save --query 4 --step 6 --output " + shell_word(project) + job)
          .status,
      0);
  EXPECT_EQ(run_cli({"join", "--project", project}).out, direct.out);
  // Saving over itself keeps what was not changed.
  ASSERT_EQ(run_cli({"save", "--project", project, "--output", project}).status, 0);
  EXPECT_EQ(info_of(project)["step"], 6);
  EXPECT_EQ(run_cli({"join", "--project", project, "--metric", "cosine"}).status, 2);
}

TEST(FileCommands, AGermanLocaleChangesNothing) {
  const TempFolder folder;
  if (run_shell("localedef -i de_DE -f UTF-8 " + shell_word((folder / "de_DE.UTF-8").string()))
          .status != 0) {
    GTEST_SKIP() << "the locales package is not installed";
  }
  const std::string german =
      "LOCPATH=" + shell_word(folder.path().string()) + " LC_ALL=de_DE.UTF-8 ";
  ASSERT_EQ(run_shell("env " + german + "locale decimal_point").out, ",\n");
  const std::string join =
      cli_command() + " join --threshold 2.5 --data " + shell_word(format_file("named.csv"));
  const std::string usual = run_shell(join).out;
  EXPECT_THAT(usual, ::testing::ContainsRegex(",[0-9]\\.[0-9]"));
  EXPECT_EQ(run_shell("env " + german + join).out, usual);
}

TEST(FileCommands, CopyAsCommandGivesALineThatRuns) {
  const TempFolder folder;
  const OpenRequest request{
      .data = {folder.write("it's $HOME.csv", "0,1,2\n0,1,3\n9,0,0\n"), {.header = "no"}},
      .metric = Metric::kCosine,
      .no_cache = true};
  Document document = open({.inputs = request});
  document.ask(document.spec.with(find_preset("mi").config).at(0.1));
  const std::string line = as_command(request_of(document, task::Join()).value());
  const Outcome outcome = run_shell(cli_command() + line.substr(line.find(' ')));
  EXPECT_THAT(outcome.lines(),
              ::testing::ElementsAre("query,data,distance", ::testing::StartsWith("0,1,0.0100")))
      << line << outcome.err;
}

TEST(FileCommands, Groups) {
  const TempFolder folder;
  const std::string data = folder.write("a.csv", "a,1,1\nb,9,9\nc,1,2\nd,1,3\n");
  EXPECT_EQ(run_cli({"groups", "--data", data, "--threshold", "1.5"}).out,
            "group,size,row,name\n0,3,0,a\n0,3,2,c\n0,3,3,d\n");
  EXPECT_EQ(run_cli({"groups", "--data", data, "--queries", data, "--threshold", "1"}).status, 2);
}

TEST(FileCommands, TheCacheIsCappedAndCleared) {
  const TempFolder folder;
  const auto bytes_after = [&](const std::string& cap) {
    run_cli({"join", "--sample", "clusters", "--method", "inlj", "--index", "hnsw", "--cache-dir",
             folder.path(), "--cache-cap", cap});
    return nlohmann::json::parse(run_cli({"cache", "--cache-dir", folder.path()}).out)["bytes"]
        .get<int>();
  };
  EXPECT_LE(bytes_after("1kB"), 1000);
  EXPECT_GT(bytes_after("1GiB"), 1000);
  EXPECT_THAT(run_cli({"cache", "--clear", "--cache-dir", folder.path()}).out,
              HasSubstr("\"bytes\":0"));
}

}  // namespace
}  // namespace joinscope::test
