#include "core/io/tables/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "core/io/bytes/text.hpp"
#include "core/io/tables/text_tables.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// In the order in which they win a tie.
constexpr std::array<std::pair<std::string_view, char>, 5> kDelimiters{
    {{"tab", '\t'}, {"semicolon", ';'}, {"bar", '|'}, {"comma", ','}, {"space", ' '}}};

struct SampledRecord {
  TextRow cells;
  std::size_t line = 0;
  /// Cells of numbers or vectors, and of text.
  std::size_t numbers = 0;
  std::size_t texts = 0;
};

/// The first lines as one delimiter would split them.
struct TrialSplit {
  char delimiter = ',';
  char list_separator = 0;
  std::vector<SampledRecord> records;
  /// The width whose records hold the most numbers, and their counts.
  std::size_t width = 0;
  std::size_t numbers = 0;
  std::size_t texts = 0;
  std::string failure;
};

SampledRecord sampled_record(const RecordReader& reader) {
  SampledRecord record{{reader.cells().begin(), reader.cells().end()}, reader.line()};
  for (const std::string& cell : record.cells) {
    const CellKind kind = kind_of_cell(cell);
    record.numbers += kind == CellKind::kNumber ? 1 : 0;
    // A vector counts for more than the pieces that another delimiter would cut it into.
    record.numbers += kind == CellKind::kVector ? cell.size() : 0;
    record.texts += kind == CellKind::kText ? 1 : 0;
  }
  return record;
}

TrialSplit try_delimiter(const std::vector<std::string>& lines, char delimiter,
                         char list_separator = 0) {
  TrialSplit trial{delimiter, list_separator};
  LineReader replay(lines);
  try {
    RecordReader reader(replay, delimiter);
    reader.bracket_lists(list_separator);
    while (reader.next()) {
      SampledRecord record = sampled_record(reader);
      if (record.numbers + record.texts > 0) trial.records.push_back(std::move(record));
    }
  } catch (const Error& failure) {
    // The lines may just end inside a quoted cell. A true fault is met again when all is read.
    trial.failure = failure.what();
  }
  std::map<std::size_t, std::size_t> numbers_by_width;
  for (const SampledRecord& record : trial.records) {
    const std::size_t total = numbers_by_width[record.cells.size()] += record.numbers;
    if (total <= trial.numbers && trial.width != 0) continue;
    trial.numbers = total;
    trial.width = record.cells.size();
  }
  for (const SampledRecord& record : trial.records) {
    if (record.numbers > 0) trial.texts += record.texts;
  }
  return trial;
}

/// Spaces find more numbers than tabs do wherever a name has one in it, as "room 12" does.
bool only_cuts_texts(const TrialSplit& by_spaces, const TrialSplit& other) {
  if (other.delimiter != '\t' || other.numbers == 0 || by_spaces.texts == 0) return false;
  const auto is_header = [&](const SampledRecord& record) {
    return record.texts == other.width && record.cells.size() == other.width;
  };
  return 2 * by_spaces.numbers <= 3 * other.numbers ||
         std::ranges::any_of(other.records, is_header);
}

TrialSplit best_plain_split(const std::vector<std::string>& lines, const ReadOptions& options) {
  if (const auto chosen = chosen_delimiter(options)) return try_delimiter(lines, *chosen);
  std::optional<TrialSplit> best;
  std::string failure;
  for (const auto& [name, delimiter] : kDelimiters) {
    const auto occurs = [letter = delimiter](const std::string& line) {
      return line.find(letter) != std::string::npos;
    };
    if (delimiter != ' ' && std::ranges::none_of(lines, occurs)) continue;
    TrialSplit trial = try_delimiter(lines, delimiter);
    if (failure.empty()) failure = trial.failure;
    if (delimiter == ',' && options.decimal == "comma" &&
        std::ranges::none_of(lines, [](const auto& line) { return line.find('"') != line.npos; })) {
      continue;
    }
    if (delimiter == ' ' && best && only_cuts_texts(trial, *best)) continue;
    if (!best || trial.numbers > best->numbers ||
        (trial.numbers == best->numbers && trial.texts < best->texts && best->texts > 0 &&
         (delimiter != ' ' || trial.texts == 0))) {
      best = std::move(trial);
    }
  }
  if (best->numbers == 0 && !failure.empty()) throw Error(failure);
  return std::move(*best);
}

/// The length of the one vector that each of the last records holds, or else 0.
std::size_t list_length(const TrialSplit& trial) {
  std::vector<double> values;
  std::size_t seen = 0;
  for (auto record = trial.records.rbegin(); record != trial.records.rend() && seen < 8; ++record) {
    if (record->cells.size() != trial.width || record->numbers == 0) continue;
    const auto is_list = [](const auto& cell) { return kind_of_cell(cell) == CellKind::kVector; };
    if (std::ranges::count_if(record->cells, is_list) != 1) return 0;
    values.clear();
    parse_vector(*std::ranges::find_if(record->cells, is_list), values);
    if (values.empty()) return 0;
    // Beside spaces, a whole number may well be the end of a name, as in "room 12".
    const bool spaced = trial.delimiter == ' ' || trial.list_separator == ' ';
    const bool whole = values.front() == std::trunc(values.front());
    seen += !spaced || !whole || (trial.delimiter != ' ' && values.size() >= 8) ? 1 : 0;
  }
  return 2 * seen >= std::min<std::size_t>(trial.records.size(), 16) ? values.size() : 0;
}

/// With one delimiter, id;a|b|c would lose its first number to the name.
TrialSplit best_split(const std::vector<std::string>& lines, const ReadOptions& options) {
  TrialSplit plain = best_plain_split(lines, options);
  std::size_t most = 1;
  const SampledRecord* header = nullptr;
  for (const SampledRecord& record : plain.records) {
    if (record.cells.size() != plain.width) continue;
    most = std::max(most, record.numbers);
    if (most == 1 && record.texts == plain.width && plain.width > 1) header = &record;
  }
  if (plain.texts == 0 && plain.numbers > 0) return plain;
  const std::vector<std::string> start(
      lines.begin(), lines.begin() + std::min<std::ptrdiff_t>(std::ssize(lines), 40));
  const auto occurs = [](char letter, const TextRow& texts) {
    return std::ranges::any_of(texts,
                               [&](const auto& text) { return text.find(letter) != text.npos; });
  };
  for (const auto& [name, outer] : kDelimiters) {
    const bool ruled_out = !options.delimiter.empty() || (header && !occurs(outer, header->cells));
    if ((outer != plain.delimiter && ruled_out) || !occurs(outer, start)) continue;
    for (const char inner : {'|', ';', ',', ' '}) {
      if (!occurs(inner, start) || (inner == ',' && options.decimal == "comma")) continue;
      if (list_length(try_delimiter(start, outer, inner)) > most) {
        return try_delimiter(lines, outer, inner);
      }
    }
  }
  return plain;
}

/// Whether a first row of numbers is the 0, 1, 2, ... that pandas writes for unnamed columns.
bool counts_columns(const TextRow& first, std::span<const std::size_t> columns) {
  std::size_t expected = 0;
  return std::ranges::all_of(
      columns, [&](std::size_t column) { return first[column] == std::to_string(expected++); });
}

bool is_counting_header(const SampledRecord& first, std::span<const std::size_t> columns,
                        const TableSample& below, FileFacts& facts) {
  std::size_t fractions = 0;
  for (const TextRow& row : below.rows) {
    for (const std::size_t column : columns) {
      fractions += row[column].find_first_of(".,eE") != std::string::npos ? 1 : 0;
    }
  }
  const std::size_t count = columns.size();
  if (fractions == below.rows.size() * count || (fractions > 0 && count >= 4)) return true;
  const bool counts_on = below.rows.front()[columns.front()] == std::to_string(count);
  const bool header = count >= 8 && !counts_on;
  if (count >= 3 && !header) {
    throw Error(fmt::format(
        "line {} is 0, 1, 2, ..., which may be pandas' header or a vector; say --header yes or no",
        first.line));
  }
  facts.warnings.push_back(
      fmt::format("line {} counts from 0, and was taken for {}; if it is not, say --header {}",
                  first.line, header ? "a header" : "a vector", header ? "no" : "yes"));
  return header;
}

bool is_header(const SampledRecord& first, const TableSample& below, const Reading& reading) {
  if (first.numbers == 0) return true;
  // An empty shard is its header alone.
  std::size_t count = 0;
  const auto counts_on = [&](const std::string& cell) {
    return kind_of_cell(cell) != CellKind::kNumber || cell == std::to_string(count++);
  };
  if (below.rows.empty())
    return reading.is_shard && std::ranges::all_of(first.cells, counts_on) && count > 1;
  std::vector<std::size_t> numbers;
  std::optional<std::size_t> odd;
  bool has_known_heading = false;
  for (std::size_t column = 0; column < below.width; ++column) {
    const std::string& cell = first.cells[column];
    const CellKind kind = kind_of_cell(cell);
    const CellKind usual = below.kind_of_column(column);
    if (kind == CellKind::kNumber) numbers.push_back(column);
    if (usual == CellKind::kMissing || kind == CellKind::kNumber) continue;
    if (is_describing_heading(cell) && (column == 0 || !cell.empty())) has_known_heading = true;
    if (kind == CellKind::kText && usual != CellKind::kText) odd = column;
  }
  if (!numbers.empty() && counts_columns(first.cells, numbers)) {
    if (has_known_heading) return true;
    if (!odd) return is_counting_header(first, numbers, below, reading.facts);
  }
  if (!odd) return false;
  if (has_known_heading) return true;
  throw Error(fmt::format(
      "line {} has numbers and also {}, so it may be a header or a faulty row; say --header yes "
      "or no",
      first.line, quoted_text(first.cells[*odd])));
}

char detect_decimal(const TableSample& sample, char delimiter, Reading& reading) {
  const std::string& chosen = reading.options.decimal;
  if (chosen == "point" || chosen == ".") return '.';
  if (chosen == "comma" || chosen == ",") return ',';
  if (!chosen.empty()) throw UsageError("--decimal is point or comma, not " + chosen);
  std::size_t points = 0;
  std::size_t commas = 0;
  std::string doubtful;
  for (std::size_t column = 0; column < sample.width; ++column) {
    if (sample.kind_of_column(column) != CellKind::kNumber) continue;
    for (const TextRow& row : sample.rows) {
      const auto by_point = parse_number(row[column], '.');
      const auto by_comma = parse_number(row[column], ',');
      points += by_point && !by_comma ? 1 : 0;
      commas += by_comma && !by_point ? 1 : 0;
      if (by_point && by_comma && (by_point < by_comma || by_point > by_comma)) {
        doubtful = row[column];
      }
    }
  }
  if (points + commas > 0 || doubtful.empty()) return commas > points ? ',' : '.';
  if (delimiter != ';' && doubtful.find(',') == std::string::npos) return '.';
  throw Error(fmt::format(
      "in {} the mark may be a decimal one or group thousands; say --decimal point or comma",
      quoted_text(doubtful)));
}

/// The records from `first` on that have the table's width.
TableSample sample_from(const TrialSplit& split, std::size_t first) {
  TableSample sample{.width = split.width};
  for (const SampledRecord& record : std::span(split.records).subspan(first)) {
    if (record.cells.size() == split.width) sample.rows.push_back(record.cells);
  }
  return sample;
}

/// As "new york 0.5 0.25" in GloVe's text, which is no title.
bool starts_with_spaced_word(const SampledRecord& record, const TrialSplit& split) {
  if (split.delimiter != ' ' || split.width < 2 || record.cells.size() <= split.width) return false;
  const auto numbers = std::span(record.cells).last(split.width - 1);
  return numbers.front().find('.') != std::string::npos &&
         std::ranges::count(numbers, CellKind::kNumber, kind_of_cell) == std::ssize(numbers);
}

/// How many records stand above the first that holds data or numbered headings. A row of numbers
/// that is merely ragged is not among them, so that it gets refused.
std::size_t count_preamble(const TrialSplit& split) {
  std::size_t usual_texts = 0;
  for (const SampledRecord& record : split.records) {
    if (record.cells.size() == split.width && record.numbers > 0) usual_texts = record.texts;
  }
  const auto starts_table = [&](const SampledRecord& record) {
    if (record.numbers == 0) return false;
    if (record.texts <= usual_texts) return true;
    if (record.cells.front() == "#" || record.cells.front().starts_with("# ")) return false;
    if (usual_texts == 1 && starts_with_spaced_word(record, split)) return true;
    const bool padded = record.cells.back().empty() && record.numbers <= record.texts;
    return record.cells.size() == split.width && !padded;
  };
  // Above a header, even a line with numbers in it is a title.
  auto from = std::ranges::find_if(split.records, [&](const SampledRecord& record) {
    return record.cells.size() == split.width &&
           (record.texts == split.width || starts_table(record));
  });
  if (from == split.records.end() || from->numbers > 0) from = split.records.begin();
  return std::find_if(from, split.records.end(), starts_table) - split.records.begin();
}

/// The record above the table as its headings, if it fits.
std::optional<TextRow> as_headings(const SampledRecord& record, const TableSample& sample) {
  TextRow headings = record.cells;
  if (headings.front() == "#") headings.erase(headings.begin());
  if (record.texts == 1 && sample.width > 2 && !headings.empty() && !headings.front().empty()) {
    return std::nullopt;  // a title, which a spreadsheet has padded with delimiters
  }
  while (headings.size() > sample.width && headings.back().empty()) headings.pop_back();
  if (headings.size() + 1 == sample.width && record.texts > 1 && !sample.rows.empty()) {
    // Rows may end in a delimiter; and R leaves out the heading of its row names.
    const TextRow& row = sample.rows.front();
    const bool named = sample.kind_of_column(0) == CellKind::kText ||
                       (sample.rows.size() > 1 && row[0] == "1" && sample.rows[1][0] == "2");
    if (row.back().empty()) headings.emplace_back();
    if (!row.back().empty() && named) headings.emplace(headings.begin());
  }
  if (headings.size() != sample.width) return std::nullopt;
  for (std::string& heading : headings) heading = trimmed(heading);
  return headings;
}

bool has_repeats(const TextRow& cells) {
  return std::set(cells.begin(), cells.end()).size() < cells.size();
}

/// Whether it is a row whose vector is missing, and so neither a title nor a header.
bool lacks_numbers(const SampledRecord& record, const TableSample& below) {
  if (record.numbers > 0 || record.cells.size() != below.width || below.rows.empty()) return false;
  for (std::size_t column = 0; column < below.width; ++column) {
    const std::string& cell = record.cells[column];
    const CellKind usual = kind_of_cell(below.rows.back()[column]);
    const bool holds_numbers = usual == CellKind::kNumber || usual == CellKind::kVector;
    if (!is_missing_word(cell) && (holds_numbers || is_describing_heading(cell))) return false;
  }
  return true;
}

/// The table starts earlier than at its first numbers if rows without any stand above them.
std::size_t with_rows_without_numbers(const TrialSplit& split, std::size_t first) {
  const TableSample below = sample_from(split, first);
  std::size_t start = first;
  while (start > 0 && lacks_numbers(split.records[start - 1], below)) --start;
  // Without a header above it, one text alone is a title that a spreadsheet has padded.
  if (start > 0 && as_headings(split.records[start - 1], below)) return start;
  while (start < first && split.records[start].texts < 2) ++start;
  return start;
}

void find_header(const TrialSplit& split, TableLayout& layout, Reading& reading) {
  std::size_t first = count_preamble(split);
  if (first == split.records.size()) {
    if (first <= 1) refuse_empty();
    throw Error("no line of it holds numbers, so it is no table of vectors");
  }
  first = with_rows_without_numbers(split, first);
  const std::optional<bool> chosen = chosen_header(reading.options);
  const SampledRecord& top = split.records[first];
  layout.first_line = top.line;
  layout.sample = sample_from(split, first);
  auto above = first > 0 ? as_headings(split.records[first - 1], layout.sample) : std::nullopt;
  // Units under the headings repeat, and headings do not.
  if (above && first > 1 && has_repeats(*above) && split.records[first - 2].texts == split.width &&
      !has_repeats(split.records[first - 2].cells)) {
    above = as_headings(split.records[first - 2], layout.sample);
  }
  if (above && chosen == false) {
    layout.first_line = split.records[first - 1].line;
  } else if (above) {
    layout.sample.headings = *above;
    layout.header_line = split.records[first - 1].line;
  } else if (top.cells.size() == split.width && chosen != false) {
    TableSample below = sample_from(split, first + 1);
    if (chosen == true || (!lacks_numbers(top, below) && is_header(top, below, reading))) {
      layout.sample = std::move(below);
      layout.sample.headings = top.cells;
      layout.header_line = top.line;
      layout.first_line = top.line + 1;
    }
  }
  if (first > 0 && !above && layout.sample.headings.empty() &&
      !split.records[first - 1].cells.front().starts_with('#')) {
    reading.facts.warnings.push_back(
        fmt::format("line {} does not fit the table's {} columns, and was passed over as a title",
                    split.records[first - 1].line, split.width));
  }
  if (layout.sample.rows.empty()) throw NoRows("it is empty: it holds a header and no vectors");
}

}  // namespace

std::string delimiter_name(char delimiter) {
  for (const auto& [name, letter] : kDelimiters) {
    if (letter == delimiter) return std::string(name);
  }
  return {delimiter};
}

std::optional<char> chosen_delimiter(const ReadOptions& options) {
  if (options.delimiter.empty()) return std::nullopt;
  if (options.delimiter.size() == 1 && options.delimiter != "\"") return options.delimiter[0];
  if (options.delimiter == "\\t") return '\t';
  for (const auto& [name, delimiter] : kDelimiters) {
    if (options.delimiter == name) return delimiter;
  }
  throw UsageError("--delimiter is comma, semicolon, tab, space, bar or one character, not " +
                   options.delimiter);
}

std::optional<bool> chosen_header(const ReadOptions& options) {
  if (options.header.empty()) return std::nullopt;
  if (options.header == "yes" || options.header == "no") return options.header == "yes";
  throw UsageError("--header is yes or no, not " + options.header);
}

TableLayout detect_layout(const std::vector<std::string>& lines, Reading& reading) {
  ReadOptions& understood = reading.facts.understood;
  const auto note = [&](char delimiter) {
    understood.format = delimiter == '\t'                    ? "tsv"
                        : delimiter == ' ' || delimiter == 0 ? "text"
                                                             : "csv";
    understood.delimiter = delimiter == 0 ? "" : delimiter_name(delimiter);
  };
  TableLayout layout = layout_of_texts(lines, reading).value_or(TableLayout());
  if (layout.of_texts) {
    note(layout.delimiter);
  } else {
    const TrialSplit split = best_split(lines, reading.options);
    layout = {split.delimiter, split.list_separator};
    note(split.delimiter);
    find_header(split, layout, reading);
  }
  // Only the first of the parts that a file was split into has its header.
  const FileFacts* first = reading.first_shard;
  if (first != nullptr && first->understood.header == "yes" && layout.sample.headings.empty() &&
      first->columns.size() == layout.sample.width)
    layout.sample.headings = first->columns;
  understood.header = layout.sample.headings.empty() ? "no" : "yes";
  layout.sample.decimal = detect_decimal(layout.sample, layout.delimiter, reading);
  understood.decimal = layout.sample.decimal == '.' ? "point" : "comma";
  return layout;
}

}  // namespace joinscope
