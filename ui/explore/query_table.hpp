#pragma once

#include "ui/explore/query_model.hpp"
#include "ui/widgets/fields.hpp"

namespace joinscope {

/// The sortable table of queries, with ways to go to one by row or name, or to the worst.
class QueryTable : public QWidget {
 public:
  explicit QueryTable(AppState& state);

 private:
  void set_up_table();
  QToolButton* make_worst_button();
  QWidget* make_selection_chip();
  void go_to_typed();
  void paste_vector();
  void move_by(int rows);
  void show_query();

  AppState& state_;
  QueryModel* model_;
  QTableView* table_;
  QLineEdit* search_ =
      make_search_field(tr("Go to a query"), tr("Type a query's row or name, and press Enter (G)"),
                        tr("Row or name"));
  /// The first row is to be selected once the model has sorted itself.
  bool going_to_top_ = false;
};

}  // namespace joinscope
