#include "ui/results/results_page.hpp"

#include <QSplitter>

#include "ui/render/theme.hpp"
#include "ui/results/match_panel.hpp"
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
    : state_(state),
      cleaning_(new Cleaning(state, this)),
      map_(named(new RowsMap(state, tr("Found")), tr("Map of the results"))) {
  auto* summary = new SummaryBar(*cleaning_);
  auto* tables = new TablesPanel(*cleaning_);
  exports_ = summary->exports();
  auto* threshold = new ThresholdPanel(*cleaning_);
  auto* matching = new MatchPanel(*cleaning_);
  matching->hide();
  QWidget* side =
      holder(make_column({threshold, matching, wide(map_, 100), wide(kStretch)}, {.spacing = 0}));

  QSplitter* columns = make_splitter(Qt::Horizontal, "results-halves");
  columns->addWidget(side);
  columns->addWidget(tables);
  columns->setChildrenCollapsible(false);
  columns->setStretchFactor(0, 2);
  columns->setStretchFactor(1, 5);
  columns->setSizes({390, 976});
  setLayout(make_column({summary, wide(columns)}, {.spacing = 0}));
  adapt_to_room(this, [this, side](QSize room) {
    side->setMinimumWidth(theme().scaled(300));
    map_->setVisible(room.height() >= 640);
  });

  connect(
      cleaning_, &Cleaning::changed, this,
      [=, this, topic = Topic::kDuplicates, shown = std::shared_ptr<const Outcome>()]() mutable {
        threshold->setVisible(has_threshold());
        matching->setVisible(cleaning_->topic() == Topic::kMatching);
        if (std::exchange(shown, cleaning_->outcome()) != cleaning_->outcome()) emphasise_answer();
        if (std::exchange(topic, cleaning_->topic()) != cleaning_->topic()) emit topic_changed();
      });
  connect(map_, &MapView::picked, tables, &TablesPanel::search_for);
  connect(tables, &TablesPanel::subject_changed, this, &ResultsPage::point_out);
  connect(&state.projections(), &ProjectionSource::changed, tables, &TablesPanel::show_subject);
}

bool ResultsPage::has_threshold() const {
  return cleaning_->has_threshold();
}

void ResultsPage::emphasise_answer() {
  const std::shared_ptr<const Outcome> outcome = cleaning_->outcome();
  if (!outcome) return map_->emphasise(nullptr, nullptr);
  RowMask found(outcome->sides.queries->rows());
  for (RowId row = 0; outcome->findings && row < found.size(); ++row)
    found[row] =
        outcome->findings->decisions[row].listed && !outcome->findings->decisions[row].keep;
  if (outcome->matching) {
    for (const Partner& one : outcome->matching->partners) found[one.query] = one.is_match;
  }
  if (outcome->suspects) {
    for (const SuspectRow& one : outcome->suspects->rows) found[one.row] = true;
  }
  map_->emphasise(outcome->sides.queries, std::make_shared<const RowMask>(std::move(found)));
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
