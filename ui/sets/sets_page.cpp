#include "ui/sets/sets_page.hpp"

#include <QTabWidget>

#include "ui/render/theme.hpp"
#include "ui/sets/budget_tab.hpp"
#include "ui/sets/map_tab.hpp"
#include "ui/sets/rows_tab.hpp"
#include "ui/sets/search_tab.hpp"
#include "ui/sets/sides_panel.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

SetsPage::SetsPage(AppState& state) {
  auto* editor = new SetsEditor(state, this);
  QWidget* sides = make_scrolling(new SidesPanel(*editor));
  const auto fit = [sides] { sides->setFixedWidth(theme().scaled(260)); };
  connect(&theme(), &Theme::changed, sides, fit);
  fit();
  QFrame* divider = make_frame("divider");
  divider->setFixedWidth(1);
  auto* tabs = new QTabWidget;
  tabs->setAccessibleName(tr("Views of the sets"));

  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(0);
  row->addWidget(sides);
  row->addWidget(divider);
  row->addWidget(tabs, 1);
  tabs->addTab(new BudgetTab(*editor), tr("Sets and maps"));
  tabs->addTab(new MapTab(*editor), tr("NN-Map"));
  tabs->addTab(new RowsTab(*editor), tr("Rows"));
  tabs->addTab(new SearchTab(*editor), tr("Top-k search"));

  state.add_section(
      "sets/view",
      [tabs] {
        return Section{{{"tab", tabs->currentIndex()}}};
      },
      [tabs](const Section& saved) { tabs->setCurrentIndex(saved.values["tab"].toInt()); });
}

}  // namespace joinscope
