// Each part of a file becomes the vectors or a column, or is named as left out.
#include <fmt/format.h>
#include <sqlite3.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

using Account = ReadingTest;

/// The two rows below, as base64 of 32-bit floats.
constexpr const char* kFirstCoded = "AADAPwAAAMAAAIA+AABAQA==";
constexpr const char* kSecondCoded = "AACAPgAAekQAAADAAACAPw==";
Rows two_rows() {
  return {{1.5, -2, 0.25, 3}, {0.25, 1000, -2, 1}};
}

std::string table_with(const std::string& first, const std::string& second, char mark = ',') {
  return fmt::format("text{0}page{0}embedding\na{0}7{0}{1}\nb{0}7{0}{2}\n", mark, first, second);
}

TEST_F(Account, PrintedAndEncodedVectorsAreDecoded) {
  for (const char* form :
       {"tensor([{}])", "tensor([[{}]], device='cuda:0', grad_fn=<AddBackward0>)",
        "array([{}], dtype=float32)", "np.array([{}], shape=(4,))", "[[[{}]]]", "[array([{}])]"}) {
    const std::string first = fmt::format(fmt::runtime(form), "1.5 , -2.  ,  0.25,  3.");
    const std::string second = fmt::format(fmt::runtime(form), "2.5e-01, 1.0e+03, -2, 1");
    EXPECT_EQ(rows("a.csv", table_with('"' + first + '"', '"' + second + '"')), two_rows()) << form;
    EXPECT_EQ(rows("a.tsv", table_with(first, second, '\t')), two_rows()) << form;
    EXPECT_EQ(rows("a.tsv", fmt::format("a\t{}\nb\t{}", first, second)), two_rows()) << form;
  }
  EXPECT_EQ(
      rows("a.tsv", table_with("array([ 1.50000000e+00, -2.00000000e+00,  2.50000000e-01,\n"
                               "        3.00000000e+00],\n      dtype=float32)",
                               "[tensor(0.25), tensor(1000.), tensor(-2.), tensor(1.)]", '\t')),
      two_rows());
  EXPECT_EQ(rows("a.csv", table_with(kFirstCoded, kSecondCoded)), two_rows());
  EXPECT_EQ(rows("a.csv", fmt::format("text,e\na,{}\nb,{}\n", kFirstCoded, kSecondCoded)),
            two_rows());
  EXPECT_THAT(
      refusal("a.csv", table_with("\"tensor([1., ..., 2.])\"", "\"tensor([1., ..., 3.])\"")),
      HasSubstr("shortened"));
}

TEST_F(Account, AMatrixThatLiesEndToEndGoesByTheDimensionBesideIt) {
  for (const char* matrix :
       {R"("AADAPwAAAMAAAIA+AABAQAAAgD4AAHpEAAAAwAAAgD8=")", "[1.5,-2,0.25,3,0.25,1000,-2,1]"}) {
    const LoadedSet loaded =
        read("a.json", fmt::format(R"({{"embedding_dim":4,"data":[{{"__id__":"a","at":17}},)"
                                   R"({{"__id__":"b","at":17}}],"matrix":{}}})",
                                   matrix));
    EXPECT_EQ(rows_of(*loaded.set), two_rows());
    EXPECT_THAT(columns_of(*loaded.set),
                ElementsAre(R"(data.__id__ text name: "a" "b")", "data.at integer: 17 17",
                            HasSubstr("embedding_dim is left out")));
  }
}

TEST_F(Account, ASideNumberNeverStandsInForVectorsThatCannotBeRead) {
  const std::string hex = "\\x" + repeated("0000c03f", 8);
  const std::string table = table_with(hex, hex);
  EXPECT_THAT(refusal("a.csv", table),
              AllOf(HasSubstr("\"embedding\" looks more like the vectors than page"),
                    HasSubstr("--keep-columns")));
  for (const ReadOptions& options :
       {ReadOptions{.keep_columns = "page"}, ReadOptions{.skip_columns = "embedding"}}) {
    const VectorSetPtr set = read("a.csv", table, options).set;
    EXPECT_EQ(set->columns().find("embedding")->text(1), hex);
    EXPECT_THAT(set->info().left_out, IsEmpty());
  }
  const std::string odd = "<" + repeated("0.25/", 20) + ">";
  EXPECT_THAT(refusal("a.csv", fmt::format("name,page,e\na,1,{0}\nb,2,{0}\n", odd)),
              HasSubstr("\"e\" looks more"));
  EXPECT_THAT(refusal("a.json", R"({"data":[{"at":17},{"at":18}],"blob":")" +
                                    repeated("AADAPwAA1MAA", 20) + "\"}"),
              HasSubstr("\"blob\" looks more"));
  EXPECT_THAT(refusal_of({current("bytes.pkl")}), HasSubstr("\"embedding\" looks more"));
  EXPECT_THAT(refusal_of({current("faiss_inside.pkl")}), HasSubstr("\"a FAISS index\" looks more"));
  // Texts and hashes do not look like vectors.
  const std::string row = "," + repeated("5e", 64) + ",wifi|pool|parking|breakfast|garden,m-3.5\n";
  EXPECT_EQ(rows("a.csv", "x,y,sha512,features,embedding_model\n1,2" + row + "3,4" + row),
            (Rows{{1, 2}, {3, 4}}));
}

TEST_F(Account, VectorsThatStartLateAreNotPassedOver) {
  const std::string lines =
      repeated("{\"page\":1,\"embedding\":null}\n", 400) + R"({"page":2,"embedding":[1.5,2]})";
  EXPECT_THAT(refusal("a.jsonl", lines), HasSubstr("--vector-column with --skip-empty"));
  EXPECT_EQ(rows("a.jsonl", lines, {.vector_column = "embedding", .skip_empty = "yes"}).at(400),
            (std::vector<float>{1.5, 2}));
}

TEST_F(Account, TextsWithAPriceAreNoEmbeddings) {
  const std::string table = "title,price\ngarden chair,5.5\ngarden table,7\n";
  EXPECT_THAT(read("a.csv", table).set->info().text.columns, ElementsAre("title"));
  EXPECT_THAT(read("a.csv", table, {.text_columns = "none"}).facts.warnings,
              ElementsAre(HasSubstr("column price alone")));
  EXPECT_THAT(read("a.csv", table, {.keep_columns = "price"}).facts.warnings, IsEmpty());
  const LoadedSet places = read("a.csv", "x,zip,y\n1.5,00501,2\n3,10115,4\n");
  EXPECT_EQ(rows_of(*places.set), (Rows{{1.5, 2}, {3, 4}}));
  EXPECT_EQ(places.set->columns().find("zip")->text(0), "00501");
}

TEST_F(Account, RowsWithoutAVectorAreRefusedOrSkippedInTheirPlace) {
  const char* json_lines = R"({"name":"n 0"}
{"v":null}
{"v":[1.5,2]}
{"v":[]}
{"name":"n 4","v":[3,4]})";
  for (const char* text :
       {"name,label,x,y\nn 0,a,,\nn 1,b,,\nn 2,a,1.5,2\nn 3,b,NA,NA\nn 4,a,3,4\n",
        "n 0,a,,\nn 1,b,,\nn 2,a,1.5,2\nn 3,b,nan,nan\nn 4,a,3,4\n",
        "name,v\nn 0,\nn 1,None\nn 2,[1.5 2]\nn 3,[]\nn 4,[3 4]\n",
        R"([{"name":"n 0"},{"v":null},{"v":[1.5,2]},{"v":[NaN,NaN]},{"name":"n 4","v":[3,4]}])",
        json_lines}) {
    SCOPED_TRACE(text);
    EXPECT_THAT(refusal("a", text), AllOf(HasSubstr("row 0"), HasSubstr("--skip-empty")));
    const LoadedSet loaded =
        read("a", text, {.name_column = text[1] == ' ' ? "0" : "name", .skip_empty = "yes"});
    EXPECT_EQ(rows_of(*loaded.set), (Rows{{0, 0}, {0, 0}, {1.5, 2}, {0, 0}, {3, 4}}));
    EXPECT_THAT(loaded.set->excluded_rows(), ElementsAre(true, true, false, true, false));
    EXPECT_EQ(loaded.set->names().at(4), "n 4");
    EXPECT_THAT(loaded.facts.warnings, ElementsAre(HasSubstr("3 of its 5 rows have no vector")));
  }
  EXPECT_THAT(read("a.csv", "x,y\n,\n1,2\n,\n3,4\n", {.skip_empty = "yes"}).set->excluded_rows(),
              ElementsAre(true, false, true, false));
  EXPECT_THAT(refusal("a.csv", "x,y\n1,2\n3,\n", {.skip_empty = "yes"}),
              HasSubstr("column y is empty"));
  Rows expected = written_rows();
  expected[3].assign(4, 0);
  for (const char* name : {"one_null.parquet", "nan_row.npy", "nan_row_fortran.npy"}) {
    EXPECT_THAT(refusal_of({current(name)}), AllOf(HasSubstr("row 3"), HasSubstr("--skip-empty")));
    const VectorSetPtr set = read_set({current(name), {.skip_empty = "yes"}}).set;
    EXPECT_EQ(rows_of(*set), expected) << name;
    EXPECT_EQ(set->status(3), RowStatus::kNoVector);
  }
}

TEST_F(Account, AnIndexKeepsItsOwnMetricAndItsIdsAreChecked) {
  for (const char* name : {"nearly_unit.faiss", "coded_unit.faiss"})
    EXPECT_EQ(read_set({current(name)}).facts.metric, Metric::kProduct) << name;
  EXPECT_THAT(read_set({current("repeated_ids.faiss")}).facts.warnings,
              ElementsAre(HasSubstr("3 of its ids are used twice")));
  folder_.write("index.faiss", read_text(current("shortened.faiss")));
  folder_.write("index.pkl", read_text(written("langchain/index.pkl")));
  EXPECT_THAT(read_set({folder_.path()}).facts.warnings,
              ElementsAre(HasSubstr("12 entries for 10 vectors")));
}

using CurrentFiles = ReadingTest;

/// Expects the written rows, and returns the set.
VectorSetPtr written_set(const std::string& name, ReadOptions options = {}) {
  VectorSetPtr set = read_set({current(name), std::move(options)}).set;
  EXPECT_EQ(rows_of(*set), written_rows()) << name;
  return set;
}

/// Such as `integer 7`, of the second row.
std::string second_cell(const VectorSet& set, const std::string& name) {
  const SideColumn* column = set.columns().find(name);
  if (column == nullptr) return "no such column";
  return fmt::format("{} {}", kColumnTypeNames.at(static_cast<std::size_t>(column->type)),
                     column->text(1));
}

TEST_F(CurrentFiles, VectorsAndTextsAreFoundInEveryForm) {
  for (const char* name :
       {"nested.parquet", "binary.parquet", "fixed_binary.parquet", "base64.parquet",
        "structs.parquet", "string_dtype.pkl", "object_names.npz", "chunks.npz",
        "langchain_store.pkl", "langchain_bytes.pkl", "shuffled_parquet", "shuffled_csv"}) {
    EXPECT_THAT(written_set(name)->names(), Contains("note 11")) << name;
  }
  written_set("transposed.pkl");
  written_set("faiss.pkl");
  EXPECT_EQ(second_cell(*written_set("langchain_store.pkl"), "metadata.page"), "integer 1");
  EXPECT_EQ(second_cell(*written_set("chunks.npz"), "day"), "date 2024-03-02");
  EXPECT_THAT(columns_of(*written_set("chunks.npz")), Contains(HasSubstr("model is left out")));
}

TEST_F(CurrentFiles, ParquetKeepsEveryTypeOfColumn) {
  const VectorSetPtr set = written_set("types.parquet");
  EXPECT_EQ(second_cell(*read_set({written("f4.npy"), {}, current("times.parquet")}).set, "day"),
            "date 2024-03-01");
  EXPECT_EQ(second_cell(*set, "tags"), R"(list ["a",null,"b\""])");
  EXPECT_EQ(second_cell(*set, "sold"), "bool true");
  EXPECT_TRUE(set->columns().find("sold")->missing(2));
  EXPECT_EQ(second_cell(*set, "price"), "real -12345678901234567890.50");
  EXPECT_EQ(second_cell(*set, "small"), "real 0.05");
  EXPECT_EQ(second_cell(*set, "utc"), "timestamp 1969-12-31 23:59:58.5+00:00");
  EXPECT_EQ(second_cell(*set, "clock"), "text 09:30:00");
  EXPECT_THAT(columns_of(*set), AllOf(Contains("other is left out: it holds other vectors"),
                                      Contains("photo is left out: it holds binary data")));
  EXPECT_EQ(second_cell(*written_set("spark_times.parquet"), "seen"),
            "timestamp 1969-12-31 23:59:58.5");
  EXPECT_EQ(second_cell(*written_set("structs.parquet"), "spans.start"), "list [0]");
  EXPECT_EQ(second_cell(*written_set("structs.parquet"), "spans.end"), "list [null]");
  for (const char* name : {"dummies.parquet", "dummies_v2.parquet"}) {
    Rows expected = written_rows();
    for (std::size_t row = 0; row < 12; ++row)
      expected[row].insert(expected[row].end(),
                           {row % 2 == 1 ? 1.F : 0.F, row % 2 == 0 ? 1.F : 0.F});
    EXPECT_EQ(rows_of(*read_set({current(name)}).set), expected) << name;
  }
}

TEST_F(CurrentFiles, TimesAndIndexesAreNoDimensions) {
  for (const std::string ending : {".parquet", ".pkl"}) {
    SCOPED_TRACE(ending);
    const VectorSetPtr set = written_set("times" + ending, {.label_column = "seen"});
    EXPECT_EQ(set->labels().at(0), "2024-03-01 09:00:00");
    EXPECT_EQ(second_cell(*set, "left"), "timestamp 2024-03-01 09:00:00.25");
    EXPECT_EQ(second_cell(*set, "took"), "duration PT1.5S");
    EXPECT_EQ(second_cell(*set, "day"), "date 2024-03-01");
    EXPECT_THAT(written_set("index_floats" + ending)->names(), Contains("1005.5"));
    EXPECT_THAT(written_set("index_range" + ending)->names(), Contains("1055"));
    EXPECT_THAT(written_set("index_levels" + ending)->names(), Contains("1055"));
    EXPECT_EQ(second_cell(*written_set("index_levels" + ending), "page"), "integer 1");
  }
  EXPECT_EQ(second_cell(*written_set("polars_times.parquet"), "took"), "duration PT1.5S");
  for (const char* name : {"masked_Int64.pkl", "masked_Float32.pkl"})
    EXPECT_THAT(refusal_of({current(name)}), HasSubstr("row 3: column b is empty"));
}

TEST_F(CurrentFiles, ThePathsOfShardsBecomeColumns) {
  const VectorSetPtr parts = written_set("partitioned");
  EXPECT_EQ(parts->labels().at(5), "a/b");
  EXPECT_EQ(parts->labels().at(6), "c");
  EXPECT_EQ(second_cell(*parts, "year"), "integer 2024");
  EXPECT_TRUE(parts->columns().find("d")->missing(6));
  EXPECT_EQ(written_set("partitioned", {.label_column = "year"})->labels().at(6), "2025");
  const VectorSetPtr splits = written_set("splits");
  EXPECT_EQ(splits->labels().at(3), "test");
  EXPECT_EQ(splits->labels().at(4), "train");
  folder_.write("1.csv", "x,y\n1,2\n");
  folder_.write("2.csv", "x,z\n1,2\n");
  EXPECT_THAT(refusal_of({folder_.path()}), HasSubstr("2.csv: it lacks the column y"));
}

TEST_F(CurrentFiles, TheStoresOfJavaScriptLibrariesOpenWithTheirTexts) {
  const std::uint64_t expected = read_set({written("f4.npy")}).set->content_hash();
  for (const char* name : {"js_hnswlib", "js_usearch", "js_llamaindex"}) {
    const VectorSetPtr set = read_set({current(name)}).set;
    EXPECT_EQ(set->content_hash(), expected) << name;
    for (std::size_t row = 0; row < 12; ++row)
      EXPECT_EQ(set->names().at(row), "note " + std::to_string(row)) << name;
  }
}

TEST_F(CurrentFiles, OtherStoresOpenOrAreNamed) {
  const auto open = [](const std::vector<std::pair<std::string, std::string>>& files) {
    const TempFolder store;
    for (const auto& [name, bytes] : files) store.write(name, bytes);
    return read_set({store.path()});
  };
  const std::string documents = R"([["1000",{"pageContent":"hat","metadata":{"page":1}}]])";
  EXPECT_EQ(open({{"faiss.index", read_text(written("flat_l2.faiss"))},
                  {"docstore.json", "[" + documents + R"(,{"1":"1000"}])"}})
                .set->names()
                .at(1),
            "hat");
  const LoadedSet graph = open({{"hnswlib.index", read_text(written("hnswlib.bin"))},
                                {"args.json", R"({"space":"cosine","numDimensions":4})"},
                                {"docstore.json", documents}});
  EXPECT_EQ(graph.set->names().at(0), "hat");
  EXPECT_EQ(graph.facts.metric, Metric::kCosine);
  EXPECT_THAT(
      open({{"vector_store.json", R"({"embeddingDict":{"k":[1.5,2]},"textIdToRefDocId":{}})"},
            {"doc_store.json", R"({"docstore/data":{"k":{"__data__":{"text":"hat"}}}})"}})
          .set->names(),
      ElementsAre("hat"));
  EXPECT_EQ(open({{"chroma-embeddings.parquet", read_text(current("nested.parquet"))},
                  {"chroma-collections.parquet", read_text(current("dummies.parquet"))}})
                .set->rows(),
            12U);
  for (const char* start : {"--\n-- PostgreSQL database dump\n--\n", "PRAGMA foreign_keys=OFF;\n"})
    EXPECT_THAT(refusal("backup", start + std::string("INSERT INTO t VALUES (1, 2);\n")),
                HasSubstr("SQL dump"));
  sqlite3* database = nullptr;
  sqlite3_open((folder_ / "a.db").c_str(), &database);
  sqlite3_exec(database,
               "CREATE TABLE collection_meta (id, collection_name, meta_type, blob_field)", nullptr,
               nullptr, nullptr);
  sqlite3_close(database);
  EXPECT_THAT(refusal_of({folder_ / "a.db"}), HasSubstr("Milvus Lite"));
  for (const auto& [name, cause] : {std::pair("hnswlib.pkl", "hnswlib index"),
                                    {"polars.pkl", "Polars frame"},
                                    {"arrow.pkl", "Arrow table"},
                                    {"saved_splits", "save_to_disk"},
                                    {"lsh.faiss", "LSH"}}) {
    EXPECT_THAT(refusal_of({current(name)}), HasSubstr(cause));
  }
#ifdef __SANITIZE_ADDRESS__
  // HDF5 1.10 loses 64 bytes of its own when it refuses a layout of a later version.
  const __lsan::ScopedDisabler leak_in_library;
#endif
  EXPECT_THAT(refusal_of({current("latest.h5")}), HasSubstr("newer HDF5 format"));
}

}  // namespace
}  // namespace joinscope::test
