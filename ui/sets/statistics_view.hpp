#pragma once

#include <QWidget>
#include <memory>

#include "ui/state/app_state.hpp"

class QHBoxLayout;
class QLabel;
class QLineEdit;
class QStackedLayout;
class QVBoxLayout;

namespace joinscope {

class ChartView;

/// What the project's NN-Map says about the join at the present threshold, and at any other.
class StatisticsView : public QWidget {
 public:
  explicit StatisticsView(AppState& state);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  struct Figure {
    QLabel* value = nullptr;
    QLabel* note = nullptr;
  };
  struct Answers;

  static QVBoxLayout* add_card(QHBoxLayout& row, const QString& title);
  static Figure add_figure(QHBoxLayout& row, const QString& title);
  void add_advice(QHBoxLayout& row);
  void take_advice();
  void compute();
  void show_answers();
  void show_figures(double threshold);

  AppState& state_;
  /// What the answers are about, or are being computed for. Null where no NN-Map has answers.
  std::shared_ptr<const NnMap> map_;
  std::pair<std::shared_ptr<const RowMask>, std::shared_ptr<const RowMask>> filters_;
  std::shared_ptr<const Answers> answers_;
  QStackedLayout* pages_;
  QLabel* empty_;
  Figure matched_;
  Figure size_;
  Figure direction_;
  QLineEdit* wanted_;
  ChartView* matched_chart_;
  ChartView* size_chart_;
  Job job_;
};

}  // namespace joinscope
