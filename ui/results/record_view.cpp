#include "ui/results/record_view.hpp"

#include <QTextTable>
#include <algorithm>

#include "core/api/rows.hpp"
#include "core/api/texts.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostRecordLines = 60;
constexpr std::size_t kMostCellBytes = 6000;

/// A column of the first row, and its counterpart in the others. Either may be null.
struct RecordLine {
  const SideColumn* first;
  const SideColumn* other;
  bool is_content;
};

std::vector<RecordLine> lines_of_records(const Columns& first, const Columns& others) {
  std::vector<RecordLine> lines;
  const SideColumn* name = first.with_role(ColumnRole::kName);
  for (std::size_t place = 0; place < first.size(); ++place) {
    const SideColumn* twin = find_column(others, first[place].name);
    if (twin == nullptr && &first[place] == name) twin = others.with_role(ColumnRole::kName);
    lines.push_back({&first[place], twin, describes_content(first, place)});
  }
  for (std::size_t place = 0; place < others.size() && lines.size() < kMostRecordLines; ++place) {
    if (std::ranges::count(lines, &others[place], &RecordLine::other) == 0)
      lines.push_back({nullptr, &others[place], describes_content(others, place)});
  }
  std::ranges::stable_partition(lines, &RecordLine::is_content);
  std::ranges::stable_partition(
      lines, [&](const RecordLine& line) { return name != nullptr && line.first == name; });
  lines.resize(std::min(lines.size(), kMostRecordLines));
  return lines;
}

std::array<std::vector<TextPart>, 2> cell_differences(std::string_view one, std::string_view other,
                                                      bool compares) {
  if (!compares || one.empty() || other.empty()) return {{{{one}}, {{other}}}};
  // Of two short values, such as prices, all differs if anything does.
  if (std::max(one.size(), other.size()) > 24) return compare_texts(one, other);
  const bool differs = to_qt(one).compare(to_qt(other), Qt::CaseInsensitive) != 0;
  return {{{{one, differs}}, {{other, differs}}}};
}

void write_cell(QTextCursor cursor, std::span<const TextPart> parts, bool is_name) {
  QTextCharFormat plain;
  if (is_name) plain.setFontWeight(QFont::DemiBold);
  QTextCharFormat marked = plain;
  marked.setBackground(with_alpha(theme().style(Role::kGreedy).colour, 0.22));
  marked.setFontUnderline(true);
  marked.setUnderlineColor(theme().style(Role::kGreedy).colour);
  std::size_t room = kMostCellBytes;
  for (const TextPart& part : parts) {
    cursor.insertText(to_qt(part.text.substr(0, room)), part.differs ? marked : plain);
    room -= std::min(room, part.text.size());
  }
  if (room == 0) cursor.insertText("…", plain);
}

}  // namespace

int RecordView::names_width() {
  return theme().scaled(92);
}

RecordView::RecordView() {
  setReadOnly(true);
  setUndoRedoEnabled(false);
  setMinimumHeight(theme().scaled(20));
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  document()->setDocumentMargin(0);
  set_kind(this, "bare");
}

bool RecordView::show_rows(const Workload& workload, std::span<const RowRef> rows) {
  clear();
  const auto text = [&](const RecordLine& line, std::size_t place) {
    const SideColumn* column = place == 0 ? line.first : line.other;
    return column == nullptr || place >= rows.size() ? std::string_view()
                                                     : column->text(rows[place].row);
  };
  std::vector<RecordLine> lines =
      lines_of_records(workload.queries->columns(), workload.data->columns());
  std::erase_if(lines, [&](const RecordLine& line) {
    return text(line, 0).empty() && text(line, 1).empty() && text(line, 2).empty();
  });
  if (lines.empty()) return false;
  // Long texts would push the short values out of sight.
  std::stable_partition(lines.begin() + 1, lines.end(), [&](const RecordLine& line) {
    return !line.is_content ||
           std::max({text(line, 0).size(), text(line, 1).size(), text(line, 2).size()}) < 200;
  });

  QTextTableFormat format;
  format.setBorder(0);
  format.setCellSpacing(0);
  format.setWidth(QTextLength(QTextLength::PercentageLength, 100));
  const int each = std::max((width() - names_width()) / static_cast<int>(rows.size()), 60);
  QList<QTextLength> widths(std::ssize(rows), QTextLength(QTextLength::FixedLength, each));
  widths.prepend(QTextLength(QTextLength::FixedLength, names_width()));
  widths.last() = QTextLength();
  format.setColumnWidthConstraints(widths);
  QTextTable* table =
      QTextCursor(document())
          .insertTable(static_cast<int>(lines.size()), static_cast<int>(widths.size()), format);
  QTextTableCellFormat padded;
  padded.setRightPadding(12);
  padded.setBottomPadding(5);
  QTextCharFormat muted;
  muted.setForeground(theme().colours().muted);
  for (int at = 0; const RecordLine& line : lines) {
    const auto cell = [&](std::size_t column) {
      QTextTableCell made = table->cellAt(at, static_cast<int>(column));
      made.setFormat(padded);
      return made.firstCursorPosition();
    };
    cell(0).insertText(to_qt((line.first != nullptr ? line.first : line.other)->name), muted);
    const bool is_name = at == 0 && text(line, 0).size() < 200;
    for (std::size_t place = 0; place < rows.size(); ++place) {
      const auto parts = cell_differences(
          text(line, 0), text(line, std::max<std::size_t>(place, 1)), line.is_content);
      write_cell(cell(place + 1), parts.at(place == 0 ? 0 : 1), is_name);
    }
    ++at;
  }
  moveCursor(QTextCursor::Start);
  return true;
}

}  // namespace joinscope
