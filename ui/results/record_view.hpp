#pragma once

#include <QTextEdit>
#include <span>

#include "ui/widgets/rows.hpp"

namespace joinscope {

/// Whole records side by side, a line for each column. What the others do not share with the first
/// is marked.
class RecordView : public QTextEdit {
 public:
  /// The room that the columns' names take on the left.
  static int names_width();

  RecordView();
  /// Returns whether the rows have any columns to show.
  bool show_rows(const Workload& workload, std::span<const RowRef> rows);
};

}  // namespace joinscope
