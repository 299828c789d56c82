#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/tables/records.hpp"
#include "core/io/tables/table_layout.hpp"

namespace joinscope {
namespace {

/// GloVe has words with spaces in them, such as ". . .": makes one cell of those.
void join_leading_words(CellTexts& cells, std::size_t width) {
  const auto extra = static_cast<std::ptrdiff_t>(cells.size() - width);
  if (extra + 1 < std::ssize(cells) && !can_end_a_word(cells[extra], cells[extra + 1])) return;
  cells[0] = std::string_view(cells[0].data(), cells[extra].data() + cells[extra].size());
  cells.erase(cells.begin() + 1, cells.begin() + 1 + extra);
}

bool is_comment(const CellTexts& cells, std::size_t width, bool starts_with_words) {
  if (!cells.front().starts_with('#')) return false;
  if (cells.size() == 1 || cells[0].starts_with("# ")) {
    return !starts_with_words || cells.size() != width;
  }
  return cells[0] == "#" && (!starts_with_words || kind_of_cell(cells[1]) == CellKind::kText);
}

void warn_of_total_row(const Texts& names, FileFacts& facts) {
  const std::string last = names.empty() ? "" : lower_case(names[names.size() - 1]);
  if (last != "total" && last != "sum" && last != "grand total") return;
  facts.warnings.push_back(
      fmt::format("its last row is named {}, and was read as a vector like the others",
                  quoted_text(names[names.size() - 1])));
}

}  // namespace

Contents read_table(Reading& reading) {
  LineReader lines(reading);
  const TableLayout layout = detect_layout(lines.look_ahead(), reading);
  const TableSample& sample = layout.sample;
  const bool starts_with_words = sample.kind_of_column(0) == CellKind::kText;
  std::size_t hollow_line = 0;
  bool warned = false;
  RecordReader splitter(lines, layout.delimiter, layout.quotes);
  splitter.bracket_lists(layout.list_separator);
  TextRecords records(sample, [&](CellTexts& cells, std::size_t& line) {
    while (splitter.next()) {
      line = splitter.line();
      cells = splitter.cells();
      const bool is_hollow = std::ranges::all_of(cells, &std::string_view::empty);
      // pandas writes a row of NaN so.
      if (is_hollow && reading.options.skips_empty() && line > layout.header_line &&
          cells.size() == sample.width)
        return true;
      if (line < layout.first_line) continue;
      if (is_hollow) {
        hollow_line = line;
        continue;
      }
      const bool is_text_row = layout.of_texts && cells.size() == sample.width;
      if (!is_text_row && is_comment(cells, sample.width, starts_with_words)) continue;
      if (hollow_line != 0 && !std::exchange(warned, true)) {
        reading.facts.warnings.push_back(
            fmt::format("line {} has only empty cells, and does not count as a row", hollow_line));
      }
      if (layout.delimiter == ' ' && layout.list_separator == 0 && starts_with_words &&
          cells.size() > sample.width) {
        join_leading_words(cells, sample.width);
      }
      return true;
    }
    return false;
  });
  VectorSet set = read_records(records, TableUse::kVectors, reading);
  if (layout.delimiter != ' ' && !layout.of_texts) warn_of_total_row(set.names(), reading.facts);
  return {std::move(set)};
}

}  // namespace joinscope
