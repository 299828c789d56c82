#include "ui/widgets/rows_map.hpp"

#include "core/api/rows.hpp"
#include "ui/widgets/map_menu.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {

RowsMap::RowsMap(AppState& state, QString emphasis)
    : DataMap(state), emphasis_(std::move(emphasis)) {
  setAccessibleName(tr("Map of the rows"));
  add_map_menu(*this, state);
  describe_row = [&state](RowRef row) { return row_card(state.workload(), row, kNoRow, {}); };
  connect(this, &DataMap::cloud_changed, this,
          [this] { set_message(cloud() ? QString() : tr("Laying out the map…")); });
}

void RowsMap::emphasise(VectorSetPtr set, std::shared_ptr<const RowMask> rows) {
  if (set == set_ && rows == rows_) return;
  set_ = std::move(set);
  rows_ = std::move(rows);
  recolour();
}

void RowsMap::adjust(ColouringInputs& inputs) const {
  inputs.selection = {};
  inputs.selection_key = emphasis_;
  if (!rows_) return;
  if (set_ == inputs.workload.data) {
    inputs.selection.data = live_rows_among(*set_, *rows_);
  } else if (set_ == inputs.workload.queries) {
    inputs.selection.queries = live_rows_among(*set_, *rows_);
  }
}

}  // namespace joinscope
