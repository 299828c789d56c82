#pragma once

#include <QWidget>
#include <vector>

#include "ui/state/app_state.hpp"

class QLabel;
class QPushButton;
class QTableWidget;

namespace joinscope {

class RowChooser;
class RowsMap;

/// Adds and removes sets, and rows of a set.
class RowsTab : public QWidget {
 public:
  explicit RowsTab(AppState& state);

 private:
  QWidget* make_controls();
  /// The set that is chosen in the table.
  [[nodiscard]] SetId current() const;
  [[nodiscard]] std::vector<RowId> selected_rows() const;
  /// Named after their file.
  [[nodiscard]] std::optional<edit::AddSet> ask_for_rows(const QString& title);
  void change_rows(const QString& title, const Edit& change);

  void add_set_from_file();
  void rename(int row);
  void remove_current();
  void unite();
  void insert_from_file();
  void delete_chosen();
  void extract_chosen();

  void follow_selection();
  void refresh();
  void show_graphs();
  void show_choice();

  AppState& state_;
  QTableWidget* table_;
  QPushButton* remove_;
  QPushButton* unite_;
  QLabel* rows_heading_;
  RowChooser* chooser_;
  QPushButton* delete_;
  QPushButton* extract_;
  RowsMap* map_;
  /// The set that the chooser shows.
  VectorSetPtr shown_;
};

}  // namespace joinscope
