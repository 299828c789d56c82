#include <sqlite3.h>

#include "core/io/write/row_writers.hpp"
#include "core/vectors/set_change.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using SideColumns = ReadingTest;

constexpr const char* kShop =
    "title,embedding,zip,stock,price,sold,day,seen,note\n"
    "hat,\"[1, 2]\",00501,3,2.0,True,2024-03-01,2024-03-01 09:00:00,NA\n"
    "cap,\"[3, 4]\",10115,NA,\"1,250.5\",False,,2024-03-02T10:30:00+01:00,\"a \"\"b\"\"\"\n";

const std::vector<std::string>& shop_columns() {
  static const std::vector<std::string> lines{
      R"(title text name: "hat" "cap")",
      R"(zip text: "00501" "10115")",
      R"(stock integer: 3 null)",
      R"(price real: 2.0 1250.5)",
      R"(sold bool: true false)",
      R"(day date: "2024-03-01" null)",
      R"(seen timestamp: "2024-03-01 09:00:00" "2024-03-02T10:30:00+01:00")",
      R"(note text: "NA" "a \"b\"")"};
  return lines;
}

TEST_F(SideColumns, EveryReaderKeepsEachWithItsType) {
  const std::string first =
      R"({"title":"hat","embedding":[1,2],"zip":"00501","stock":3,"price":2.0,"sold":true,)"
      R"("day":"2024-03-01","seen":"2024-03-01 09:00:00","note":"NA"})";
  const std::string second =
      R"({"embedding":[3,4],"title":"cap","zip":"10115","stock":null,"price":1250.5,"sold":false,)"
      R"("seen":"2024-03-02T10:30:00+01:00","note":"a \"b\""})";
  const std::string as_lines = first + "\n" + second;
  const std::string as_array = "[" + first + "," + second + "]";
  const ReadOptions options{.label_column = "none"};
  for (const SetSource& source :
       {file("a.csv", kShop, options), file("a.jsonl", as_lines, options),
        file("a.json", as_array, options),
        SetSource{file("a.fbin", packed(2, 1, 1.F, 2.F)).file, options, folder_ / "a.csv"}}) {
    std::vector<std::string> lines = columns_of(*read_set(source).set);
    std::erase_if(lines, [](const std::string& line) { return line.starts_with("embedding"); });
    EXPECT_EQ(lines, shop_columns()) << source.file;
  }
  sqlite3* database = nullptr;
  sqlite3_open((folder_ / "a.db").c_str(), &database);
  sqlite3_exec(database,
               "CREATE TABLE t (text, v, code, n, x, day, photo); INSERT INTO t VALUES "
               "('a', '[1]', '12', 1, 2.0, '2024-03-01', x'00'), "
               "('b', '[2]', '13', NULL, 0.1, NULL, x'0001')",
               nullptr, nullptr, nullptr);
  sqlite3_close(database);
  EXPECT_THAT(columns_of(*read_set({folder_ / "a.db"}).set),
              ElementsAre(R"(text text name: "a" "b")", R"(code text: "12" "13")",
                          "n integer: 1 null", "x real: 2.0 0.1", R"(day date: "2024-03-01" null)",
                          "photo is left out: it holds binary data"));
  const VectorSetPtr store = read_set({stored("chroma"), {.collection = "saved"}}).set;
  EXPECT_EQ(store->columns().find("page")->type, ColumnType::kInteger);
  EXPECT_EQ(store->columns().find("page")->number(9), 9);
}

TEST_F(SideColumns, ATypeHoldsForEveryRowAndAFieldMayComeLate) {
  const std::string lines = repeated(R"({"v":[1,2],"n":1})"
                                     "\n",
                                     400) +
                            R"({"v":[1,2],"n":0.5,"tags":["a",1],"box":[1,2.5]})";
  const VectorSetPtr set = read("a.jsonl", lines).set;
  EXPECT_EQ(set->columns().find("n")->type, ColumnType::kReal);
  EXPECT_TRUE(set->columns().find("tags")->missing(399));
  EXPECT_EQ(set->columns().find("tags")->text(400), R"(["a",1])");
  EXPECT_EQ(set->columns().find("box")->text(400), "[1,2.5]");
  const VectorSetPtr table =
      read("a.csv", "v,n\n" + repeated("[1 2],1.50\n", 400) + "[1 2],x\n").set;
  EXPECT_EQ(table->columns().find("n")->type, ColumnType::kText);
  EXPECT_EQ(table->columns().find("n")->text(0), "1.50");
}

TEST_F(SideColumns, TimesCompareAsSeconds) {
  const VectorSetPtr set = read("a.csv", kShop).set;
  EXPECT_EQ(set->columns().find("day")->number(0), 1709251200);
  EXPECT_EQ(set->columns().find("seen")->number(1), 1709251200 + 86400 + 9.5 * 3600);
  for (const char* text : {"2024-02-30", "2024-03-01 25:00", "007", "1.", "18446744073709551616"})
    EXPECT_EQ(type_of_text(text), ColumnType::kText) << text;
}

TEST_F(SideColumns, TheyLastThroughEdits) {
  const VectorSetPtr set = read("a.csv", "title,v,n\nhat,[1 2],1\ncap,[3 4],2\n").set;
  const VectorSetPtr more = read("b.csv", "size,n,v,name\n7,0.5,[5 6],bag\n").set;
  const VectorSet edited = with_rows_deleted(with_rows_appended(*set, *more), {false, true, false});
  EXPECT_EQ(edited.status(1), RowStatus::kDeleted);
  EXPECT_THAT(
      columns_of(edited.select(std::vector<RowId>{2, 0})),
      ElementsAre(R"(title text name: "bag" "hat")", "n real: 0.5 1.0", "size integer: 7 null"));
  EXPECT_EQ(set->names().size(), 2U);
}

TEST_F(SideColumns, AKeptSetOpensAgainWithAllOfThem) {
  const std::vector<RowId> both{0, 1};
  write_rows(folder_ / "kept.npy", *read("a.csv", kShop, {.label_column = "none"}).set, both);
  std::vector<std::string> expected = shop_columns();
  expected.insert(expected.begin(), "row integer: 0 1");
  EXPECT_EQ(columns_of(*read_set({folder_ / "kept.npy"}).set), expected);
}

TEST_F(SideColumns, AKeptSetHasTheNumberTypeOfItsInput) {
  const std::vector<RowId> rows{3, 1};
  const auto kept_type = [&](const VectorSet& set) {
    write_rows(folder_ / "kept.npy", set, rows);
    const LoadedSet kept = read_set({folder_ / "kept.npy"});
    EXPECT_EQ(rows_of(*kept.set), rows_of(set.original().gather(rows)));
    return kept.facts.stored_type;
  };
  for (const char* name : {"f2.npy", "f4.npy", "f8_big_endian.npy", "i8.npy", "pictures.npy"}) {
    const LoadedSet loaded = read_set({written(name)});
    EXPECT_EQ(kept_type(*loaded.set), loaded.facts.stored_type);
    EXPECT_EQ(kept_type(loaded.set->normalized()), loaded.facts.stored_type);
  }
  const VectorSetPtr whole = read("a.fbin", packed(4, 1, 1.F, 2.F, 3.F, 200.F)).set;
  EXPECT_EQ(kept_type(*whole), "float32");
  const VectorSetPtr integers = read("a.ibin", packed(2, 1, 1, 2)).set;
  EXPECT_EQ(kept_type(with_rows_appended(*integers, *set_of({{0.5}, {1.5}}))), "float32");
}

}  // namespace
}  // namespace joinscope::test
