#pragma once

#include "ui/widgets/data_map.hpp"

namespace joinscope {

/// The rows of both sides, of which some stand out.
class RowsMap : public DataMap {
 public:
  /// `emphasis` is what the legend calls the rows that stand out.
  RowsMap(AppState& state, QString emphasis);

  /// Picks out these rows, if `set` is one of the sides. Null for none.
  void emphasise(VectorSetPtr set, std::shared_ptr<const RowMask> rows);

 private:
  void adjust(ColouringInputs& inputs) const override;

  QString emphasis_;
  VectorSetPtr set_;
  std::shared_ptr<const RowMask> rows_;
};

}  // namespace joinscope
