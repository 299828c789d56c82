#include "ui/explore/explore_page.hpp"

#include <QScrollArea>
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
#include "ui/explore/step_panel.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/room.hpp"

namespace joinscope {
namespace {

constexpr int kLeftWidth = 310;
constexpr int kSideWidth = 372;

}  // namespace

ExplorePage::ExplorePage(AppState& state)
    : state_(state),
      diagnosis_(new Diagnosis(state, this)),
      maps_(new MapPanel(state, *diagnosis_)),
      columns_(make_splitter(Qt::Horizontal, "explore-columns")),
      set_up_(make_set_up_panel(state)),
      queries_(new QueryTable(state)),
      tabs_(make_tabs()),
      right_column_(make_splitter(Qt::Vertical, "explore-side")),
      set_up_tab_(static_cast<QScrollArea*>(make_scrolling(set_up_))) {
  tabs_->addTab(set_up_tab_, tr("Set-up"));
  left_column_->setLayout(make_column({}, {.spacing = 0}));
  right_column_->addWidget(tabs_);
  right_column_->addWidget(queries_);
  right_column_->setChildrenCollapsible(false);
  right_column_->setSizes({440, 190});
  columns_->addWidget(left_column_);
  QWidget* steps = make_step_panel(state);
  maps_->view_changed = [steps](bool of_one_search) { steps->setVisible(of_one_search); };
  columns_->addWidget(holder(make_column({wide(maps_), steps}, {.spacing = 0})));
  columns_->addWidget(right_column_);
  columns_->setStretchFactor(1, 1);
  columns_->setChildrenCollapsible(false);
  columns_->setSizes({kLeftWidth, 993, kSideWidth});
  left_column_->hide();
  setLayout(make_row({columns_}));
  adapt_to_room(this, [this](QSize /*room*/) { arrange_columns(); });
}

void ExplorePage::arrange_columns() {
  // The bars above and below the picture, with the notices.
  constexpr int kBarsHeight = 230;
  const QSize room = window()->size() / theme().type_scale();
  const bool three = 2 * (room.width() - kLeftWidth - kSideWidth) * (room.height() - kBarsHeight) >=
                     room.width() * room.height();
  left_column_->setMinimumWidth(theme().scaled(kLeftWidth));
  right_column_->setMinimumWidth(theme().scaled(kSideWidth - 22));
  if (three != left_column_->isHidden()) return;
  if (three) {
    auto* column = static_cast<QBoxLayout*>(left_column_->layout());
    column->addWidget(set_up_tab_->takeWidget());
    column->addWidget(queries_, 1);
    set_up_->show();
    queries_->show();
  } else {
    set_up_tab_->setWidget(set_up_);
    right_column_->addWidget(queries_);
    right_column_->setSizes({440, 190});
  }
  tabs_->setTabVisible(tabs_->indexOf(set_up_tab_), !three);
  left_column_->setVisible(three);
}

QTabWidget* ExplorePage::make_tabs() {
  auto* sharing = new SharingPanel(state_);
  auto* health = new HealthPanel(state_);
  auto* tabs = named(new QTabWidget, tr("Inspector"));
  tabs->tabBar()->setFocusPolicy(Qt::TabFocus);
  tabs->addTab(make_scrolling(new Inspector(state_, *diagnosis_)), tr("Query"));
  tabs->addTab(make_scrolling(new CausesPanel(state_)), tr("All misses"));
  const int sharing_tab = tabs->addTab(make_scrolling(sharing), tr("Sharing"));
  const int graph_tab = tabs->addTab(make_scrolling(health), tr("Graph"));
  connect(&state_, &AppState::settings_changed, tabs, [=, this] {
    const auto offer = [tabs](int tab, bool applies) {
      if (!applies && tabs->currentIndex() == tab) tabs->setCurrentIndex(0);
      if (tabs->isTabVisible(tab) != applies) tabs->setTabVisible(tab, applies);
    };
    offer(sharing_tab, !state_.spec().is_nearest());
    offer(graph_tab, state_.config().walks());
  });
  add_command(this, tr("Next tab of the inspector"), {}, Qt::Key_I, [tabs] {
    int next = (tabs->currentIndex() + 1) % tabs->count();
    while (!tabs->isTabVisible(next)) next = (next + 1) % tabs->count();
    tabs->setCurrentIndex(next);
  });

  ExploreMap* map = &maps_->map();
  connect(sharing, &SharingPanel::tree_wanted, maps_, &MapPanel::show_tree);
  connect(tabs, &QTabWidget::currentChanged, map, [=] {
    if (!tabs->currentWidget()->isAncestorOf(sharing)) map->set_tree_lent(false);
  });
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
