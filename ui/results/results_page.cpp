#include "ui/results/results_page.hpp"

#include <QSplitter>

#include "ui/render/theme.hpp"
#include "ui/results/summary_bar.hpp"
#include "ui/results/tables_panel.hpp"
#include "ui/results/threshold_panel.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/rows_map.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

ResultsPage::ResultsPage(AppState& state)
    : state_(state), map_(named(new RowsMap(state, tr("Dropped")), tr("Map of the results"))) {
  auto* cleaning = new Cleaning(state, this);
  auto* summary = new SummaryBar(*cleaning);
  auto* tables = new TablesPanel(*cleaning);
  exports_ = summary->exports();
  QWidget* threshold = make_scrolling(new ThresholdPanel(*cleaning));

  QSplitter* columns = make_splitter(Qt::Horizontal, "results-columns");
  columns->addWidget(threshold);
  columns->addWidget(tables);
  columns->addWidget(map_);
  columns->setChildrenCollapsible(false);
  for (int i = 0; i < columns->count(); ++i) columns->setStretchFactor(i, i == 1 ? 2 : 1);
  columns->setSizes({400, 640, 324});
  setLayout(make_column({summary, wide(columns)}, {.spacing = 0}));
  adapt_to_room(this, [this, threshold](QSize room) {
    threshold->setMinimumWidth(theme().scaled(320));
    map_->setVisible(room.width() >= kNarrowRoom);
  });

  connect(cleaning, &Cleaning::changed, this, [this, cleaning, shown = FindingsPtr()]() mutable {
    if (std::exchange(shown, cleaning->cleaned()) == cleaning->cleaned()) return;
    if (!shown) return map_->emphasise(nullptr, nullptr);
    RowMask dropped;
    for (const Fate& fate : shown->fates) dropped.push_back(fate.listed && !fate.keep);
    map_->emphasise(shown->workload.queries, std::make_shared<const RowMask>(std::move(dropped)));
  });
  connect(map_, &MapView::picked, tables, &TablesPanel::search_for);
  connect(tables, &TablesPanel::subject_changed, this, &ResultsPage::point_out);
  connect(&state.projections(), &ProjectionSource::changed, tables, &TablesPanel::show_subject);
}

void ResultsPage::point_out(const Subject& subject) {
  constexpr std::size_t kMostMarks = 2000;
  std::vector<RowRef> rows;
  for (const RowId row :
       std::span(subject.members).first(std::min(subject.members.size(), kMostMarks)))
    rows.push_back(query_ref(state_.workload(), row));
  if (subject.pair.query != kNoRow)
    rows.push_back(query_ref(state_.workload(), subject.pair.query));
  if (subject.pair.row != kNoRow) rows.push_back({Side::kData, subject.pair.row});
  MapLayer layer;
  for (const RowRef row : rows) {
    if (const auto at = map_->place_of(row))
      layer.marks.push_back(
          {*at, theme().style(Role::kMatch), rows.size() > 50 ? 6.0 : 11.0, row, true});
  }
  if (layer.marks.size() == 2)
    layer.lines.push_back(
        {layer.marks[0].at, layer.marks[1].at, theme().style(Role::kMatch).colour, 1.5});
  map_->set_layer(TraceView::kTraversalLevel + 1, std::move(layer));
}

}  // namespace joinscope
