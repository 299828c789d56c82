#include "core/io/tables/text_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "core/api/texts.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/tables/column_builder.hpp"

namespace joinscope {
namespace {

bool names_texts(const ReadOptions& options) {
  return !options.text_columns.empty() && options.text_columns != "none";
}

bool heads_ids(std::string_view heading) {
  const std::string key = heading_key(heading);
  const bool in_camel_case = heading.ends_with("Id") || (heading.ends_with("ID") && key != "paid");
  return is_among(kKeyHeadings, key) || is_among(kIndexHeadings, key) || is_id_heading(key) ||
         in_camel_case || key.starts_with("__index_level_");
}

/// What the cells of a column are made of.
struct Spelling {
  std::size_t letters = 0;
  std::size_t digits = 0;
  std::size_t spaces = 0;
  std::size_t cells = 0;
  std::size_t coded_vectors = 0;

  Spelling(const TableSample& sample, std::size_t column) {
    for (const TextRow& row : sample.rows) {
      for (const char letter : row[column]) {
        const auto byte = static_cast<unsigned char>(letter);
        letters += byte > 127 || std::isalpha(byte) != 0 ? 1 : 0;
        digits += std::isdigit(byte) != 0 ? 1 : 0;
        spaces += letter == ' ' ? 1 : 0;
      }
      cells += row[column].empty() ? 0 : 1;
      coded_vectors += numbers_in_text(row[column]) > 16 ? 1 : 0;
    }
  }
  [[nodiscard]] bool is_words() const { return letters > digits; }
  [[nodiscard]] bool is_prose() const { return is_words() && spaces >= 2 * cells; }
};

struct SplitLines {
  std::vector<TextRow> records;
  std::vector<std::size_t> lines;
  std::size_t width = 0;
  /// How many records have that width.
  std::size_t regular = 0;
};

SplitLines split_text_lines(const std::vector<std::string>& lines, char delimiter, bool quotes) {
  SplitLines split;
  LineReader replay(lines);
  std::map<std::size_t, std::size_t> widths;
  try {
    for (RecordReader reader(replay, delimiter, quotes); reader.next();) {
      if (std::ranges::all_of(reader.cells(), &std::string_view::empty)) continue;
      split.records.emplace_back(reader.cells().begin(), reader.cells().end());
      split.lines.push_back(reader.line());
      ++widths[reader.cells().size()];
    }
  } catch (const Error&) {
    // The lines may just end inside a quoted cell. A true fault is met again when all is read.
    split.regular = 0;
  }
  for (const auto& [width, count] : widths) {
    if (count >= split.regular) std::tie(split.width, split.regular) = std::pair(width, count);
  }
  return split;
}

/// The one that gives most records one width, and then the most cells. 0 if none does.
char delimiter_of_texts(const std::vector<std::string>& lines) {
  char best = 0;
  std::pair<std::size_t, std::size_t> most;
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const SplitLines split = split_text_lines(lines, delimiter, true);
    if (split.width < 2 || 3 * split.regular < 2 * split.records.size()) continue;
    if (const std::pair merit(split.regular, split.width); merit > most)
      std::tie(best, most) = std::pair(delimiter, merit);
  }
  return best;
}

bool is_known_text_heading(const std::string& cell) {
  const std::string key = heading_key(cell);
  return !key.empty() && (is_describing_heading(key) || is_among(kTextHeadings, key));
}

/// Nothing where the first record could be either.
std::optional<bool> heads_texts(const TextRow& first, const TableSample& below) {
  bool heads_numbers = false;
  bool has_values = false;
  for (std::size_t column = 0; column < below.width; ++column) {
    const CellKind kind = kind_of_cell(first[column]);
    heads_numbers |= kind == CellKind::kText && below.kind_of_column(column) == CellKind::kNumber;
    has_values |= kind == CellKind::kNumber || first[column].size() > 60;
  }
  if (heads_numbers || std::ranges::any_of(first, is_known_text_heading)) return true;
  return has_values ? std::optional(false) : std::nullopt;
}

/// Whether the lines are rather a table of numbers, if a faulty one, or words with their vectors.
bool lists_numbers(const TableSample& list) {
  const auto is_number = [](std::string_view text) {
    const std::size_t first = std::min(text.find_first_not_of(" \"[{("), text.size());
    text = text.substr(first, text.find_last_not_of(" \"]})") + 1 - first);
    return kind_of_cell(text) == CellKind::kNumber;
  };
  std::size_t with_cells = 0;
  std::size_t with_endings = 0;
  for (const TextRow& row : list.rows) {
    std::string_view rest = row[0];
    with_endings += is_number(rest.substr(rest.find_last_of(" \t,;|") + 1)) ? 1 : 0;
    while (!rest.empty() && !is_number(rest.substr(0, rest.find_first_of("\t,;|"))))
      rest.remove_prefix(std::min(rest.find_first_of("\t,;|"), rest.size() - 1) + 1);
    with_cells += rest.empty() ? 0 : 1;
  }
  return 4 * with_cells >= list.rows.size() || 2 * with_endings >= list.rows.size();
}

std::string column_names(const Columns& columns) {
  std::string names;
  for (std::size_t place = 0; place < std::min<std::size_t>(columns.size(), 20); ++place)
    names += (place == 0 ? "; its columns are " : ", ") + columns[place].name;
  return columns.size() == 0 ? "; it has no columns" : names + (columns.size() > 20 ? ", ..." : "");
}

}  // namespace

std::vector<std::string> usual_text_columns(const Columns& columns, bool all) {
  // These say what a row is used for, and rows that differ in them may still be duplicates.
  const Headings uses{"label", "labels", "class", "target", "split", "subset", "partition"};
  std::vector<std::string> names;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    const SideColumn& column = columns[place];
    const bool is_text = column.type == ColumnType::kText || column.type == ColumnType::kList;
    if (describes_content(columns, place) && !column.all_missing() &&
        (all || (is_text && !is_among(uses, heading_key(column.name)))))
      names.push_back(column.name);
  }
  return names;
}

bool is_axis_heading(std::string_view heading) {
  return heading.size() <= 1 || (heading.back() >= '0' && heading.back() <= '9') ||
         is_among({"lat", "lon", "lng", "long", "latitude", "longitude"}, heading_key(heading));
}

bool is_table_of_texts(const TableSample& sample, const Reading& reading) {
  const ReadOptions& options = reading.options;
  if (reading.first_shard != nullptr) return !reading.first_shard->understood.text_columns.empty();
  if (!options.text_columns.empty()) return names_texts(options);
  if (!options.keep_columns.empty() || !options.vector_column.empty()) return false;
  std::size_t numbers = 0;
  std::size_t axes = 0;
  std::size_t texts = 0;
  bool has_prose = false;
  for (std::size_t column = 0; column < sample.width; ++column) {
    const CellKind kind = sample.kind_of_column(column);
    const std::string title = sample.title_of(column);
    if (kind == CellKind::kVector) return false;
    if (kind == CellKind::kNumber && !is_describing_heading(title) && !heads_ids(title)) {
      ++numbers;
      axes += is_axis_heading(title) ? 1 : 0;
    }
    const Spelling spelling(sample, column);
    if (2 * spelling.coded_vectors > spelling.cells ||
        (hints_at_vectors(title) && (spelling.cells == 0 || !spelling.is_prose())))
      return false;
    if (kind != CellKind::kText || !spelling.is_words() || heads_ids(title)) continue;
    texts += is_among(kLabelHeadings, heading_key(title)) ? 0 : 1;
    has_prose = has_prose || spelling.is_prose();
  }
  if (texts == 0 || numbers == 0) return texts > 0;
  // Without headings, only prose tells an id and a price from coordinates.
  if (sample.headings.empty())
    return has_prose && (numbers <= 1 || (options.prefers_texts && numbers <= 3));
  if (2 * axes > numbers) return false;
  return options.prefers_texts || numbers == 1 || (numbers <= 3 && (has_prose || texts > 2));
}

std::optional<TableLayout> layout_of_texts(const std::vector<std::string>& lines,
                                           Reading& reading) {
  const ReadOptions& options = reading.options;
  const std::string extension = extension_of(reading.path);
  const bool is_named_table = extension == ".csv" || extension == ".tsv";
  const std::optional<char> chosen = chosen_delimiter(options);
  bool has_header = false;
  const auto attempt = [&](char delimiter) -> std::optional<TableLayout> {
    TableLayout layout{.delimiter = delimiter, .quotes = delimiter != 0 || is_named_table};
    const SplitLines split = split_text_lines(lines, delimiter, layout.quotes);
    // A title is narrower than the table, or a spreadsheet has padded it with delimiters.
    const auto top = std::ranges::find_if(split.records, [&](const TextRow& cells) {
      const std::size_t filled = cells.size() - std::ranges::count(cells, "");
      return cells.size() == split.width && (filled > 1 || split.width == 1 || cells[0].empty());
    });
    if (top == split.records.end()) return std::nullopt;
    TableSample& sample = layout.sample = {.width = split.width};
    std::copy_if(top + 1, split.records.end(), std::back_inserter(sample.rows),
                 [&](const TextRow& cells) { return cells.size() == split.width; });
    const std::size_t line = split.lines[top - split.records.begin()];
    std::optional<bool> headed = chosen_header(options);
    if (!headed) headed = heads_texts(*top, sample);
    has_header = has_header || headed == true;
    // The commas in a few sentences may line up by chance.
    if (delimiter != 0 && delimiter != '\t' && !is_named_table && !chosen && headed != true)
      return std::nullopt;
    if (headed.value_or(is_named_table)) {
      sample.headings = *top;
      layout.header_line = line;
    } else {
      sample.rows.insert(sample.rows.begin(), *top);
    }
    layout.first_line = layout.header_line > 0 ? line + 1 : line;
    if (sample.rows.empty() || !is_table_of_texts(sample, reading) ||
        (delimiter == 0 && !names_texts(options) && lists_numbers(sample)))
      return std::nullopt;
    if (!headed && is_named_table) {
      reading.facts.warnings.push_back(
          fmt::format("line {} was taken for a header; if it is a row, say --header no", line));
    }
    layout.of_texts = true;
    return layout;
  };
  const char delimiter = chosen ? *chosen : delimiter_of_texts(lines);
  // A ragged table is no single column.
  if (delimiter == 0 && is_named_table && !names_texts(options) && !lines.empty() &&
      !lines[0].starts_with('"') && lines[0].find_first_of("\t,;|") != std::string::npos)
    return std::nullopt;
  if (auto table = attempt(delimiter)) return table;
  const bool may_be_list =
      delimiter != 0 && delimiter != '\t' && !chosen && !is_named_table && !has_header;
  return may_be_list ? attempt(0) : std::nullopt;
}

VectorSet as_texts(Columns columns, std::string_view choice) {
  TextOrigin text{.chosen = !choice.empty() && choice != "all"};
  for (const std::string& name : listed_names(text.chosen ? choice : "")) {
    const SideColumn* column = find_column(columns, name);
    if (column == nullptr) column = find_column(columns, "column_" + name);
    if (column == nullptr) {
      throw Error(fmt::format("it has no column {} for --text-columns{}", quoted_text(name),
                              column_names(columns)));
    }
    text.columns.push_back(column->name);
  }
  if (!text.chosen) text.columns = usual_text_columns(columns, !choice.empty());
  if (text.columns.empty())
    throw Error("it holds neither vectors nor texts; name the texts with --text-columns");
  Buffer<float> zeros(columns[0].size(), 0.0F);
  return {1, std::move(zeros), {.columns = std::move(columns), .text = std::move(text)}};
}

bool describes_content(const Columns& columns, std::size_t place) {
  const SideColumn* column = &columns[place];
  // A table without a header may start with its row numbers.
  const bool is_first_number = column->name == "column_0" && column->type == ColumnType::kInteger;
  return !heads_ids(column->name) && !is_first_number &&
         column != columns.with_role(ColumnRole::kKey) &&
         column != columns.with_role(ColumnRole::kImage);
}

const SideColumn* find_column(const Columns& columns, std::string_view name) {
  if (const SideColumn* exact = columns.find(name)) return exact;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    if (heading_key(columns[place].name) == heading_key(name)) return &columns[place];
  }
  return nullptr;
}

const SideColumn& column_named(const VectorSet& set, std::string_view name) {
  if (const SideColumn* column = find_column(set.columns(), name)) return *column;
  throw Error(fmt::format("{} has no column {}{}",
                          set.info().title.empty() ? "the set" : set.info().title,
                          quoted_text(name), column_names(set.columns())));
}

std::vector<std::string> listed_names(std::string_view list) {
  std::vector<std::string> names;
  while (!list.empty()) {
    const std::string_view one = list.substr(0, list.find(','));
    if (!trimmed(one).empty()) names.emplace_back(trimmed(one));
    list.remove_prefix(std::min(list.size(), one.size() + 1));
  }
  return names;
}

}  // namespace joinscope
