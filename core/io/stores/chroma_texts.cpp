#include "core/io/stores/chroma_texts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/tables/records.hpp"

namespace joinscope {
namespace {

/// The documents, the ids and each key of the metadata, as columns.
class ChromaTexts : public Records {
 public:
  ChromaTexts(Database& database, std::span<const std::int64_t> rows)
      : rows_(rows),
        id_(database.query("SELECT embedding_id FROM embeddings WHERE id = ?")),
        cell_(database.query(fmt::format(
            "SELECT coalesce(string_value, int_value, float_value{}) FROM embedding_metadata WHERE "
            "id = ? AND key = ?",
            database.has_column("embedding_metadata", "bool_value") ? ", bool_value" : ""))) {
    Query keys = database.query("SELECT key FROM embedding_metadata WHERE id = ?");
    for (const std::int64_t row : rows.first(std::min<std::size_t>(rows.size(), 300))) {
      for (keys.with(row); keys.next() && keys_.size() < 1000;) {
        if (std::ranges::count(keys_.begin() + 2, keys_.end(), keys.bytes(0)) == 0 &&
            keys.bytes(0) != keys_[0])
          keys_.emplace_back(keys.bytes(0));
      }
    }
  }

  [[nodiscard]] TextRow headings() const override {
    TextRow headings{"text", "id"};
    for (const std::string& key : std::span(keys_).subspan(2)) {
      headings.push_back(key == "text" || key == "id" ? "metadata." + key : key);
    }
    return headings;
  }
  [[nodiscard]] std::size_t rows() const override { return rows_.size(); }
  void rewind() override { next_row_ = 0; }
  bool next() override { return next_row_++ < rows_.size(); }
  std::string text(std::size_t column) override {
    const std::int64_t row = rows_[next_row_ - 1];
    if (column == 1) return id_.with(row).next() ? std::string(id_.bytes(0)) : "";
    return cell_.with(row, keys_[column]).next() ? std::string(cell_.bytes(0)) : "";
  }

 private:
  std::span<const std::int64_t> rows_;
  Query id_;
  Query cell_;
  std::vector<std::string> keys_{"chroma:document", ""};
  std::size_t next_row_ = 0;
};

}  // namespace

SetInfo describe_chroma_rows(Database& database, std::span<const std::int64_t> rows,
                             Reading& reading) {
  ChromaTexts texts(database, rows);
  return describe_records(texts, reading);
}

}  // namespace joinscope
