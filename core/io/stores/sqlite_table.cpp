#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/stores/chroma.hpp"
#include "core/io/stores/database.hpp"
#include "core/io/tables/blobs.hpp"
#include "core/io/trees/pickle.hpp"
#include "core/io/trees/tree_records.hpp"

namespace joinscope {
namespace {

class SqliteRecords : public Records {
 public:
  SqliteRecords(Database& database, const std::string& table, Reading& reading)
      : reading_(reading),
        rows_(database.query("SELECT * FROM " + quoted_name(table))),
        blobs_(rows_.headings().size()) {
    headings = rows_.headings();
    for (int row = 0; row < 300 && rows_.next(); ++row) {
      for (int column = 0; column < std::ssize(blobs_); ++column) {
        if (rows_.is_blob(column)) blobs_[column].sample(rows_.bytes(column));
      }
    }
  }

  void rewind() override { rows_.with(); }
  bool next() override { return rows_.next(); }

  TableCell cell(std::size_t column) override {
    const auto place = static_cast<int>(column);
    if (!rows_.is_blob(place) || blobs_[column].holds_texts()) return rows_.cell(place);
    if (blobs_[column].may_hold_vectors()) return {CellForm::kVector};
    return TableCell::of_bytes(rows_.bytes(place).size());
  }

  std::optional<double> number(std::size_t column) override {
    const auto place = static_cast<int>(column);
    return rows_.is_number(place) ? std::optional(rows_.real(place)) : std::nullopt;
  }

  StoredNumbers vector(std::size_t column) override {
    return blobs_[column].vector(rows_.bytes(static_cast<int>(column)), reading_);
  }

  /// Qdrant's client keeps each point as one pickled record, where it runs without a server.
  std::optional<VectorSet> read_pickled_records() {
    const auto pickles = std::ranges::find_if(blobs_, &BlobColumn::holds_pickles);
    if (pickles == blobs_.end() || blobs_.size() > 2) return std::nullopt;
    Tree tree;
    std::vector<Value> points;
    for (rewind(); next();) {
      Slice rest =
          Slice::of_text(std::string(rows_.bytes(static_cast<int>(pickles - blobs_.begin()))));
      tree.allow_for(rest.size());
      points.push_back(parse_pickle(rest, {tree, reading_.progress.silent()}));
      if (!points.front().is_map()) return std::nullopt;
    }
    tree.finish();
    return read_tree(tree, tree.add_items(Kind::kList, std::move(points)), reading_);
  }

 private:
  Reading& reading_;
  Query rows_;
  std::vector<BlobColumn> blobs_;
};

/// The user's own: not SQLite's, and not the ones in which an extension keeps its insides.
std::vector<std::string> plain_tables(Database& database, bool& has_extension) {
  std::vector<std::string> tables;
  std::vector<std::string> prefixes{"sqlite_"};
  Query all =
      database.query("SELECT name, sql FROM sqlite_master WHERE type = 'table' ORDER BY name");
  while (all.next()) {
    const std::string sql = lower_case(all.bytes(1));
    const bool is_virtual = sql.starts_with("create virtual");
    has_extension = has_extension || (is_virtual && sql.find("vec0") != sql.npos);
    (is_virtual ? prefixes : tables).push_back(std::string(all.bytes(0)) + (is_virtual ? "_" : ""));
  }
  std::erase_if(tables, [&](const std::string& name) {
    return std::ranges::any_of(prefixes,
                               [&](const auto& prefix) { return name.starts_with(prefix); });
  });
  return tables;
}

/// 2 with a column of vectors, 1 with just rows, and else 0.
int promise_of(SqliteRecords records) {
  records.rewind();
  if (!records.next()) return 0;
  const TableSample sample = records.sample();
  for (std::size_t column = 0; column < sample.width; ++column) {
    if (sample.kind_of_column(column) == CellKind::kVector) return 2;
  }
  return 1;
}

}  // namespace

Contents read_sqlite(Reading& reading) {
  Database database(reading.path, reading.progress);
  if (is_chroma(database)) return read_chroma(database, reading.path.parent_path(), reading);
  if (database.has_column("collection_meta", "blob_field")) {
    throw Error(
        "it is a Milvus Lite database, whose rows are in Milvus's own encoding. To use it: have "
        "pymilvus query all rows of the collection with their vectors, and save them as JSON "
        "Lines");
  }
  bool has_extension = false;
  const std::vector<std::string> tables = plain_tables(database, has_extension);
  std::array<std::vector<std::size_t>, 3> by_promise;
  for (std::size_t i = 0; i < tables.size(); ++i) {
    by_promise.at(promise_of({database, tables[i], reading})).push_back(i);
  }
  if (has_extension && by_promise[2].empty() && reading.options.collection.empty()) {
    throw Error(
        "its vectors are in a table of the sqlite-vec extension. With that loaded, copy them to a "
        "plain table: CREATE TABLE plain AS SELECT * FROM TABLE_NAME");
  }
  const std::size_t chosen =
      choose_collection(reading, tables, by_promise[by_promise[2].empty() ? 1 : 2]);
  SqliteRecords records(database, tables[chosen], reading);
  return {naming("table " + to_utf8(tables[chosen]), [&] {
    std::optional<VectorSet> set = records.read_pickled_records();
    return set ? *set : read_records(records, TableUse::kRecords, reading);
  })};
}

}  // namespace joinscope
