#pragma once

#include <QFrame>

#include "ui/state/app_state.hpp"

class QComboBox;
class QLabel;
class QPushButton;
class QVBoxLayout;

namespace joinscope {

class RowChooser;

/// Which sets all workspaces join, which of their rows, and what serves that pair.
class SidesPanel : public QFrame {
 public:
  explicit SidesPanel(AppState& state);

 private:
  struct SideControls {
    QComboBox* set = nullptr;
    RowChooser* filter = nullptr;
  };

  SideControls add_side(QVBoxLayout& column, Side side);
  void apply_filter(Side side, const RowChooser& chooser);
  [[nodiscard]] QString describe_service() const;
  void refresh();

  AppState& state_;
  SideControls queries_;
  SideControls data_;
  QPushButton* swap_;
  QLabel* service_;
  QLabel* last_change_;
  QPushButton* undo_;
  QPushButton* redo_;
};

}  // namespace joinscope
