#include <sqlite3.h>

#include <fstream>
#include <map>

#include "core/io/reader/files.hpp"
#include "tests/core/io/reading_fixture.hpp"

namespace joinscope::test {
namespace {

namespace fs = std::filesystem;
using Connection = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;

/// Runs the statements, and leaves the database open as its own program would.
Connection run_sql(const fs::path& file, const std::string& statements) {
  sqlite3* connection = nullptr;
  sqlite3_open(file.c_str(), &connection);
  EXPECT_EQ(sqlite3_exec(connection, statements.c_str(), nullptr, nullptr, nullptr), SQLITE_OK)
      << sqlite3_errmsg(connection);
  return {connection, sqlite3_close};
}

std::map<fs::path, std::string> all_files(const fs::path& folder) {
  std::map<fs::path, std::string> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files[entry.path()] = read_text(entry.path());
  }
  return files;
}

class Chroma : public ReadingTest {
 protected:
  Chroma() { fs::copy(stored("chroma"), store_, fs::copy_options::recursive); }

  LoadedSet collection(const std::string& name) { return read_set({store_, {.collection = name}}); }
  Connection change(const std::string& sql) { return run_sql(store_ / "chroma.sqlite3", sql); }

  /// What the server itself returned for this collection.
  static void expect_as_served(const VectorSet& set, const std::string& name) {
    const VectorSetPtr served = read_set({stored("chroma_" + name + ".json")}).set;
    EXPECT_EQ(set.keys(), served->keys());
    EXPECT_EQ(set.names(), served->names());
    ASSERT_EQ(set.rows(), served->rows());
    for (std::size_t row = 0; row < set.rows(); ++row) {
      EXPECT_THAT(rows_of(set)[row],
                  ::testing::Pointwise(::testing::FloatNear(1e-4F), rows_of(*served)[row]))
          << row;
    }
  }

  fs::path store_ = folder_ / "größe 100% ?";
};

TEST_F(Chroma, UpdatesAndDeletionsInTheSegmentAndTheQueueGiveWhatTheServerGave) {
  for (const auto& [name, metric] :
       {std::pair("changed", Metric::kL2), {"angles", Metric::kCosine}}) {
    const LoadedSet loaded = collection(name);
    expect_as_served(*loaded.set, name);
    EXPECT_EQ(loaded.set->rows(), 60U);
    EXPECT_EQ(loaded.set->labels()[1], "file1.pdf");
    EXPECT_EQ(loaded.facts.metric, metric);
    ASSERT_TRUE(loaded.graph);
    EXPECT_NO_THROW(loaded.graph->check());
    EXPECT_EQ(reachable_nodes(*loaded.graph), std::vector<bool>(60, true));
  }
  EXPECT_EQ(rows_of(*collection("changed").set)[2], stored_point(3, 1));
}

TEST_F(Chroma, ASavedGraphLinksNearRows) {
  const LoadedSet loaded = collection("saved");
  EXPECT_THAT(loaded.facts.warnings, IsEmpty());
  const Space space({loaded.set});
  int linked_to_nearest = 0;
  for (NodeId node = 0; node < 60; ++node) {
    EXPECT_EQ(rows_of(*loaded.set)[node], stored_point(static_cast<int>(node)));
    float nearest = HUGE_VALF;
    for (NodeId other = 0; other < 60; ++other) {
      if (other != node) nearest = std::min(nearest, space.squared(node, other));
    }
    const auto is_nearest = [&](NodeId link) { return space.squared(node, link) == nearest; };
    linked_to_nearest += std::ranges::any_of(loaded.graph->edges[node], is_nearest) ? 1 : 0;
  }
  EXPECT_GE(linked_to_nearest, 55);
}

TEST_F(Chroma, RowsThatAreOnlyQueuedHaveNoGraph) {
  const LoadedSet loaded = read_set({(store_ / "chroma.sqlite3").string() + ":queued"});
  EXPECT_EQ(rows_of(*loaded.set).at(4), stored_point(4));
  EXPECT_EQ(loaded.facts.metric, Metric::kProduct);
  EXPECT_EQ(loaded.facts.understood.format, "chroma");
  EXPECT_FALSE(loaded.graph);
}

TEST_F(Chroma, CollectionsAndColumnsAreChosenByName) {
  EXPECT_THAT(refusal_of({store_}),
              HasSubstr("(angles, changed, queued, saved); pick one with --collection"));
  EXPECT_THAT(refusal_of({store_, {.collection = "x"}}), HasSubstr("no collection 'x'"));
  EXPECT_THAT(refusal_of({store_, {.collection = "empty"}}), HasSubstr("is empty"));
  const VectorSetPtr set =
      read_set({store_, {.name_column = "id", .label_column = "page", .collection = "saved"}}).set;
  EXPECT_EQ(set->names()[9], "key9");
  EXPECT_EQ(set->labels()[9], "9");
}

TEST_F(Chroma, TheLayoutsOfOlderVersions) {
  change(
      "UPDATE collections SET config_json_str = '{\"hnsw_configuration\": {\"space\": \"l2\"}}';"
      "INSERT INTO collection_metadata (collection_id, key, str_value) SELECT id, 'hnsw:space', "
      "'cosine' FROM collections WHERE name = 'angles';"
      "UPDATE max_seq_id SET seq_id = CAST(zeroblob(7) || char(seq_id) AS BLOB) WHERE seq_id < "
      "128");
  EXPECT_EQ(collection("angles").facts.metric, Metric::kCosine);
  for (const char* name : {"changed", "angles"}) expect_as_served(*collection(name).set, name);
  change(
      "ALTER TABLE collections DROP COLUMN config_json_str; ALTER TABLE embedding_metadata DROP "
      "COLUMN bool_value");
  expect_as_served(*collection("changed").set, "changed");
}

TEST_F(Chroma, OldStoresSayInThePickleHowFarTheSegmentIs) {
  // The segment has taken in 62 entries. One of those, replayed, would bring back an old vector.
  change(
      "DELETE FROM max_seq_id WHERE segment_id IN (SELECT id FROM segments WHERE scope = 'VECTOR');"
      "INSERT INTO embeddings_queue (seq_id, operation, topic, id, vector, encoding) "
      "SELECT 61, 1, topic, 'key0', zeroblob(16), encoding FROM embeddings_queue WHERE seq_id = "
      "63");
  for (const fs::path& segment : entries_of(store_)) {
    if (!is_there(segment / "index_metadata.pickle")) continue;
    std::string pickle = read_text(segment / "index_metadata.pickle");
    pickle.insert(pickle.size() - 1, "Vmax_seq_id\nI62\ns");
    if (const std::size_t old = pickle.find("max_seq_idN"); old != pickle.npos) pickle[old] = '_';
    std::ofstream(segment / "index_metadata.pickle", std::ios::binary) << pickle;
  }
  expect_as_served(*collection("changed").set, "changed");
}

TEST_F(Chroma, MissingSegmentsAreNamed) {
  for (const fs::path& entry : entries_of(store_)) {
    if (!fs::is_directory(entry)) continue;
    EXPECT_THAT(refusal_of({entry}), HasSubstr("one segment of a Chroma store"));
    fs::remove_all(entry);
  }
  change(
      "DELETE FROM embeddings_queue WHERE seq_id < 66 OR topic LIKE '%' || (SELECT id FROM "
      "collections WHERE name = 'saved')");
  EXPECT_THAT(refusal_of({store_, {.collection = "saved"}}), HasSubstr("copy the whole store"));
  EXPECT_THAT(collection("changed").facts.warnings, Contains(HasSubstr("rows have no vector")));
}

TEST_F(Chroma, AStoreInUseOpensWithItsLogAndIsNotChanged) {
  const std::string edit =
      "UPDATE embedding_metadata SET string_value = 'new' WHERE string_value = 'text 0'";
  const auto expect_edit_without_traces = [&] {
    const auto before = all_files(folder_.path());
    EXPECT_EQ(collection("saved").set->names()[0], "new");
    EXPECT_TRUE(all_files(folder_.path()) == before);
  };
  {
    const Connection open =
        change("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; " + edit);
    ASSERT_GT(fs::file_size(store_ / "chroma.sqlite3-wal"), 0U);
    expect_edit_without_traces();
  }
  expect_edit_without_traces();
  const Connection open =
      change("UPDATE embedding_metadata SET string_value = 'newer' WHERE string_value = 'text 1'");
  EXPECT_EQ(collection("saved").set->names()[1], "newer");
}

using Stores = ReadingTest;

TEST_F(Stores, LangChainAndLlamaIndexBringTextsKeysAndSources) {
  for (const char* name :
       {"langchain", "langchain/index.faiss", "langchain/index.pkl", "llamaindex",
        "llamaindex/default__vector_store.json", "llamaindex_faiss"}) {
    expect_written_records({written(name)});
  }
  EXPECT_THAT(read_set({written("langchain/index.faiss"), {.format = "faiss"}}).set->names(),
              IsEmpty());
}

TEST_F(Stores, ADocumentStoreThatDoesNotFitIsNamed) {
  folder_.write("index.faiss", read_text(written("nsg.faiss")));
  folder_.write("index.pkl", read_text(written("langchain/index.pkl")));
  EXPECT_THAT(read_set({folder_.path()}).facts.warnings,
              ElementsAre(HasSubstr("has no text for 108 of its 120")));
  folder_.write("index.pkl", read_text(written("list.pkl")));
  EXPECT_THAT(refusal_of({folder_.path()}), HasSubstr("index.pkl: it is not the document store"));
}

TEST_F(Stores, SqliteTablesOfEveryForm) {
  const std::string tables = written("tables.sqlite");
  for (const char* table : {"floats", "doubles", "texts", "pickles", "arrays"}) {
    expect_written_records({tables, {.collection = table}});
  }
  expect_written_records({written("points.sqlite")});
  expect_written_records({tables, {.collection = "halves", .number_type = "float16"}});
  EXPECT_THAT(refusal_of({tables}), HasSubstr("(arrays, doubles, floats, halves, pickles, texts)"));
  run_sql(folder_ / "a.db",
          "CREATE TABLE t (name, x, y); INSERT INTO t VALUES ('a', 1.5, 2), ('b', 3, NULL);"
          "CREATE VIEW endless AS WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i FROM r) "
          "SELECT i FROM r");
  EXPECT_THAT(refusal_of({folder_ / "a.db"}), HasSubstr("table t: row 1: column y is empty"));
}

TEST_F(Stores, ARowThatClaimsGigabytesIsCalledDamaged) {
  EXPECT_THAT(refusal_of({test_file("data/fuzzed/huge_record.db")}), HasSubstr("it is damaged"));
}

TEST_F(Stores, ShardsOfAnyOneFormat) {
  folder_.write("part_10.csv", "name,x\nc,3\n");
  folder_.write("part_9.csv", "name,x\na,1\nb,2.5\n");
  folder_.write("README.txt", "Vectors");
  const LoadedSet loaded = read_set({folder_.path()});
  EXPECT_EQ(rows_of(*loaded.set), (Rows{{1}, {2.5}, {3}}));
  EXPECT_THAT(loaded.set->names(), ElementsAre("a", "b", "c"));
  folder_.write("1.json", "[[7]]");
  EXPECT_THAT(refusal_of({folder_.path()}), HasSubstr("several formats (csv, json)"));
  EXPECT_EQ(rows_of(*read_set({folder_.path(), {.format = "json"}}).set), (Rows{{7}}));
  folder_.write("2.json", "[[7, 8]]");
  EXPECT_THAT(refusal_of({folder_.path(), {.format = "json"}}),
              HasSubstr("2.json: it has 2 dimensions"));
  fs::create_directories(folder_ / "data/year=1");
  fs::copy(stored("polars.parquet"), folder_ / "data/0.parquet");
  fs::copy(stored("arrow_v2.parquet"), folder_ / "data/year=1/0.parquet");
  EXPECT_EQ(read_set({folder_.path()}).set->keys().at(23), "key11");
}

TEST_F(Stores, ThoseThatAreNotReadAreNamed) {
  for (const auto& [mark, name] : {std::pair("_versions", "Lance"),
                                   {"a.lance", "Lance"},
                                   {"raft_state.json", "Qdrant"},
                                   {"data-00000-of-00001.arrow", "Arrow stream"},
                                   {"notes", "no files of vectors"}}) {
    const TempFolder store;
    store.write(mark, "");
    EXPECT_THAT(refusal_of({store.path()}), HasSubstr(name));
  }
  EXPECT_THAT(refusal_of({written("angular.ann")}), HasSubstr("Annoy"));
  folder_.write("meta.json", R"({"collections": {"docs": {}}, "aliases": {}})");
  fs::create_directories(folder_ / "collection/docs");
  fs::copy(written("points.sqlite"), folder_ / "collection/docs/storage.sqlite");
  EXPECT_THAT(refusal_of({folder_.path()}), HasSubstr("collection/NAME/storage.sqlite"));
}

TEST(PublicStores, EachHasItsRowsTextsAndPairs) {
  if (!public_data("stores")) GTEST_SKIP() << "JOINSCOPE_TEST_DATA is not set";
  for (const auto& [name, rows, threshold, pairs, text] :
       std::vector<std::tuple<std::string, std::size_t, double, std::size_t, std::string>>{
           {"llamaindex", 62, 0.466, 137, "GOVERNMENT OF INDIA"},
           {"json/embeddings.json", 78, 0.707, 86, "Neutral ist"},
           {"pt/embeddings.pt", 87, 0.399, 95, "in the bathroom"},
           {"parquet/embeddings.parquet", 295, 0.9377, 366, "BrainStructure"},
           {"pkl/embeddings.pkl:buddy", 6577, 0.0118, 3937, ""}}) {
    const VectorSetPtr set = read_set({*public_data("stores") / name}).set;
    EXPECT_EQ(set->rows(), rows) << name;
    EXPECT_EQ(brute_force(make_workload(nullptr, set), threshold).size(), pairs) << name;
    if (text.empty()) continue;
    EXPECT_THAT(set->names().at(0), HasSubstr(text)) << name;
  }
}

}  // namespace
}  // namespace joinscope::test
