#include <sys/resource.h>

#include <csignal>

#include "core/io/bytes/text.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/io/trees/python_objects.hpp"
#include "core/io/write/pair_writer.hpp"
#include "core/io/write/record_writer.hpp"
#include "core/io/write/row_writers.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

class Writers : public ReadingTest {
 protected:
  static SetInfo described(ColumnRole role, const std::vector<std::string>& texts,
                           std::vector<std::int64_t> ids = {}) {
    SetInfo info{.ids = std::move(ids)};
    info.columns.set_texts(role, texts);
    return info;
  }
  static Workload self_join(SetInfo info, std::size_t rows = 3) {
    return make_workload(nullptr, share(set_of(Rows(rows, {1}))->with_info(std::move(info))));
  }
  static PairTable table(const std::vector<std::vector<Match>>& lists) {
    PairTable pairs;
    for (const auto& list : lists) {
      pairs.matches.insert(pairs.matches.end(), list.begin(), list.end());
      pairs.offsets.push_back(pairs.size());
    }
    return pairs;
  }
  std::string two_runs(const std::string& name, const Workload& workload, bool labels = false) {
    const auto writer = open_pair_writer(folder_ / name, workload, Within{}, labels);
    writer->write(table({{{1, 0.1F}, {2, 5}}, {}, {}}));
    writer->write(table({{}, {{2, 0}}, {}}));
    EXPECT_FALSE(std::filesystem::exists(folder_ / name));
    writer->commit();
    return read_text(folder_ / name);
  }
  [[nodiscard]] std::ptrdiff_t files_in_folder() const {
    return std::distance(std::filesystem::directory_iterator(folder_.path()), {});
  }
};

TEST_F(Writers, PairsByExtension) {
  const Workload plain = self_join(described(ColumnRole::kLabel, {"a", "b", "c"}));
  EXPECT_EQ(two_runs("p.csv", plain), "query,data,distance\n0,1,0.1\n0,2,5\n1,2,0\n");
  EXPECT_THAT(
      two_runs("p.TSV", plain, true),
      ::testing::StartsWith("query\tdata\tdistance\tquery_label\tdata_label\n0\t1\t0.1\ta\tb\n"));
  EXPECT_THAT(
      two_runs("p.jsonl",
               self_join(described(ColumnRole::kName, {"=\"a\"\n", "é", "c"}, {7, 8, 90}))),
      ::testing::StartsWith(
          R"({"query":7,"data":8,"distance":0.1,"query_name":"=\"a\"\u000a","data_name":"é"})"
          "\n"));
  EXPECT_THROW(open_pair_writer(folder_ / "p.xlsx", plain, Within{}), UsageError);
}

TEST_F(Writers, PairsAsNpz) {
  two_runs("p.npz",
           self_join(described(ColumnRole::kName, {"a", "日本語😀", "é"}, {7, 8, 1L << 40})));
  ZipReader archive(folder_ / "p.npz");
  const auto list = [&](const std::string& name) {
    ByteReader in = archive.open(name + ".npy");
    Tree tree;
    const Value entries = parse_npy_list(in, read_npy_header(in), tree);
    std::vector<std::string> texts(tree.size(entries));
    for (std::size_t i = 0; i < texts.size(); ++i) texts[i] = tree.text(tree.at(entries, i));
    return texts;
  };
  EXPECT_THAT(list("query"), ElementsAre("7", "7", "8"));
  EXPECT_THAT(list("data"), ElementsAre("8", "1099511627776", "1099511627776"));
  EXPECT_THAT(list("distance"), ElementsAre("0.1", "5", "0"));
  EXPECT_THAT(list("data_names"), ElementsAre("a", "日本語😀", "é"));
  EXPECT_EQ(files_in_folder(), 1);
}

TEST_F(Writers, NamesStayText) {
  for (const auto& [name, cell] :
       std::vector<std::pair<std::string, std::string>>{{"=1+1", "'=1+1"},
                                                        {" @SUM(A1)", "' @SUM(A1)"},
                                                        {"-2+3", "'-2+3"},
                                                        {"+x", "'+x"},
                                                        {"-2.5", "-2.5"},
                                                        {"\t=1", "\"'\t=1\""},
                                                        {"a;=1", "\"a;=1\""},
                                                        {"<b>x</b>", "<b>x</b>"},
                                                        {"a,\"b\"", "\"a,\"\"b\"\"\""},
                                                        {"a\nb", "\"a\nb\""}}) {
    EXPECT_EQ(csv_cell(name), cell);
  }
  EXPECT_THAT(two_runs("p.csv", self_join(described(ColumnRole::kName, {"=1+1", "a,b", "c"}))),
              HasSubstr("query_name,data_name\n0,1,0.1,'=1+1,\"a,b\"\n"));
}

TEST_F(Writers, GroupsFollowChainsOfPairsAndTheLargestComesFirst) {
  const Workload workload = self_join({}, 7);
  GroupFinder finder(workload);
  finder.add(table({{{6, 0}}, {{5, 0}}, {}, {}, {}, {}, {}}));
  finder.add(table({{}, {}, {}, {{4, 0}}, {{5, 0}}, {}, {}}));
  write_groups(folder_ / "g.csv", *workload.data, finder.finish(1));
  EXPECT_EQ(read_text(folder_ / "g.csv"),
            "group,size,row\n0,4,1\n0,4,3\n0,4,4\n0,4,5\n1,2,0\n1,2,6\n");
  EXPECT_THROW(GroupFinder(make_workload(set_of({{1}}), set_of({{2}}))), UsageError);
}

TEST_F(Writers, Selection) {
  write_selection(folder_ / "s.csv", self_join(described(ColumnRole::kName, {"a", "=b", "c"})),
                  std::vector<RowId>{1}, std::vector<RowId>{0, 2});
  EXPECT_EQ(read_text(folder_ / "s.csv"), "set,row,name\nquery,1,'=b\ndata,0,a\ndata,2,c\n");
}

TEST_F(Writers, AFullDiskLeavesTheEarlierFile) {
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  for (const char* name : {"p.csv", "p.npz"}) {
    const auto path = folder_.write(name, "earlier");
    const rlimit tight{500, usual.rlim_max};
    setrlimit(RLIMIT_FSIZE, &tight);
    std::string message;
    try {
      const auto writer = open_pair_writer(path, self_join({}), Within{});
      writer->write(table({std::vector<Match>(60, {1, 0.123F}), {}, {}}));
      writer->commit();
    } catch (const Error& failure) {
      message = failure.what();
    }
    setrlimit(RLIMIT_FSIZE, &usual);
    EXPECT_THAT(message, HasSubstr(std::string(name) + " cannot be written"));
    EXPECT_EQ(read_text(path), "earlier");
  }
  std::signal(SIGXFSZ, handler);
  EXPECT_EQ(files_in_folder(), 2);
  EXPECT_THROW(write_file("/dev/full", "x"), Error);
}

TEST_F(Writers, AKillLeavesTheEarlierFile) {
  const auto path = folder_.write("p.csv", "earlier");
  const auto die_while_writing = [&] {
    OutputFile output(path);
    output.write(std::string(1U << 20U, 'x'));
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(die_while_writing(), ::testing::KilledBySignal(SIGKILL), "");
  EXPECT_EQ(read_text(path), "earlier");
}

TEST_F(Writers, ReplacingKeepsLinksAndPermissions) {
  namespace fs = std::filesystem;
  const auto path = folder_.write("private", "earlier");
  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink(path, folder_ / "link");
  write_file(folder_ / "link", "later");
  EXPECT_EQ(read_text(path), "later");
  EXPECT_EQ(fs::status(path).permissions(), fs::perms::owner_read | fs::perms::owner_write);
  EXPECT_THROW(OutputFile(folder_ / "no/such/folder.csv"), Error);
}

}  // namespace
}  // namespace joinscope::test
