#pragma once

#include <array>

#include "core/api/rows.hpp"
#include "ui/results/cleaning.hpp"
#include "ui/widgets/wiring.hpp"

class QCheckBox;
class QTextEdit;

namespace joinscope {

/// Two rows with their pictures and texts, in which the differences are marked. It takes the user's
/// word on whether they are the same.
class PairCard : public QFrame {
 public:
  /// Its controls are named after it. A roomy one has larger pictures, and offers to keep or drop
  /// each row.
  PairCard(Cleaning& cleaning, const QString& name, bool roomy);

  /// With kNoRow for the data row it shows the query alone, and with kNoRow for both, `empty_text`.
  void show_pair(const RowPair& pair, const QString& empty_text = {});
  /// At the end of its top line.
  void add_control(QWidget* control);

 private:
  struct RowView {
    QWidget* whole;
    QLabel* title;
    QCheckBox* keep;
    QLabel* picture;
    QTextEdit* text;
  };

  RowView make_row_view(std::size_t side);
  void show_row(const RowView& view, RowRef row, const std::vector<TextPart>& text);
  void show_verdicts();

  Cleaning& cleaning_;
  bool roomy_;
  RowPair pair_{kNoRow, kNoRow};
  QHBoxLayout* top_ = new QHBoxLayout;
  QLabel* heading_ = new ElidedLabel("heading");
  QLabel* empty_ = make_paragraph({}, "muted");
  QWidget* commands_ = new QWidget;
  std::array<QPushButton*, 2> marks_{};
  std::array<RowView, 2> rows_{};
};

}  // namespace joinscope
