#pragma once

#include <QFrame>

#include "ui/compare/comparison.hpp"

class QGridLayout;
class QLabel;
class QListWidget;

namespace joinscope {

/// The two sides in figures, and the matches that only one found. Choosing one of those goes to the
/// step that found it.
class DifferencePanel : public QFrame {
 public:
  explicit DifferencePanel(Comparison& comparison);

 private:
  /// A figure for each side.
  using Row = std::array<QLabel*, 2>;

  static Row add_row(QGridLayout& grid, const QString& title, const QString& tip);
  void show_joins();
  void show_runs();
  void add_finds(std::size_t side);

  Comparison& comparison_;
  Row recall_{};
  Row distances_{};
  Row visited_{};
  Row found_{};
  QListWidget* finds_;
};

}  // namespace joinscope
