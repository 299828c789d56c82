#pragma once

#include <QFrame>
#include <optional>

#include "core/api/node_report.hpp"
#include "ui/state/app_state.hpp"

class QLabel;
class QPushButton;
class QTreeWidget;
class QTreeWidgetItem;

namespace joinscope {

/// One node of the selected query's search: what it is, all that happened to it, and its edges.
/// Each event is a link to its step, and each edge one to the node at its other end.
class NodeInspector : public QFrame {
  Q_OBJECT

 public:
  explicit NodeInspector(AppState& state);

  /// It shows itself for a row, and hides itself for none.
  void set_row(std::optional<RowRef> row);
  [[nodiscard]] std::optional<RowRef> row() const { return row_; }

 signals:
  void row_changed();

 private:
  void show_row();
  void show_report(const QueryRun& run, const NodeReport& report);
  void add_steps(const QueryRun& run, const NodeReport& report);
  void add_links(const QueryRun& run, const QString& title, const std::vector<NodeLink>& links);
  QTreeWidgetItem* add_heading(const QString& text);
  void follow_link(const QTreeWidgetItem* item, int column);

  AppState& state_;
  std::optional<RowRef> row_;
  QLabel* title_;
  QLabel* picture_;
  QLabel* caption_;
  QLabel* standing_;
  QTreeWidget* list_;
  QPushButton* search_;
  Derived<NodeReport> report_;
  /// The one that the list holds.
  std::shared_ptr<const NodeReport> listed_;
};

}  // namespace joinscope
