#include "core/io/side_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/arrays/idx.hpp"
#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/tables/table_layout.hpp"
#include "core/io/trees/python_objects.hpp"
#include "core/io/trees/tree_files.hpp"
#include "core/io/trees/tree_records.hpp"
#include "core/io/unread_formats.hpp"
#include "core/io/write/row_writers.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

TableSample single_column(const std::vector<std::string>& entries) {
  TableSample table{.width = 1};
  for (const std::string& entry : entries) table.rows.push_back({entry});
  return table;
}

bool is_side_heading(const std::string& cell) {
  return !cell.empty() && is_describing_heading(cell);
}

char side_delimiter(const std::vector<std::string>& lines, const Reading& reading) {
  if (const auto chosen = chosen_delimiter(reading.options)) return *chosen;
  const auto lines_with = [&](char letter) {
    return std::ranges::count_if(lines,
                                 [&](const auto& line) { return line.find(letter) != line.npos; });
  };
  const auto half = static_cast<std::ptrdiff_t>(lines.size() - std::ranges::count(lines, "")) / 2;
  if (lines_with('\t') > half) return '\t';
  for (const char letter : {';', ','}) {
    if (lines_with(letter) <= half) continue;
    // In a plain list, it is part of the names.
    const std::string first_cell = lines.front().substr(0, lines.front().find(letter));
    if (extension_of(reading.path) == ".csv" || is_side_heading(first_cell)) return letter;
  }
  return 0;
}

std::vector<TextRow> split_side_lines(const std::vector<std::string>& lines, char delimiter,
                                      bool quotes) {
  std::vector<TextRow> rows;
  LineReader replay(lines);
  for (RecordReader records(replay, delimiter, quotes); records.next();) {
    if (records.cells().size() > 1 &&
        std::ranges::all_of(records.cells(), &std::string_view::empty)) {
      continue;
    }
    rows.emplace_back(records.cells().begin(), records.cells().end());
  }
  return rows;
}

std::vector<TextRow> side_rows(const std::vector<std::string>& lines, std::size_t rows,
                               Reading& reading) {
  const char delimiter = side_delimiter(lines, reading);
  if (delimiter != 0) reading.facts.understood.delimiter = delimiter_name(delimiter);
  if (extension_of(reading.path) == ".csv") return split_side_lines(lines, delimiter, true);
  std::vector<TextRow> plain = split_side_lines(lines, delimiter, false);
  // In a plain list, a blank line may be a row without a name.
  if (delimiter == 0) {
    return plain.size() < rows && lines.size() == rows ? single_column(lines).rows : plain;
  }
  // pandas quotes the cells of a TSV file, and the TensorBoard projector does not.
  try {
    std::vector<TextRow> quoted = split_side_lines(lines, delimiter, true);
    return quoted.size() >= rows ? quoted : plain;
  } catch (const Error&) {
    return plain;
  }
}

TableSample side_table(Reading& reading, std::size_t rows) {
  std::vector<std::string> lines;
  LineReader reader(reading);
  while (const auto line = reader.next()) lines.emplace_back(*line);
  TableSample table{.rows = side_rows(lines, rows, reading)};
  if (table.rows.empty()) return table;
  // Titles go: the rows that are narrower than the table, or stand above a known header.
  const auto body =
      table.rows.end() - static_cast<std::ptrdiff_t>(std::min(rows, table.rows.size()));
  table.width = table.rows.back().size();
  auto top = std::find_if(table.rows.begin(), body,
                          [&](const TextRow& row) { return row.size() >= table.width; });
  if (top != body && std::ranges::any_of(body[-1], is_side_heading)) top = body - 1;
  table.rows.erase(table.rows.begin(), top);
  if (table.rows.empty()) return table;
  // A known heading also counts where the rest then falls short, so that this gets refused.
  const bool seems_headed =
      table.rows.size() == rows + 1 || ((table.width > 1 || table.rows.size() > rows) &&
                                        std::ranges::any_of(table.rows.front(), is_side_heading));
  table.width = table.rows.front().size();
  if (chosen_header(reading.options).value_or(seems_headed)) {
    table.headings = table.rows.front();
    table.rows.erase(table.rows.begin());
  }
  reading.facts.understood.header = table.headings.empty() ? "no" : "yes";
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (table.rows[row].size() == table.width) continue;
    throw Error(fmt::format("row {} has {} cells, and the first has {}", row,
                            table.rows[row].size(), table.width));
  }
  return table;
}

Columns columns_of_table(const TableSample& table, Reading& reading) {
  if (table.rows.empty()) throw Error("it is empty");
  TableSample sample{table.headings, {}, table.width};
  // From all over the file, as rows that are sorted by label would make labels look like names.
  const std::size_t step = table.rows.size() / 5000 + 1;
  for (std::size_t row = 0; row < table.rows.size(); row += step) {
    sample.rows.push_back(table.rows[row]);
  }
  auto next = table.rows.begin();
  TextRecords records(std::move(sample), [&](CellTexts& cells, std::size_t& /*line*/) {
    if (next == table.rows.end()) return false;
    cells.assign(next->begin(), next->end());
    ++next;
    return true;
  });
  return read_columns(records, TableUse::kSideFile, reading);
}

/// Side data write a role's values as texts, whatever they are.
SideColumn with_own_type(const SideColumn& texts) {
  SideColumn typed(texts.name);
  std::optional<ColumnType> type;
  for (const std::string_view text : Texts(&texts)) {
    if (!text.empty()) type = common_type(type.value_or(type_of_text(text)), type_of_text(text));
    typed.add(text.empty() ? std::nullopt : std::optional<std::string_view>(text));
  }
  typed.type = type.value_or(ColumnType::kText);
  return typed;
}

/// Side data have a role's texts twice where its column has another name.
Columns without_repeated_roles(const Columns& all) {
  const auto same_texts = [](const SideColumn& one, const SideColumn& other) {
    std::size_t row = 0;
    while (row < one.size() && one.text(row) == other.text(row)) ++row;
    return row == one.size();
  };
  std::vector<std::vector<ColumnRole>> roles(all.size());
  Columns rest;
  for (std::size_t place = 0; place < all.size(); ++place) {
    const std::vector<ColumnRole> own = all.roles_of(place);
    const bool is_alias = own.size() == 1 && all[place].name == name_of(own.front());
    std::size_t twin = is_alias ? place + 1 : all.size();
    while (twin < all.size() && !(all.roles_of(twin).empty() && same_texts(all[place], all[twin])))
      ++twin;
    std::ranges::copy(own, std::back_inserter(roles[twin < all.size() ? twin : place]));
    if (twin == all.size())
      rest.add(is_alias ? with_own_type(all[place]) : all[place], roles[place]);
  }
  return rest;
}

Columns side_columns(Reading& reading, std::size_t rows) {
  const std::string head(reading.in.peek(4096));
  if (head.starts_with(kNpyMagic)) {
    Tree tree;
    const Value list = parse_npy_list(reading.in, read_npy_header(reading.in), tree);
    if (list.is(Kind::kNone))
      throw Error(
          "it is not a list of text or numbers; save text as numpy.array(names, dtype=str)");
    tree.finish();
    TreeRecords records(tree, {{"", list}}, "");
    return read_columns(records, TableUse::kSideFile, reading);
  }
  if (head.starts_with(kParquetMagic) && !looks_like_text(head))
    return read_parquet_columns(reading);
  if (looks_like_idx(head)) {
    TableSample table{{"label"}, {}, 1};
    for (const float label : read_idx_list(reading.in)) {
      table.rows.push_back({fmt::to_string(label)});
    }
    return columns_of_table(table, reading);
  }
  refuse_unread_format(head, extension_of(reading.path));
  decode_text(reading);
  const std::string_view start = trimmed(reading.in.peek(64));
  // Python, which puts a space after the colon, may have written a file of the same name.
  if (start.starts_with("{\"row\":") && reading.path.string().ends_with(kSideDataEnding) &&
      !start.starts_with("{\"row\": "))
    return without_repeated_roles(read_json_columns(reading, TableUse::kSideData));
  if (start.starts_with("{\"") || extension_of(reading.path) == ".jsonl")
    return read_json_columns(reading, TableUse::kSideFile);
  return columns_of_table(side_table(reading, rows), reading);
}

}  // namespace

std::vector<RowId> entries_by_row(const VectorSet& set, std::size_t entries) {
  // DiskANN's own points have no entries. Among tags they come first, and else last.
  const std::vector<std::int64_t>& ids = set.info().ids;
  std::vector<RowId> rows;
  const auto next_is_deleted = [&] {
    return rows.size() < set.rows() &&
           set.status(static_cast<RowId>(rows.size())) == RowStatus::kDeleted;
  };
  const bool by_id = !ids.empty() && !set.info().unsigned_ids;
  while (by_id && next_is_deleted() && ids[rows.size()] < 0) rows.push_back(kNoRow);
  const std::size_t described_rows = set.rows() - rows.size();
  if (by_id && rows.size() < ids.size() && ids[rows.size()] >= 0 &&
      std::cmp_less(ids.back(), entries)) {
    while (rows.size() < ids.size()) rows.push_back(static_cast<RowId>(ids[rows.size()]));
    return rows;
  }
  for (RowId entry = 0; entry < entries; ++entry) rows.push_back(entry);
  while (next_is_deleted()) rows.push_back(kNoRow);
  if (rows.size() == set.rows()) return rows;
  throw Error(fmt::format("it has {} entries for {} vectors", entries, described_rows));
}

VectorSet with_side_columns(const VectorSet& set, Reading& reading) {
  const Columns side = side_columns(reading, set.rows());
  if (side.size() == 0) return set;
  SetInfo info = set.info();
  for (std::size_t place = 0; place < side.size(); ++place) {
    if (set.columns().find(side[place].name) != nullptr)
      reading.leave_out(side[place].name, "the side file has a column of that name");
  }
  info.table.reset();
  info.columns.merge(side.select(entries_by_row(set, side[0].size())));
  std::ranges::copy(reading.facts.left_out, std::back_inserter(info.left_out));
  return set.with_info(std::move(info));
}

}  // namespace joinscope
