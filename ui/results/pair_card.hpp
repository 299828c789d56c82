#pragma once

#include <array>

#include "ui/results/review.hpp"
#include "ui/widgets/wiring.hpp"

class QCheckBox;

namespace joinscope {

class RecordView;

/// Two whole rows and the runner-up, with their pictures and their differences. It takes the user's
/// word on whether they are the same.
class PairCard : public QFrame {
 public:
  PairCard(Cleaning& cleaning, Review& review);

  /// With kNoRow for the data row it shows the query alone, and with kNoRow for both, `empty_text`.
  void show_pair(const Subject& subject, const QString& empty_text = {});

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  struct RowView {
    QWidget* whole;
    QLabel* title;
    QCheckBox* keep;
    QLabel* picture;
  };

  RowView make_row_view(std::size_t side);
  QPushButton* add_answer(const QString& text, Qt::Key key, const QString& tip,
                          const std::function<void()>& act);
  [[nodiscard]] RowPair pair_with(RowId row) const;
  void mark(RowId row, bool same);
  void find_runner_up();
  void draw();
  void show_row(const RowView& view, RowRef row, const QString& title);
  void show_verdicts();

  Cleaning& cleaning_;
  Review& review_;
  Subject subject_;
  Derived<RowId> runner_up_;
  QLabel* heading_ = named(new ElidedLabel("heading"), tr("Pair: heading"));
  QLabel* empty_ = make_paragraph({}, "muted");
  QWidget* indent_ = new QWidget;
  QWidget* commands_ = new QWidget;
  RecordView* records_;
  std::array<RowView, 3> rows_{};
  QPushButton* same_ = nullptr;
  QPushButton* different_ = nullptr;
  QPushButton* other_ = nullptr;
  QPushButton* skip_ = nullptr;
};

}  // namespace joinscope
