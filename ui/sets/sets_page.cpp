#include "ui/sets/sets_page.hpp"

#include <QTabBar>
#include <QTabWidget>

#include "ui/sets/budget_tab.hpp"
#include "ui/sets/nn_map_tab.hpp"
#include "ui/sets/rows_tab.hpp"
#include "ui/sets/search_tab.hpp"
#include "ui/sets/sides_panel.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

SetsPage::SetsPage(AppState& state) {
  QWidget* sides = make_scrolling(new SidesPanel(state));
  keep_width(sides, 260);
  auto* tabs = new QTabWidget;
  tabs->setAccessibleName(tr("Views of the sets"));

  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(0);
  row->addWidget(sides);
  row->addWidget(make_column_line());
  row->addWidget(tabs, 1);
  tabs->addTab(new BudgetTab(state), tr("Sets and NN-Maps"));
  tabs->addTab(new NnMapTab(state), tr("NN-Map"));
  const int first = tabs->addTab(new RowsTab(state), tr("Rows"));
  tabs->addTab(new SearchTab(state), tr("Top-k search"));

  const auto add_key = [this, tabs](const QString& text, const QKeySequence& key, int by) {
    connect(make_action(this, text, {}, key), &QAction::triggered, tabs, [tabs, by] {
      tabs->setCurrentIndex((tabs->currentIndex() + by + tabs->count()) % tabs->count());
      // So that Tab goes on into the new page.
      tabs->tabBar()->setFocus();
    });
  };
  add_key(tr("Next tab"), Qt::CTRL | Qt::Key_Tab, 1);
  add_key(tr("Previous tab"), Qt::CTRL | Qt::SHIFT | Qt::Key_Tab, -1);
  state.add_section(
      this, "sets/view",
      [tabs] {
        return Section{{{"tab", tabs->currentIndex()}}};
      },
      [tabs, first](const Section& saved) {
        tabs->setCurrentIndex(saved.values["tab"].toInt(first));
      });
}

}  // namespace joinscope
