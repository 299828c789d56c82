#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class DedupCommand : public testing::Test {
 protected:
  [[nodiscard]] Outcome run(const std::string& command, std::vector<std::string> flags) const {
    flags.insert(flags.begin(), {command, "--data", data_, "--threshold", "1.5"});
    return run_cli(flags);
  }
  [[nodiscard]] std::string write_set(const std::string& name, const VectorSet& set) const {
    std::string text;
    for (std::size_t count = 0; const float value : set.floats())
      text += std::to_string(value) + (++count % set.dimension() == 0 ? "\n" : ",");
    return folder_.write(name, text);
  }

  TempFolder folder_;
  std::string data_ = folder_.write(
      "d.csv",
      "name,label,x,y\n=a,p,0.5,0\nbbb,p,1.5,0\nc,q,2.5,0\ndd,q,3.5,0\ne,q,4.5,0\nf,q,20,0\n");
};

TEST_F(DedupCommand, WritesALineForEachRowAndACleanSetThatOpensAgain) {
  const std::string kept = folder_ / "clean.npy";
  EXPECT_EQ(run("dedup", {"--kept", kept}).out,
            "row,keep,kept_row,distance\n0,1,0,0\n1,0,0,1\n2,1,2,0\n3,0,2,1\n4,1,4,0\n5,1,5,0\n");
  EXPECT_EQ(run_cli({"join", "--data", kept, "--threshold", "2.5"}).out,
            "query,data,distance,query_name,data_name\n0,1,2,'=a,c\n1,2,2,c,e\n");
  EXPECT_EQ(run("dedup", {"--keep", "longest", "--kept", folder_ / "list.csv"}).status, 0);
  EXPECT_EQ(read_text(folder_ / "list.csv"), "row,name,label\n1,bbb,p\n3,dd,q\n5,f,q\n");
  EXPECT_EQ(run("dedup", {"--kept", data_}).status, 2);
}

TEST_F(DedupCommand, WithQueriesReportsLeakageByLabel) {
  const std::string queries =
      folder_.write("q.csv", "name,label,x,y\nu,test,10,0\nv,test,19.5,0\nw,dev,50,0\n");
  EXPECT_EQ(run("dedup", {"--queries", queries, "--report", folder_ / "r.json"}).out,
            "row,keep,kept_row,distance\n0,1,0,0\n1,0,5,0.5\n2,1,2,0\n");
  EXPECT_EQ(nlohmann::json::parse(read_text(folder_ / "r.json"))["labels"][0],
            nlohmann::json::parse(R"({"label":"test","rows":2,"dropped":1})"));
}

TEST_F(DedupCommand, TheReportsCommandRepeatsIt) {
  const Outcome first = run("dedup", {"--keep", "central", "--no-cache", "--data-rows", "0-4",
                                      "--report", folder_ / "r.html"});
  const std::string page = read_text(folder_ / "r.html");
  const std::size_t begin = page.find("joinscope-cli dedup") + std::string("joinscope-cli").size();
  EXPECT_EQ(run_shell(cli_command() + page.substr(begin, page.find("</pre>") - begin)).out,
            first.out);
  EXPECT_THAT(first.out, HasSubstr("\n1,1,1,0\n"));
}

TEST_F(DedupCommand, GroupsWarnsOfAChain) {
  EXPECT_THAT(run("groups", {}).err, HasSubstr("warning: a group is a chain"));
  EXPECT_THAT(run("groups", {"--threshold", "5"}).err, Not(HasSubstr("chain")));
}

TEST_F(DedupCommand, AFixedMethodWarnsWithItsEstimateUnderTheTarget) {
  const Workload gap = make_workload(clustered(60, 16, 2, 2), clustered(300, 16, 1));
  data_ = write_set("data.csv", *gap.data);
  std::vector<std::string> flags{"--queries",   write_set("q.csv", *gap.queries),
                                 "--threshold", std::to_string(threshold_for(gap, 4)),
                                 "--method",    "mi"};
  for (const char* command : {"join", "dedup"})
    EXPECT_THAT(run(command, flags).err, HasSubstr("under the target of 0.99"));
  flags.insert(flags.end(), {"--target-recall", "0", "--report", folder_ / "r.json"});
  EXPECT_THAT(run("join", flags).err, Not(HasSubstr("under the target")));
  const auto estimate = nlohmann::json::parse(read_text(folder_ / "r.json"))["estimated_recall"];
  flags.emplace_back("--recall");
  ASSERT_EQ(run("join", flags).status, 0);
  EXPECT_EQ(nlohmann::json::parse(read_text(folder_ / "r.json"))["recall"], estimate);
}

}  // namespace

}  // namespace joinscope::test
