#include <fmt/format.h>

#include <algorithm>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/number_guess.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/stores/chroma.hpp"
#include "core/io/stores/database.hpp"
#include "core/io/tables/records.hpp"
#include "core/io/trees/pickle.hpp"
#include "core/io/trees/tree_records.hpp"

namespace joinscope {
namespace {

/// What the first rows say about a column of blobs.
struct BlobColumn {
  std::string sample;
  std::size_t row_bytes = 0;
  std::size_t blobs = 0;
  std::size_t alike = 0;
  bool all_text = true;
  bool all_pickles = true;
  bool all_npy = true;

  void add(std::string_view blob) {
    if (blobs++ == 0) row_bytes = blob.size();
    alike += blob.size() == row_bytes ? 1 : 0;
    all_text = all_text && is_utf8(blob) && looks_like_text(blob) && blob.find('\0') == blob.npos;
    all_pickles = all_pickles && looks_like_pickle(blob) && blob.ends_with('.');
    all_npy = all_npy && blob.starts_with(kNpyMagic);
    if (sample.size() < 65536 && blob.size() == row_bytes) sample += blob;
  }
  /// Pictures and files differ in size.
  [[nodiscard]] bool holds_vectors() const {
    return blobs > 0 && !all_text && (all_pickles || all_npy || 2 * alike > blobs);
  }
};

class SqliteRecords : public Records {
 public:
  SqliteRecords(Database& database, const std::string& table, Reading& reading)
      : reading_(reading),
        rows_(database.query("SELECT * FROM " + quoted_name(table))),
        blobs_(rows_.headings().size()) {
    headings = rows_.headings();
    for (int row = 0; row < 300 && rows_.next(); ++row) {
      for (int column = 0; column < std::ssize(blobs_); ++column) {
        if (rows_.is_blob(column)) blobs_[column].add(rows_.bytes(column));
      }
    }
  }

  void rewind() override { rows_.with(); }
  bool next() override { return rows_.next(); }

  TableCell cell(std::size_t column) override {
    const auto place = static_cast<int>(column);
    if (!rows_.is_blob(place) || blobs_[column].all_text) return rows_.cell(place);
    if (blobs_[column].holds_vectors()) return {CellForm::kVector};
    return {CellForm::kUnread, "binary data"};
  }

  std::optional<double> number(std::size_t column) override {
    const auto place = static_cast<int>(column);
    return rows_.is_number(place) ? std::optional(rows_.real(place)) : std::nullopt;
  }

  StoredNumbers vector(std::size_t column) override {
    const BlobColumn& blobs = blobs_[column];
    const std::string_view blob = rows_.bytes(static_cast<int>(column));
    if (blobs.all_pickles) return pickled_vector(blob);
    if (blobs.all_npy) return npy_vector(blob);
    if (!scalar_) scalar_ = blob_type(blobs);
    if (blob.size() % size_of(*scalar_) != 0) {
      throw Error(fmt::format("its blob of {} bytes holds no whole number of {}", blob.size(),
                              name_of(*scalar_)));
    }
    return StoredNumbers{{*scalar_}, blob};
  }

  /// Qdrant's client keeps each point as one pickled record, where it runs without a server.
  std::optional<VectorSet> read_pickled_records() {
    const auto pickles = std::ranges::find_if(
        blobs_, [](const BlobColumn& column) { return column.blobs > 0 && column.all_pickles; });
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
  Scalar blob_type(const BlobColumn& blobs) {
    const auto chosen = chosen_number_type(reading_.options);
    const Scalar scalar = chosen ? *chosen : guess_number_type(blobs.sample, blobs.row_bytes);
    reading_.facts.understood.number_type = name_of(scalar);
    if (!chosen && (scalar != Scalar::kFloat32 || !are_usual_numbers(blobs.sample, scalar))) {
      reading_.facts.warnings.push_back(fmt::format(
          "its blobs were taken for {} numbers of {}; if they are not, give --number-type",
          blobs.row_bytes / size_of(scalar), name_of(scalar)));
    }
    return scalar;
  }

  static StoredNumbers npy_vector(std::string_view blob) {
    ByteReader in = ByteReader::of(blob);
    const auto type = read_npy_header(in).number_type();
    if (!type) throw Error("its blob is a NumPy array, and not one of numbers");
    return {*type, blob.substr(in.position(),
                               *in.remaining() / size_of(type->scalar) * size_of(type->scalar))};
  }

  StoredNumbers pickled_vector(std::string_view blob) {
    Tree& tree = pickled_.emplace();
    Slice rest = Slice::of_text(std::string(blob));
    const Value value = parse_pickle(rest, {tree});
    tree.finish();
    if (tree.vector_length(value) == 0)
      throw Error("its blob is a pickle, and not one of a vector");
    return tree.vector(value);
  }

  Reading& reading_;
  Query rows_;
  std::vector<BlobColumn> blobs_;
  std::optional<Scalar> scalar_;
  std::optional<Tree> pickled_;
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
