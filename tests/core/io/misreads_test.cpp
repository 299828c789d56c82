#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/io/arrays/npy.hpp"
#include "core/support/random.hpp"
#include "core/vectors/set_change.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using Misreads = ReadingTest;

/// The written rows, a line each. In `pattern`, {0} is the row's number from 1, {1} its numbers,
/// {2} and {3} large numbers that have nothing to do with them, of which the second rises.
std::string table_of(const std::string& pattern, const std::string& separator = ",") {
  std::string text;
  int row = 0;
  for (const std::vector<float>& values : written_rows()) {
    ++row;
    std::string numbers;
    for (const float value : values)
      numbers += fmt::format("{}{:.2f}", numbers.empty() ? "" : separator, value);
    text += fmt::format(fmt::runtime(pattern), row, numbers, row * 7919 % 10007, 1000 + row * row) +
            "\n";
  }
  return text;
}

TEST_F(Misreads, AColumnThatNumbersTheRowsIsAnId) {
  for (const auto& [text, name] : {std::pair(table_of("{1},{0}"), "3"),
                                   {table_of("{0},{1}"), "3"},
                                   {table_of("{3},{1}"), "1009"},
                                   {"nr,a,b,c,d\n" + table_of("{0},{1}"), "3"}}) {
    const LoadedSet loaded = read("a.csv", text);
    EXPECT_EQ(rows_of(*loaded.set), written_rows()) << text;
    EXPECT_EQ(loaded.set->names().at(2), name);
    EXPECT_THAT(loaded.facts.warnings, ElementsAre(HasSubstr("--keep-columns")));
  }
  EXPECT_EQ(read("a.csv", table_of("{1},{0}"), {.keep_columns = "4"}).set->dimension(), 5U);
  EXPECT_EQ(read("a.csv", "1,0,0\n2,0,0\n3,0,0\n4,0,0\n5,0,0\n").set->dimension(), 3U);
  EXPECT_EQ(read("a.csv", "x,b,c,d,e\n" + table_of("{0},{1}")).set->dimension(), 5U);
}

TEST_F(Misreads, NumberedHeadingsAreTheVector) {
  for (const std::string headings : {"f0,f1,f2,f3", "0,1,2,3", "Dim[1],Dim[2],Dim[3],Dim[4]",
                                     "a1,a2,b1,b2", "400,400.5,401,402"}) {
    const std::string text = "name," + headings + ",length\n" + table_of("n{0},{1},{2}");
    const LoadedSet loaded = read("a.csv", text, {.header = "yes"});
    EXPECT_EQ(rows_of(*loaded.set), written_rows()) << headings;
    EXPECT_EQ(loaded.facts.understood.skip_columns, "length");
    EXPECT_THAT(loaded.facts.warnings, ElementsAre(HasSubstr("--keep-columns length")));
    EXPECT_EQ(read("a.csv", text, {.header = "yes", .keep_columns = "length"}).set->dimension(),
              5U);
  }
  EXPECT_EQ(rows("a.csv", "f0,f1,f2,f3,length\ncm,cm,cm,cm,s\n" + table_of("{1},{2}")),
            written_rows());
  EXPECT_EQ(read("a.csv", "pm10,pm25,a,b\n" + table_of("{1}")).set->dimension(), 4U);
}

TEST_F(Misreads, NumberedHeadingsGiveTheOrderOfTheDimensions) {
  EXPECT_EQ(rows("a.csv", "f2,name,f0,f1\n3.5,a,1,2\n"), (Rows{{1, 2, 3.5}}));
}

TEST_F(Misreads, ANumberInANameDoesNotMakeSpacesTheDelimiter) {
  for (const std::string& text :
       {table_of("room {0} east\t{1}", "\t"),
        "name\ta\tb\tc\td\n" + table_of("room {0} of {2} {2} {3}\t{1}", "\t")}) {
    const VectorSetPtr set = read("a.tsv", text).set;
    EXPECT_EQ(rows_of(*set), written_rows());
    EXPECT_THAT(set->names().at(2), HasSubstr("room 3"));
  }
}

TEST_F(Misreads, AColumnThatDecidesEveryDistanceIsNamed) {
  EXPECT_THAT(read("a.csv", "a,b,c,d,price\n" + table_of("{1},{2}")).facts.warnings,
              ElementsAre(HasSubstr("--skip-columns price")));
}

TEST_F(Misreads, AVectorWithItsOwnSeparatorLosesNoValue) {
  for (const auto& [pattern, separator] : {std::pair("n{0};{1}", "|"),
                                           {"n{0}\t{1}", ","},
                                           {"n{0},{1}", " "},
                                           {"n{0},\"{1}\"", ","},
                                           {"n{0} {1}", ","},
                                           {"{1};n{0}", "|"},
                                           {"n{0},{1},x", ";"},
                                           {"n{0}|{1}", ", "}}) {
    const std::string text = table_of(pattern, separator);
    const LoadedSet loaded = read("a.csv", text);
    EXPECT_EQ(rows_of(*loaded.set), written_rows()) << text;
    EXPECT_EQ(loaded.set->names().at(2), "n3") << text;
  }
  EXPECT_EQ(rows("a.csv", "id;vector\n" + table_of("{0};{1}", "|")), written_rows());
  for (const std::string& text :
       {table_of("room {0},{1}"), "name,a,b,c,d\n" + table_of("version {0}.5,{1}")}) {
    EXPECT_EQ(rows("a.csv", text), written_rows()) << text;
  }
}

TEST_F(Misreads, WordsMayHaveSpacesInThem) {
  const std::string lines = "new york 1.5 2\nroute 66 0.5 3\nthe 1.5 4\nof 1.5 5\nand 1.5 6\n";
  for (const std::string& text : {"5 2\n" + lines, lines}) {
    const VectorSetPtr set = read("a.vec", text).set;
    EXPECT_THAT(set->names(), ElementsAre("new york", "route 66", "the", "of", "and")) << text;
    EXPECT_EQ(rows_of(*set).at(1), (std::vector<float>{0.5, 3}));
  }
  EXPECT_THAT(refusal("a.vec", "2 2\na 1.5 2\nb 0.5 1.5 2\n"), HasSubstr("3 dimensions"));
}

TEST_F(Misreads, AGitLfsPointerIsNamedWhereverItStands) {
  const std::string pointer =
      "version https://git-lfs.github.com/spec/v1\noid sha256:5e5e\nsize 1536\n";
  for (const char* name : {"a.npy", "a.csv", "a.parquet", "chroma.sqlite3"}) {
    EXPECT_THAT(refusal(name, pointer), HasSubstr("git lfs pull"));
  }
  EXPECT_THAT(refusal_of({folder_.path()}), HasSubstr("chroma.sqlite3: it is a Git LFS pointer"));
  EXPECT_THAT(refusal_of({written("f4.npy"), {}, folder_ / "a.csv"}), HasSubstr("git lfs pull"));
}

std::string encoded(std::string text, const char* encoding) {
  std::string bytes(text.size(), '\0');
  char* from = text.data();
  char* to = bytes.data();
  std::size_t left = text.size();
  std::size_t room = bytes.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  EXPECT_EQ(iconv(converter, &from, &left, &to, &room), 0U);
  iconv_close(converter);
  return bytes.substr(0, bytes.size() - room);
}

TEST_F(Misreads, NamesInOtherCodePages) {
  using Names = std::vector<std::string>;
  for (const auto& [encoding, names] : std::vector<std::pair<const char*, Names>>{
           {"CP1251", {"стол", "окно", "дорога", "письмо", "город", "яблоко", "зима", "учитель"}},
           {"CP1251", {"Москва", "Казань", "Пермь"}},
           {"KOI8-R", {"стол", "окно", "дорога", "письмо", "город", "яблоко", "зима", "учитель"}},
           {"GBK", {"学校", "北京", "电脑", "中国", "朋友", "天气", "老师", "城市"}},
           {"CP932",
            {"東京", "さくら", "テーブル", "学校", "ありがとう", "電車", "表示", "ソフト"}},
           {"CP932", {"東京", "大阪", "京都", "名古屋"}},
           {"CP949", {"서울", "학교", "사과", "컴퓨터", "친구", "날씨", "선생님", "도시"}},
           {"CP1252", {"café", "größe", "déjà", "señor", "João", "éèêë", "naïve", "Müller"}}}) {
    std::string table = "name,x\n";
    std::string json;
    std::string binary = fmt::format("{} 1\n", names.size());
    for (const std::string& name : names) {
      table += name + ",1.5\n";
      json += fmt::format("{}\"{}\":[1.5]", json.empty() ? "{" : ",", name);
      binary += encoded(name, encoding) + ' ' + packed(1.5F);
    }
    const LoadedSet loaded = read("a.csv", encoded(table, encoding));
    EXPECT_EQ(loaded.set->names(), names) << encoding << " as " << loaded.facts.understood.encoding;
    EXPECT_THAT(loaded.facts.warnings, ElementsAre(HasSubstr("--encoding")));
    EXPECT_EQ(read("a.json", encoded(json + "}", encoding)).set->names(), names) << encoding;
    EXPECT_EQ(read("a.bin", binary).set->names(), names) << encoding;
  }
}

TEST_F(Misreads, OneDamagedWordDoesNotChangeTheEncodingOfTheRest) {
  const std::string sound = "стол,1\nокно,2\nгород,3\n";
  const std::string cut = std::string("дорога").substr(0, 11) + ",4\n";
  EXPECT_THAT(read("a.csv", sound + cut).set->names(), Contains("окно"));
  EXPECT_THAT(read("a.csv", cut + sound).set->names(), Contains("окно"));
}

TEST_F(Misreads, DoublesKeepTheirDigitsInEveryFormat) {
  for (const char* name : {"metres_fortran.npy", "metres.npz", "metres.csv", "metres.json",
                           "metres.pkl", "metres.h5"}) {
    const VectorSetPtr set = read_set({written(name)}).set;
    for (std::size_t at = 0; at < 48; ++at) {
      ASSERT_EQ(set->value(at / 4, at % 4), double{written_rows()[at / 4][at % 4]} / 10 + 5'400'000)
          << name;
    }
    EXPECT_GT(set->rounding(), 0.1);
    const std::vector<RowId> second{1};
    EXPECT_EQ(with_rows_appended(*set, set->select(second)).value(12, 3), set->value(1, 3));
  }
  EXPECT_EQ(read_set({written("metres.npz")}).set->names()[1], "20240101002");
}

TEST_F(Misreads, ALargeSetKeepsItsDoublesOnlyWhereRoundingMatters) {
  const std::vector<std::uint64_t> axes{40'000, 32};
  const auto read_with_last_rows_at = [&](double origin, std::size_t far_rows) {
    Random random(1);
    std::string bytes = npy_header(Scalar::kFloat64, axes);
    for (std::size_t at = 0; at < axes[0] * axes[1]; ++at) {
      bytes += packed(static_cast<double>(random.below(1000)) / 1000 +
                      (at / 32 + far_rows >= axes[0] ? origin : 0));
    }
    return read("a.npy", bytes).set;
  };
  EXPECT_THAT(read_with_last_rows_at(0, 0)->doubles(), IsEmpty());
  EXPECT_GT(read_with_last_rows_at(1e6, axes[0])->rounding(), 0.01);
  EXPECT_GT(read_with_last_rows_at(1e6, 1)->rounding(), 0.01);
}

TEST_F(Misreads, ALockedHdf5FileIsNotCalledDamaged) {
  const SetSource source = file("a.h5", read_text(written("nested.h5")));
  const int writer = ::open(source.file.c_str(), O_RDWR | O_CLOEXEC);
  ASSERT_EQ(flock(writer, LOCK_EX), 0);
  EXPECT_THAT(refusal_of(source), HasSubstr("it is locked"));
  close(writer);
}

TEST_F(Misreads, BitsAndSetsAreNotTakenForTheirAnswers) {
  const LoadedSet bits = read_set({written("bits.hdf5")});
  EXPECT_EQ(bits.facts.metric, Metric::kHamming);
  EXPECT_EQ(rows_of(*bits.set).at(0), (std::vector<float>{0, 1, 0, 1}));
  EXPECT_THAT(refusal_of({written("sets.hdf5")}),
              HasSubstr("sparse sets for the Jaccard distance"));
}

}  // namespace
}  // namespace joinscope::test
