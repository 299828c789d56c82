#include "ui/explore/explore_page.hpp"

#include <QSplitter>
#include <QTabBar>
#include <QTabWidget>

#include "ui/explore/causes_panel.hpp"
#include "ui/explore/explore_map.hpp"
#include "ui/explore/health_panel.hpp"
#include "ui/explore/index_panel.hpp"
#include "ui/explore/inspector.hpp"
#include "ui/explore/map_panel.hpp"
#include "ui/explore/query_table.hpp"
#include "ui/explore/sharing_panel.hpp"
#include "ui/widgets/choosers.hpp"
#include "ui/widgets/distance_chart.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/switch_panel.hpp"

namespace joinscope {

ExplorePage::ExplorePage(AppState& state)
    : state_(state),
      diagnosis_(new Diagnosis(state, this)),
      maps_(new MapPanel(state, *diagnosis_)),
      columns_(make_splitter(Qt::Horizontal, "explore-columns")),
      left_(make_left()),
      right_(make_right()) {
  left_column_->setLayout(make_column({left_}));
  columns_->addWidget(left_column_);
  columns_->addWidget(make_middle());
  columns_->addWidget(right_);
  columns_->setStretchFactor(1, 1);
  columns_->setChildrenCollapsible(false);
  columns_->setSizes({290, 720, 354});
  setLayout(make_row({columns_}));
  adapt_to_room(this, [this](QSize room) { arrange_columns(room.width() < kNarrowRoom); });
  connect(&state_, &AppState::project_changed, this,
          [this] { arrange_columns(right_->indexOf(left_) >= 0); });
}

void ExplorePage::arrange_columns(bool narrow) {
  const bool has_texts = state_.project() && !state_.workload().queries->names().empty();
  left_column_->setMinimumWidth(theme().scaled(has_texts ? 340 : 284));
  right_->setMinimumWidth(theme().scaled(350));

  if (narrow == (right_->indexOf(left_) >= 0)) return;
  if (narrow) {
    right_->addTab(left_, tr("Set-up"));
  } else {
    left_column_->layout()->addWidget(left_);
    left_->show();
  }
  left_column_->setVisible(!narrow);
}

QWidget* ExplorePage::make_left() {
  auto* switches = new SwitchPanel;
  switches->set_config(state_.config());
  connect(switches, &SwitchPanel::changed, &state_, &AppState::set_config);
  connect(&state_, &AppState::settings_changed, switches,
          [this, switches] { switches->set_config(state_.config()); });

  auto* switch_fold = new Fold(tr("Switches"), switches);
  connect(&state_, &AppState::settings_changed, switch_fold,
          [this, switch_fold] { switch_fold->setVisible(!state_.spec().is_nearest()); });
  auto* queries = new QueryTable(state_);
  QWidget* panel =
      holder(make_column({make_data_fold(state_), new Fold(tr("Indexes"), new IndexPanel(state_)),
                          switch_fold, wide(queries)},
                         {.spacing = 8, .margins = {8, 8, 8, 8}}));
  // Its keys also work while it waits behind a tab.
  addActions(queries->actions());
  connect(queries, &QueryTable::wanted, this, [this] { right_->setCurrentWidget(left_); });
  return make_scrolling(panel);
}

QWidget* ExplorePage::make_middle() {
  QWidget* transport = make_transport(state_.play_head(), state_);
  auto* chart = new DistanceChart(state_.play_head());
  QWidget* steps = holder(make_column({transport, wide(chart)}, {.spacing = 0}));

  QSplitter* rows = make_splitter(Qt::Vertical, "explore-rows");
  rows->addWidget(maps_);
  rows->addWidget(steps);
  rows->setChildrenCollapsible(false);
  rows->setStretchFactor(0, 1);
  static constexpr int kStepsHeight = 184;
  rows->setSizes({470, kStepsHeight});
  // In a low window the map needs the chart's room.
  adapt_to_room(this, [=](QSize room) {
    const bool low = room.height() < 620;
    if (low == chart->isHidden()) return;
    chart->setVisible(!low);
    steps->setMaximumHeight(low ? transport->sizeHint().height() : QWIDGETSIZE_MAX);
    const int under_map = std::min(steps->maximumHeight(), kStepsHeight);
    rows->setSizes({std::max(rows->height() - under_map, 1), under_map});
  });
  return rows;
}

QTabWidget* ExplorePage::make_right() {
  auto* sharing = new SharingPanel(state_);
  auto* health = new HealthPanel(state_);
  auto* tabs = named(new QTabWidget, tr("Inspector"));
  tabs->tabBar()->setFocusPolicy(Qt::TabFocus);
  tabs->addTab(new Inspector(state_, *diagnosis_), tr("Query"));
  tabs->addTab(make_scrolling(new CausesPanel(state_)), tr("All misses"));
  tabs->addTab(make_scrolling(sharing), tr("Sharing"));
  tabs->addTab(make_scrolling(health), tr("Graph"));
  add_command(this, tr("Next tab of the inspector"), {}, Qt::Key_I,
              [tabs] { tabs->setCurrentIndex((tabs->currentIndex() + 1) % tabs->count()); });

  ExploreMap* map = &maps_->map();
  connect(sharing, &SharingPanel::tree_wanted, maps_, &MapPanel::show_tree);
  connect(sharing, &SharingPanel::played, map, [map](std::size_t queries) {
    map->set_queries_done(queries);
    if (queries == 0) map->frame_subject();
    if (queries == 1) map->frame_all();
  });
  connect(health, &HealthPanel::selected, map, [this, map] {
    maps_->show_map();
    map->frame_all();
  });
  return tabs;
}

}  // namespace joinscope
