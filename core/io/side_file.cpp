#include "core/io/side_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/arrays/idx.hpp"
#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/tables/json_lines.hpp"
#include "core/io/tables/table_layout.hpp"
#include "core/io/unread_formats.hpp"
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

TableSample side_entries(Reading& reading, std::size_t rows) {
  const std::string head(reading.in.peek(4096));
  if (head.starts_with(kNpyMagic)) {
    return single_column(read_npy_list(reading.in, read_npy_header(reading.in)));
  }
  if (looks_like_idx(head)) {
    TableSample table{{"label"}, {}, 1};
    for (const float label : read_idx_list(reading.in)) {
      table.rows.push_back({fmt::to_string(label)});
    }
    return table;
  }
  refuse_unread_format(head, extension_of(reading.path));
  decode_text(reading);
  if (!trimmed(reading.in.peek(64)).starts_with("{\"") && extension_of(reading.path) != ".jsonl") {
    return side_table(reading, rows);
  }
  JsonTable json(reading);
  TableSample table{json.sample().headings, {}, json.sample().width};
  json.for_each_row([&](const CellTexts& cells, std::size_t /*line*/) {
    table.rows.emplace_back(cells.begin(), cells.end());
  });
  return table;
}

std::vector<std::string> entries_by_row(const VectorSet& set, std::vector<std::string> entries) {
  // DiskANN's own points have no entries. Among tags they come first, and else last.
  const std::vector<std::int64_t>& ids = set.info().ids;
  std::vector<std::string> rows;
  const auto next_is_excluded = [&] {
    return rows.size() < set.rows() && set.excluded(static_cast<RowId>(rows.size()));
  };
  const bool by_id = !ids.empty() && !set.info().unsigned_ids;
  while (by_id && next_is_excluded() && ids[rows.size()] < 0) rows.emplace_back();
  const std::size_t described_rows = set.rows() - rows.size();
  if (by_id && rows.size() < ids.size() && ids[rows.size()] >= 0 &&
      ids.back() < std::ssize(entries)) {
    while (rows.size() < ids.size()) rows.push_back(entries[ids[rows.size()]]);
    return rows;
  }
  std::ranges::move(entries, std::back_inserter(rows));
  while (next_is_excluded()) rows.emplace_back();
  if (rows.size() == set.rows()) return rows;
  throw Error(fmt::format("it has {} entries for {} vectors", entries.size(), described_rows));
}

}  // namespace

SetInfo read_side_file(Reading& reading, std::size_t rows) {
  const TableSample table = side_entries(reading, rows);
  if (table.rows.empty()) throw Error("it is empty");
  TableSample sample{table.headings, {}, table.width};
  // From all over the file, as rows that are sorted by label would make labels look like names.
  const std::size_t step = table.rows.size() / 5000 + 1;
  for (std::size_t row = 0; row < table.rows.size(); row += step) {
    sample.rows.push_back(table.rows[row]);
  }
  const ColumnRoles roles = assign_columns(sample, TableUse::kSideFile, reading);
  SetInfo info;
  for (const TextRow& row : table.rows) roles.describe({row.begin(), row.end()}, info);
  roles.finish(info, reading);
  return info;
}

VectorSet described(const VectorSet& set, SetInfo&& side) {
  SetInfo info = set.info();
  for (const auto member :
       {&SetInfo::names, &SetInfo::labels, &SetInfo::image_paths, &SetInfo::keys}) {
    if (!(side.*member).empty()) info.*member = entries_by_row(set, std::move(side.*member));
  }
  return set.with_info(std::move(info));
}

}  // namespace joinscope
