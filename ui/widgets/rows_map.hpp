#pragma once

#include "ui/widgets/traversal_map.hpp"

namespace joinscope {

/// The rows of both sides that are not deleted, to be selected with a lasso.
class RowsMap : public TraversalMap {
 public:
  /// `emphasis` is what the legend calls the rows that stand out.
  RowsMap(AppState& state, QString emphasis);

  /// Picks out these rows, if `set` is one of the sides. Null for none.
  void emphasise(VectorSetPtr set, std::shared_ptr<const RowMask> rows);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void select_within(const QPolygonF& outline);
  void redraw_cloud();

  AppState& state_;
  QString emphasis_;
  VectorSetPtr set_;
  std::shared_ptr<const RowMask> rows_;
};

}  // namespace joinscope
