#include "core/io/stores/chroma.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes/text.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/container.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/io/stores/chroma_segment.hpp"
#include "core/io/tables/records.hpp"
#include "core/io/trees/json_tree.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// A live row of a collection.
struct ChromaRow {
  /// In the table `embeddings`.
  std::int64_t number = 0;
  std::string id;
  /// Of its node, where the segment has its vector.
  std::optional<std::int64_t> label;
  /// Its latest entry in the queue, where that is newer than the segment.
  std::optional<std::int64_t> entry;
};

struct ChromaCollection {
  std::string id;
  std::string vector_segment;
  std::string metadata_segment;
};

template <class... Values>
std::string first_text(Database& database, const std::string& sql, const Values&... values) {
  Query query = database.query(sql);
  return query.with(values...).next() ? std::string(query.bytes(0)) : "";
}

ChromaCollection choose_chroma_collection(Database& database, Reading& reading) {
  std::vector<ChromaCollection> collections;
  std::vector<std::string> names;
  std::vector<std::size_t> filled;
  for (Query all = database.query("SELECT id, name FROM collections ORDER BY name, id");
       all.next();) {
    const std::string id(all.bytes(0));
    const std::string segment = "SELECT id FROM segments WHERE collection = ? AND scope = ?";
    collections.push_back({id, first_text(database, segment, id, "VECTOR"),
                           first_text(database, segment, id, "METADATA")});
    if (database.query("SELECT 1 FROM embeddings WHERE segment_id = ?")
            .with(collections.back().metadata_segment)
            .next()) {
      filled.push_back(names.size());
    }
    // Two of its databases may each have a collection of one name.
    const std::string name = to_utf8(all.bytes(1));
    names.push_back(std::ranges::count(names, name) > 0 ? name + '/' + to_utf8(id) : name);
  }
  return collections[choose_collection(reading, std::move(names), filled)];
}

std::string json_text_at(const std::string& json, std::initializer_list<std::string_view> path) {
  Tree tree;
  Value value = parse_json_text(json, tree);
  for (const std::string_view key : path) value = tree.field(value, key);
  return tree.text(value);
}

std::string collection_setting(Database& database, const ChromaCollection& collection,
                               const char* column) {
  const std::string sql = fmt::format("SELECT {} FROM collections WHERE id = ?", column);
  return database.has_column("collections", column) ? first_text(database, sql, collection.id) : "";
}

/// Each version keeps it somewhere else, and 0.5 says "l2" in its configuration whatever it is.
std::string chroma_space(Database& database, const ChromaCollection& collection) {
  const std::string configuration = collection_setting(database, collection, "config_json_str");
  for (const std::string& space :
       {first_text(
            database,
            "SELECT str_value FROM segment_metadata WHERE segment_id = ? AND key = 'hnsw:space'",
            collection.vector_segment),
        first_text(database,
                   "SELECT str_value FROM collection_metadata WHERE collection_id = ? AND key = "
                   "'hnsw:space'",
                   collection.id),
        json_text_at(collection_setting(database, collection, "schema_str"),
                     {"keys", "#embedding", "float_list", "vector_index", "config", "space"}),
        json_text_at(configuration, {"vector_index", "hnsw", "space"}),
        json_text_at(configuration, {"hnsw", "space"}),
        json_text_at(configuration, {"hnsw_configuration", "space"})}) {
    if (!space.empty()) return space;
  }
  return "l2";
}

/// Versions before 0.6 start with 10, and write no configuration that says so.
std::size_t chroma_ef(Database& database, const ChromaCollection& collection) {
  const std::string configuration = collection_setting(database, collection, "config_json_str");
  for (const std::string& ef : {json_text_at(collection_setting(database, collection, "schema_str"),
                                             {"keys", "#embedding", "float_list", "vector_index",
                                              "config", "hnsw", "ef_search"}),
                                json_text_at(configuration, {"vector_index", "hnsw", "ef_search"}),
                                database.has_column("collection_metadata", "int_value")
                                    ? first_text(database,
                                                 "SELECT int_value FROM collection_metadata WHERE "
                                                 "collection_id = ? AND key = 'hnsw:search_ef'",
                                                 collection.id)
                                    : "",
                                json_text_at(configuration, {"hnsw", "ef_search"}),
                                json_text_at(configuration, {"hnsw_configuration", "ef_search"})}) {
    const std::uint64_t number = std::strtoull(ef.c_str(), nullptr, 10);
    if (number > 0 && number <= kMaxRows) return number;
  }
  return 10;
}

/// The last entry of the queue that a segment has taken in: an integer, or a big-endian blob.
std::optional<std::int64_t> last_entry_of(Database& database, const std::string& segment) {
  Query query = database.query("SELECT seq_id FROM max_seq_id WHERE segment_id = ?");
  if (!query.with(segment).next()) return std::nullopt;
  if (!query.is_blob(0)) return query.integer(0);
  std::uint64_t entry = 0;
  for (const char byte : query.bytes(0)) entry = entry << 8U | static_cast<unsigned char>(byte);
  return static_cast<std::int64_t>(entry);
}

/// The document, the id and each key of the metadata, for these rows of the table `embeddings`.
class ChromaTexts : public Records {
 public:
  ChromaTexts(Database& database, std::span<const std::int64_t> numbers)
      : numbers_(numbers),
        id_(database.query("SELECT embedding_id FROM embeddings WHERE id = ?")),
        fields_(database.query(fmt::format(
            "SELECT key, coalesce(string_value, int_value, float_value), {} FROM "
            "embedding_metadata WHERE id = ?",
            database.has_column("embedding_metadata", "bool_value") ? "bool_value" : "NULL"))) {
    headings = {"text", "id"};
    rows = numbers.size();
  }

  bool next() override {
    if (next_row_ == rows) return false;
    const std::int64_t number = numbers_[next_row_++];
    row_.assign(headings.size(), {});
    if (id_.with(number).next()) row_[1] = id_.cell(0);
    for (fields_.with(number); fields_.next();) {
      const std::string key(fields_.bytes(0));
      const std::size_t place = places_.try_emplace(key, headings.size()).first->second;
      if (place == headings.size())
        headings.push_back(key == "text" || key == "id" ? "metadata." + key : key);
      row_.resize(headings.size());
      row_[place] = fields_.is_number(2)
                        ? TableCell::spelled(fields_.integer(2) != 0 ? "true" : "false")
                        : fields_.cell(1);
    }
    return true;
  }
  TableCell cell(std::size_t column) override { return row_[column]; }

 private:
  void rewind() override { next_row_ = 0; }

  std::span<const std::int64_t> numbers_;
  Query id_;
  Query fields_;
  std::unordered_map<std::string, std::size_t> places_{{"chroma:document", 0}};
  std::vector<TableCell> row_;
  std::size_t next_row_ = 0;
};

class ChromaReader {
 public:
  ChromaReader(Database& database, const std::filesystem::path& folder, Reading& reading)
      : database_(database),
        reading_(reading),
        collection_(choose_chroma_collection(database, reading)) {
    note_metric(chroma_space(database, collection_), reading.facts);
    if (collection_.vector_segment.find('/') != std::string::npos)
      throw Error("it is damaged: a segment's id is a path");
    segment_ = naming(collection_.vector_segment, [&] {
      return ChromaSegment::open(folder / collection_.vector_segment, reading);
    });
    find_rows();
    replay_queue();
  }

  Contents vectors();
  [[nodiscard]] std::size_t ef() { return chroma_ef(database_, collection_); }
  /// Of the rows of vectors(), in the table `embeddings`.
  [[nodiscard]] std::span<const std::int64_t> numbers() const { return numbers_; }

 private:
  void find_rows() {
    Query live = database_.query("SELECT id, embedding_id FROM embeddings WHERE segment_id = ?");
    for (live.with(collection_.metadata_segment); live.next();) {
      ChromaRow& row = rows_.emplace_back(ChromaRow{live.integer(0), std::string(live.bytes(1))});
      if (!segment_) continue;
      const auto label = segment_->labels().find(row.id);
      if (label != segment_->labels().end()) row.label = label->second;
    }
    if (segment_) std::exchange(segment_->labels(), {});
    trim_heap();
    if (rows_.empty()) throw Error("its collection is empty: it holds no vectors");
    std::ranges::sort(rows_, {}, &ChromaRow::number);
  }

  void replay_queue() {
    constexpr int kDelete = 3;
    const std::int64_t saved =
        segment_
            ? last_entry_of(database_, collection_.vector_segment).value_or(segment_->last_entry())
            : -1;
    const std::int64_t described =
        last_entry_of(database_, collection_.metadata_segment).value_or(INT64_MAX);
    std::unordered_map<std::string_view, ChromaRow*> by_id;
    Query queue = database_.query(
        "SELECT seq_id, operation, id, length(vector) FROM embeddings_queue WHERE seq_id > ?1 AND "
        "substr(topic, -length(?2)) = ?2 ORDER BY seq_id");
    std::size_t unfinished = 0;
    for (queue.with(saved, collection_.id); queue.next();) {
      if (queue.integer(0) > described) {
        ++unfinished;
        continue;
      }
      if (by_id.empty()) {
        for (ChromaRow& row : rows_) by_id.emplace(row.id, &row);
      }
      const auto found = by_id.find(queue.bytes(2));
      if (found == by_id.end()) continue;
      ChromaRow& row = *found->second;
      const std::int64_t operation = queue.integer(1);
      if (operation == kDelete) {
        row.label = row.entry = std::nullopt;
      } else if (operation < kDelete && queue.integer(3) > 0 && takes_effect(operation, row)) {
        row.label.reset();
        row.entry = queue.integer(0);
      }
    }
    if (unfinished > 0) {
      reading_.facts.warnings.push_back(fmt::format(
          "Chroma has not yet applied its last {} changes, which are left out", unfinished));
    }
  }

  /// Chroma ignores the adding of an id that is there, and the update of one that is not.
  static bool takes_effect(std::int64_t operation, const ChromaRow& row) {
    constexpr int kAdd = 0;
    constexpr int kUpdate = 1;
    const bool is_there_already = row.label || row.entry;
    return operation == kAdd ? !is_there_already : operation != kUpdate || is_there_already;
  }

  static void append_queued(const ChromaRow& row, Query& queue,
                            std::optional<MatrixBuilder>& matrix) {
    if (!queue.with(*row.entry).next()) throw Error("it is damaged: its queue has lost an entry");
    const Scalar scalar = queue.bytes(1) == "INT32" ? Scalar::kInt32 : Scalar::kFloat32;
    const std::string_view stored = queue.bytes(0);
    if (!matrix) matrix.emplace(MatrixShape{0, stored.size() / 4});
    if (stored.size() != 4 * matrix->dimension()) {
      throw Error(fmt::format("the vector of {} has {} dimensions, and the others have {}",
                              quoted_text(row.id), stored.size() / 4, matrix->dimension()));
    }
    matrix->append({scalar}, stored);
  }

  void drop_rows_without_vectors(std::size_t found) {
    const std::string cause = fmt::format(
        "its folder {} is missing, incomplete or older than the database; copy the whole store",
        to_utf8(collection_.vector_segment));
    if (found == 0) throw Error("its vectors are not there: " + cause);
    if (found == rows_.size()) return;
    reading_.facts.warnings.push_back(
        fmt::format("{} of its {} rows have no vector, and are left out: {}", rows_.size() - found,
                    rows_.size(), cause));
    std::erase_if(rows_, [](const ChromaRow& row) { return !row.label && !row.entry; });
  }

  Database& database_;
  Reading& reading_;
  ChromaCollection collection_;
  std::optional<ChromaSegment> segment_;
  std::vector<ChromaRow> rows_;
  std::vector<std::int64_t> numbers_;
};

Contents ChromaReader::vectors() {
  const Metric metric = reading_.facts.metric.value_or(Metric::kL2);
  std::optional<MatrixBuilder> matrix;
  HnswlibNodes nodes;
  const std::size_t queued =
      std::ranges::count_if(rows_, [](const ChromaRow& row) { return row.entry.has_value(); });
  if (segment_ && queued < rows_.size()) {
    matrix.emplace(MatrixShape{segment_->shape().rows + queued, segment_->shape().dimension});
    nodes = naming(collection_.vector_segment, [&] {
      return segment_->read(*matrix, metric == Metric::kCosine, reading_.progress);
    });
  }
  std::vector<std::pair<std::int64_t, RowId>> slots;
  for (RowId node = 0; node < nodes.labels.size(); ++node) {
    if (!nodes.deleted[node]) slots.emplace_back(nodes.labels[node], node);
  }
  std::ranges::sort(slots);
  std::vector<RowId> order;
  RowMask used(nodes.labels.size());
  Query queue = database_.query("SELECT vector, encoding FROM embeddings_queue WHERE seq_id = ?");
  for (ChromaRow& row : rows_) {
    const auto slot = std::ranges::lower_bound(slots, std::pair(row.label.value_or(0), RowId{0}));
    if (row.entry) {
      append_queued(row, queue, matrix);
      order.push_back(static_cast<RowId>(matrix->rows() - 1));
    } else if (row.label && slot != slots.end() && slot->first == *row.label &&
               !used[slot->second]) {
      used[slot->second] = true;
      order.push_back(slot->second);
    } else {
      row.label.reset();
    }
  }
  drop_rows_without_vectors(order.size());
  std::exchange(slots, {});
  // The graph is copied next, and the texts are read after it: the rows make room for both.
  numbers_.resize(rows_.size());
  std::ranges::transform(rows_, numbers_.begin(), &ChromaRow::number);
  std::exchange(rows_, {});
  trim_heap();

  // A graph that has lost or gained most of its nodes would hardly be Chroma's.
  const std::size_t staying = order.size() - queued;
  const bool keeps_graph =
      2 * staying >= std::max(order.size(), nodes.labels.size()) && reading_.facts.metric;
  const bool unchanged = queued == 0 && staying == nodes.labels.size();
  if (unchanged) {
    return {matrix->finish(order),
            keeps_graph ? std::optional(renumbered(nodes.graph, order)) : std::nullopt};
  }
  const VectorSet all = matrix->finish();
  std::optional<Graph> graph;
  if (keeps_graph) {
    reading_.facts.warnings.push_back(fmt::format(
        "its graph was saved before the last changes, so {} rows were added to it and {} taken out",
        queued, nodes.labels.size() - staying));
    graph = caught_up_graph(std::move(nodes.graph), all, order, metric, reading_.progress);
  }
  const bool in_order = order.size() == all.rows() && std::ranges::is_sorted(order);
  return {in_order ? all : all.gather(order), std::move(graph)};
}

}  // namespace

bool is_chroma(Database& database) {
  return database.has_table("embeddings_queue") && database.has_table("segments") &&
         database.has_table("collections");
}

Contents read_chroma(Database& database, const std::filesystem::path& folder, Reading& reading) {
  reading.facts.understood.format = "chroma";
  reading.facts.stored_type = name_of(Scalar::kFloat32);
  ChromaReader reader(database, folder, reading);
  Contents contents = reader.vectors();
  ChromaTexts texts(database, reader.numbers());
  contents.set =
      contents.set.with_info({.columns = read_columns(texts, TableUse::kStoreTexts, reading),
                              .saved = {Library::kChroma, reader.ef()}});
  return contents;
}

Contents read_chroma(Reading& reading) {
  const bool is_folder = std::filesystem::is_directory(reading.path);
  const std::filesystem::path file = is_folder ? reading.path / kChromaDatabase : reading.path;
  const auto database =
      naming(kChromaDatabase, [&] { return std::make_unique<Database>(file, reading.progress); });
  if (!is_chroma(*database)) throw Error("its database does not have Chroma's tables");
  return read_chroma(*database, file.parent_path(), reading);
}

}  // namespace joinscope
