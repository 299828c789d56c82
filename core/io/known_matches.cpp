#include "core/io/known_matches.hpp"

#include <fmt/format.h>

#include <unordered_map>

#include "core/io/formats.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/tables/records.hpp"
#include "core/io/tables/table_layout.hpp"
#include "core/vectors/row_ids.hpp"

namespace joinscope {
namespace {

class RowsById {
 public:
  explicit RowsById(const VectorSet& set) : set_(set) {
    column_ = set.columns().with_role(ColumnRole::kKey);
    if (column_ == nullptr) column_ = find_column(set.columns(), "id");
    for (RowId row = 0; row < set.rows(); ++row)
      rows_.emplace(column_ != nullptr ? std::string(column_->text(row)) : id_of(set, row).text(),
                    row);
  }

  [[nodiscard]] bool has(const std::string& id) const { return rows_.contains(id); }
  [[nodiscard]] RowId at(const std::string& id) const {
    if (has(id)) return rows_.at(id);
    throw Error(fmt::format("{} has no row {}{}; the queries' ids come first", set_.info().title,
                            quoted_text(id),
                            column_ != nullptr ? " in its column " + column_->name : ""));
  }

 private:
  const VectorSet& set_;
  const SideColumn* column_;
  std::unordered_map<std::string, RowId> rows_;
};

std::vector<TextRow> rows_of_ids(Reading& reading) {
  std::vector<TextRow> rows;
  const Format& format = detect_format(reading);
  if (format.name == "csv") {
    LineReader lines(reading);
    const std::vector<std::string>& first = lines.look_ahead();
    const std::size_t sign = first.empty() ? 0 : first.front().find_first_of(",;\t|");
    const bool has_sign = !first.empty() && sign != std::string::npos;
    for (RecordReader reader(lines, has_sign ? first.front()[sign] : ' '); reader.next();)
      rows.emplace_back(reader.cells().begin(), reader.cells().end());
    return rows;
  }
  reading.take_records = [&](Records& records) {
    for (records.sample(); records.next();) {
      TextRow& row = rows.emplace_back();
      for (std::size_t column = 0; column < records.headings.size(); ++column)
        row.push_back(records.cell(column).text);
    }
  };
  format.read(reading);
  return rows;
}

}  // namespace

std::vector<PairOfRows> read_known_matches(const std::string& file, const Workload& workload,
                                           const Progress& progress) {
  const RowsById queries(*workload.queries);
  const RowsById data(*workload.data);
  return naming(file, [&] {
    ByteReader in = open_unpacked(file, progress);
    FileFacts facts;
    Reading reading{in, facts, {}, file, {}, progress};
    std::vector<PairOfRows> pairs;
    bool is_first = true;
    for (TextRow& row : rows_of_ids(reading)) {
      // A spreadsheet may end each line with a separator.
      while (row.size() > 2 && row.back().empty()) row.pop_back();
      if (row.size() != 2)
        throw Error(
            fmt::format("known matches have two columns of ids, and it has {}", row.size()));
      const bool is_header =
          std::exchange(is_first, false) && !queries.has(row[0]) && !data.has(row[1]);
      if (is_header || (row[0].empty() && row[1].empty())) continue;
      const RowId query = queries.at(row[0]);
      pairs.emplace_back(query, data.at(row[1]));
    }
    if (pairs.empty()) throw Error("it holds no known matches");
    return pairs;
  });
}

}  // namespace joinscope
