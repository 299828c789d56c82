#include "ui/widgets/rows_map.hpp"

#include "core/api/project.hpp"
#include "core/api/rows.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

Cloud::Tint tint_without_deleted(const VectorSet& set, const QColor& colour) {
  Cloud::Tint tint{colour.rgb()};
  for (const bool deleted : set.excluded_rows()) tint.rows.push_back(deleted ? 0 : tint.plain);
  return tint;
}

}  // namespace

RowsMap::RowsMap(AppState& state, QString emphasis)
    : TraversalMap(state.jobs()), state_(state), emphasis_(std::move(emphasis)) {
  setAccessibleName(tr("Map of the rows"));
  connect(&state.projections(), &ProjectionSource::changed, this, &RowsMap::redraw_cloud);
  connect(&state, &AppState::project_changed, this, &RowsMap::redraw_cloud);
  connect(&theme(), &Theme::changed, this, &RowsMap::redraw_cloud);
  connect(this, &MapView::lassoed, this, &RowsMap::select_within);
}

void RowsMap::emphasise(VectorSetPtr set, std::shared_ptr<const RowMask> rows) {
  if (set == set_ && rows == rows_) return;
  set_ = std::move(set);
  rows_ = std::move(rows);
  redraw_cloud();
}

void RowsMap::showEvent(QShowEvent* event) {
  TraversalMap::showEvent(event);
  redraw_cloud();
}

void RowsMap::select_within(const QPolygonF& outline) {
  if (!cloud()) return;
  const Workload& workload = state_.workload();
  const Projection& map = *cloud()->map;
  Selection selection{tr("Lasso"),
                      points_within(map.queries.empty() ? map.data : map.queries, outline),
                      points_within(map.data, outline)};
  std::erase_if(selection.queries, [&](RowId row) { return workload.queries->excluded(row); });
  std::erase_if(selection.data, [&](RowId row) { return workload.data->excluded(row); });
  state_.set_selection(std::move(selection));
}

void RowsMap::redraw_cloud() {
  if (!isVisible()) return;
  const ProjectionPtr projection = state_.projections().projection();

  set_message(projection ? QString() : tr("Laying out the map…"));
  if (!projection || !state_.project()) return set_coloured_cloud(nullptr);

  const Workload& workload = state_.workload();
  const Colours& colours = theme().colours();
  Cloud points{projection, tint_without_deleted(*workload.data, colours.data_cloud),
               tint_without_deleted(*workload.queries, colours.query_cloud)};
  if (rows_ && (set_ == workload.data || set_ == workload.queries)) {
    const Side side = set_ == workload.data ? Side::kData : Side::kQuery;
    for (const RowId row : live_rows_among(*set_, *rows_)) {
      points.emphasised.emplace_back(RowRef{side, row}, colours.accent.rgb());
    }
  }
  std::vector<MapKey> legend{{tr("Data"), {colours.data_cloud}}};
  if (!workload.self_join()) legend.push_back({tr("Queries"), {colours.query_cloud}});
  legend.push_back({emphasis_, {colours.accent}});
  legend.push_back({tr("Shift-drag selects rows"), {}});
  set_extra_legend(std::move(legend));
  set_coloured_cloud(std::make_shared<const Cloud>(std::move(points)));
  describe_row = [workload](RowRef row) { return row_card(workload, row, kNoRow, {}); };
}

}  // namespace joinscope
