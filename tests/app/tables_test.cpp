// Tables in, tables out: raw texts, matching, conditions and whole rows.
#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/app/program.hpp"
#include "tests/support/catalogues.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class TableCommands : public testing::Test {
 protected:
  /// The first two cells of each line under the header, as "0-1 0-2".
  static std::string pairs_in(const Outcome& outcome, std::size_t second = 1) {
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    std::string pairs;
    const std::vector<std::string> lines = outcome.lines();
    for (std::size_t i = 1; i < lines.size(); ++i) {
      std::istringstream line(lines[i]);
      std::array<std::string, 3> cells;
      for (std::string& cell : cells) std::getline(line, cell, ',');
      pairs += (i > 1 ? " " : "") + cells[0] + "-" + cells.at(second);
    }
    return pairs;
  }
  [[nodiscard]] std::string similar(const std::string& name, const std::string& content) const {
    return pairs_in(
        run_cli({"join", "--data", folder_.write(name, content), "--min-similarity", "0.6"}));
  }
  [[nodiscard]] nlohmann::json matched(std::size_t shared,
                                       std::vector<std::string> more = {}) const {
    const Catalogues made = make_catalogues(300, shared);
    more.insert(more.begin(),
                {"match", "--queries", folder_.write("left.csv", made.left), "--data",
                 folder_.write("right.csv", made.right), "--truth",
                 folder_.write("known.csv", made.known), "--report", folder_ / "r.json"});
    const Outcome outcome = run_cli(more);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return nlohmann::json::parse(read_text(folder_ / "r.json"));
  }
  [[nodiscard]] Outcome where(const std::string& condition) const {
    return run_cli({"join", "--data", points_, "--threshold", "100", "--where", condition});
  }

  TempFolder folder_;
  std::string shop_ = folder_.write("shop.csv",
                                    "id,title,zip,price,seen,stars\n"
                                    "a,Sony turntable PS-LX350H in black,00123,1.50,2024-03-01,3\n"
                                    "b,=Bose speaker system AM53,04000,-1e-05,2024-01-01,\n"
                                    "c,SONY Turntable PSLX350H in Black,00123,99,2024-05-01,5\n");
  std::string points_ = folder_.write("points.csv",
                                      "name,shop,price,day,embedding\n"
                                      "Ann,x,10,2024-01-01,\"[0,0.5]\"\n"
                                      "Bob,y,15,2024-01-05,\"[1,0.5]\"\n"
                                      "Cy,x,,2024-02-01,\"[3,0.5]\"\n"
                                      "Di,,40,,\"[7,0.5]\"\n"
                                      "Ed,,19,2024-01-03,\"[15,0.5]\"\n");
};

TEST_F(TableCommands, TextsAreJoinedByTheirSpellingAndNeverByTheirPrice) {
  const Outcome joined = run_cli({"join", "--data", shop_, "--min-similarity", "0.99"});
  EXPECT_EQ(pairs_in(joined), "0-2");
  EXPECT_THAT(joined.err, HasSubstr("the texts in title, zip are compared by their spelling"));
  EXPECT_THAT(run_cli({"info", shop_, "--text-columns", "titel"}).err,
              HasSubstr("its columns are id, title"));
  const std::string wide = folder_.write(
      "wide.csv",
      "title,price,width,height,depth\nA red oak table,1,2,3,4\nA blue sofa bed,2,3,4,6\n");
  EXPECT_THAT(run_cli({"info", wide}).err, HasSubstr("and not on their texts"));
}

TEST_F(TableCommands, ListsAndTablesOfTextsOpenInAnyScriptAndLayout) {
  EXPECT_EQ(similar("a.txt", "Café Müller, Zürich\n# 1 in town\n\"Cafe Muller Zurich\n"), "0-2");
  EXPECT_EQ(similar("b.txt",
                    "東京都渋谷区の小さな喫茶店\n大阪の大きな書店\n東京都渋谷区の小さい喫茶店\n"),
            "0-2");
  EXPECT_EQ(similar("c.txt", "Красная площадь\nНевский проспект\nКРАСНАЯ ПЛОЩАДЬ!\n"), "0-2");
  EXPECT_EQ(
      similar("d.csv", "Export;\nname;town\nMiller, Ann;Bern\nRoe, Bob;Chur\nMiller Ann;Bern\n"),
      "0-2");
  EXPECT_EQ(similar("e.jsonl",
                    "{\"id\":1,\"text\":\"red apples\"}\n{\"id\":2,\"text\":\"Red apples.\"}\n"),
            "0-1");
}

TEST_F(TableCommands, AProjectKeepsItsEncoderForNewRows) {
  const std::string project = folder_ / "p.joinscope";
  ASSERT_EQ(
      run_cli({"save", "--data", shop_, "--min-similarity", "0.999", "--output", project}).status,
      0);
  const std::string more = folder_.write("more.csv", "title,zip\nBose speaker system AM53,04000\n");
  const Outcome added = run_cli({"sets", "insert", "--project", project, "data", more});
  ASSERT_EQ(added.status, 0) << added.err;
  EXPECT_EQ(pairs_in(run_cli({"join", "--project", project})), "0-2 1-3");
  EXPECT_THAT(run_cli({"join", "--data", shop_, "--queries", points_, "--threshold", "1"}).err,
              HasSubstr("shop.csv holds texts and points.csv holds vectors"));
}

TEST_F(TableCommands, MatchFindsHowManyRowsHaveAPartner) {
  for (const std::size_t shared : {60, 150, 300}) {
    const nlohmann::json report = matched(shared);
    EXPECT_GT(report["f1"], 0.9) << shared;
    EXPECT_EQ(report["known_matches"], shared);
    const std::size_t right = report["matches"].get<std::size_t>() - report["false_matches"].size();
    EXPECT_EQ(right + report["missed_matches"].size(), shared);
    EXPECT_DOUBLE_EQ(report["match_recall"].get<double>() * static_cast<double>(shared),
                     static_cast<double>(right));
  }
}

TEST_F(TableCommands, MatchGivesARowOnePartnerUnlessManyMayShareIt) {
  const std::string left = folder_.write(
      "l.csv",
      "sku,name\n7,sony ps-lx350h turntable\n8,Sony turntable PSLX350H black\n9,garden rug\n");
  const std::vector<std::string> flags{"match", "--queries", left, "--data", shop_};
  const Outcome one = run_cli(flags);
  EXPECT_THAT(
      one.out,
      StartsWith(
          "query,data,similarity,verdict,query_sku,query_name,data_id,data_title,data_zip,"));
  EXPECT_THAT(pairs_in(one), testing::AnyOf("0-0 1-2", "0-2 1-0"));
  EXPECT_THAT(one.out, HasSubstr(",match,7,"));
  EXPECT_EQ(pairs_in(run_cli({"match", "--queries", left, "--data", shop_, "--many"})), "0-0 1-0");
  EXPECT_EQ(pairs_in(run_cli({"match", "--queries", left, "--data", shop_, "--where",
                              "data.stars > 4 and query.sku = 7"})),
            "0-2");
  EXPECT_THAT(run_cli({"match", "--data", shop_}).err, HasSubstr("needs two tables"));
  EXPECT_THAT(run_cli({"match", "--queries", left, "--data", shop_, "--truth",
                       folder_.write("t.csv", "0,a\n1,z\n")})
                  .err,
              HasSubstr("has no row \"z\" in its column id"));
  EXPECT_THAT(run_cli({"match", "--queries", left, "--data", shop_, "--truth",
                       folder_.write("t.csv", "left,right,\n0,a,\n")})
                  .err,
              HasSubstr("against 1 known matches"));
}

TEST_F(TableCommands, MatchWorksOnGivenVectors) {
  const VectorSetPtr rows = clustered(450, 16, 1);
  std::array<std::string, 2> sides;
  std::string known;
  for (RowId row = 0; row < 450; ++row) {
    for (std::size_t axis = 0; axis < 16; ++axis) {
      const char end = axis == 15 ? '\n' : ',';
      if (row < 300) sides[0] += fmt::format("{}{}", rows->value(row, axis), end);
      if (row >= 150)
        sides[1] += fmt::format(
            "{}{}", rows->value(row, axis) + 0.01 * static_cast<double>((row + axis) % 3), end);
    }
    if (row >= 150 && row < 300) known += fmt::format("{},{}\n", row, row - 150);
  }
  run_cli({"match", "--queries", folder_.write("q.csv", sides[0]), "--data",
           folder_.write("d.csv", sides[1]), "--truth", folder_.write("t.csv", known), "--report",
           folder_ / "r.json"});
  EXPECT_GT(nlohmann::json::parse(read_text(folder_ / "r.json"))["f1"], 0.95);
}

TEST_F(TableCommands, ConditionsTreatMissingValuesAsSqlDoes) {
  EXPECT_EQ(pairs_in(run_cli({"join", "--data", points_, "--threshold", "100", "--same", "shop"})),
            "0-2");
  EXPECT_EQ(pairs_in(where("query.shop <> data.shop")), "0-1 1-2");
  EXPECT_EQ(pairs_in(where("query.shop IS NOT DISTINCT FROM data.shop")), "0-2 3-4");
  EXPECT_EQ(pairs_in(where("not abs(query.price - data.price) >= 6")), "0-1 1-4");
  EXPECT_EQ(pairs_in(where("query.price > 2 * data.price")), "3-0 3-1 3-4");
  EXPECT_EQ(pairs_in(where("query.price is null and (data.price > 30 or data.shop = 'y')")),
            "2-1 2-3");
  EXPECT_EQ(pairs_in(where("data.price not in (10, null)")), "");
  EXPECT_EQ(
      pairs_in(where("query.day - data.day between 1 and 2 and query.day < date '2024-01-04'")),
      "4-0");
  EXPECT_EQ(pairs_in(where("lower(query.name) like 'a_%' and length(data.\"name\") = 3")), "0-1");
}

TEST_F(TableCommands, ABadConditionGetsItsPlaceAndCause) {
  EXPECT_THAT(where("query.price < data.prize").err,
              HasSubstr("character 20, \"prize\": points.csv has no column"));
  EXPECT_THAT(where("query.name < 3").err,
              HasSubstr("character 12, \"< 3\": a text cannot be compared with a number"));
  EXPECT_THAT(where("(query.price < 3").err, HasSubstr("at its end: \")\" was expected"));
  EXPECT_THAT(where("price < 3").err, HasSubstr("query.NAME or data.NAME"));
  EXPECT_THAT(where("query.price").err, HasSubstr("a number stands where a condition belongs"));
  EXPECT_THAT(where(std::string(5000, '(')).err, HasSubstr("more than 100 levels"));
  std::string sum = "0 < query.price";
  for (int i = 0; i < 500; ++i) sum += "+data.price";
  EXPECT_THAT(where(sum).err, HasSubstr("more than 100 levels"));
}

TEST_F(TableCommands, ConditionsApplyWithinTheSearch) {
  EXPECT_EQ(pairs_in(run_cli({"knn", "--data", points_, "-k", "1", "--same", "shop"}), 2),
            "0-2 2-0");
  for (const char* command : {"knn", "join"})
    EXPECT_EQ(pairs_in(run_cli({command, "--data", points_, "-k", "1", "--threshold", "2.5"}), 2),
              "0-1 1-0 2-1");

  const VectorSetPtr rows = clustered(1500, 8, 1);
  std::string table = "part,embedding\n";
  for (RowId row = 0; row < 1500; ++row)
    table +=
        fmt::format("{},\"[{}]\"\n", row % 37, fmt::join(rows->floats().subspan(row * 8, 8), ","));
  const Workload workload = make_workload(nullptr, rows);
  const double threshold = threshold_for(workload, 40);
  std::string expected;
  for (const auto& [query, row] : brute_force(workload, threshold)) {
    if (query % 37 == row % 37)
      expected += fmt::format("{}{}-{}", expected.empty() ? "" : " ", query, row);
  }
  EXPECT_EQ(pairs_in(run_cli({"join", "--data", folder_.write("parts.csv", table), "--threshold",
                              fmt::to_string(threshold), "--same", "part", "--report",
                              folder_ / "r.json"})),
            expected);
  EXPECT_LT(nlohmann::json::parse(read_text(folder_ / "r.json"))["distance_computations"],
            1500 * 1500 / 30);
}

TEST_F(TableCommands, ARowOutsideTheConditionIsKept) {
  EXPECT_EQ(pairs_in(run_cli({"dedup", "--data", points_, "--threshold", "100", "--same", "shop"})),
            "0-1 1-1 2-0 3-1 4-1");
  EXPECT_EQ(pairs_in(run_cli({"dedup", "--data", points_, "--threshold", "100", "--where",
                              "query.shop = 'x' and data.shop = 'y'"})),
            "0-0 1-1 2-0 3-1 4-1");
}

TEST_F(TableCommands, WholeRowsComeBackAsTheyWereWritten) {
  const auto kept = [&](const std::string& from, const std::string& to, const std::string& by) {
    const Outcome outcome = run_cli({"dedup", "--data", from, "--min-similarity", "0.9",
                                     "--whole-rows", "--kept", folder_ / to, "--keep-by", by});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.err.find("apostrophe") != std::string::npos, to.ends_with(".csv"));
    return read_text(folder_ / to);
  };
  EXPECT_EQ(kept(shop_, "old.csv", "seen:min"),
            "id,title,zip,price,seen,stars\n"
            "a,Sony turntable PS-LX350H in black,00123,1.50,2024-03-01,3\n"
            "b,'=Bose speaker system AM53,04000,-1e-05,2024-01-01,\n");
  const std::string lines = kept(shop_, "best.jsonl", "stars");
  EXPECT_EQ(
      lines,
      R"({"id":"b","title":"=Bose speaker system AM53","zip":"04000","price":-1e-05,"seen":"2024-01-01","stars":null})"
      "\n"
      R"({"id":"c","title":"SONY Turntable PSLX350H in Black","zip":"00123","price":99.0,"seen":"2024-05-01","stars":5})"
      "\n");
  kept(shop_, "best.parquet", "stars");
  kept(folder_ / "best.parquet", "again.parquet", "stars");
  EXPECT_EQ(kept(folder_ / "again.parquet", "again.jsonl", "stars"), lines);
}

TEST_F(TableCommands, PairsCarryAnyColumns) {
  EXPECT_THAT(
      run_cli({"join", "--data", points_, "--threshold", "1.5", "--columns", "price,day"}).lines(),
      ElementsAre("query,data,distance,query_price,query_day,data_price,data_day",
                  "0,1,1,10,2024-01-01,15,2024-01-05"));
  EXPECT_THAT(run_cli({"join", "--data", points_, "--threshold", "1.5", "--columns", "cost"}).err,
              HasSubstr("has no column \"cost\""));
}

TEST_F(TableCommands, SuspectsAreOutliersAndRowsAmongAnotherLabel) {
  std::string table = "label,x,y\n";
  for (int row = 0; row < 60; ++row)
    table += fmt::format("{},{}.5,{}\n", row < 30 && row != 14 ? "cat" : "dog",
                         row % 6 + (row < 30 ? 0 : 50), row % 30 / 6);
  const Outcome found =
      run_cli({"suspects", "--data", folder_.write("pets.csv", table + "dog,90.5,40\n")});
  EXPECT_EQ(pairs_in(found), "14-label 60-outlier");
}

TEST_F(TableCommands, ADateIsNoLabel) {
  const std::string dated = folder_.write(
      "dated.csv", "name,day,x,y\na,2024-01-01,1,2\nb,2024-01-01,3,4\nc,2024-01-02,5,7\n");
  EXPECT_THAT(run_cli({"info", dated}).out, Not(HasSubstr("label_column")));
}

}  // namespace
}  // namespace joinscope::test
