#include "ui/sets/sets_page.hpp"

#include <QTabBar>
#include <QTabWidget>

#include "ui/sets/parts.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

QSpinBox* make_count_box(std::size_t value, std::size_t most, const QString& name,
                         const QString& tip) {
  QSpinBox* box = named(new QSpinBox, name, tip);
  box->setRange(1, static_cast<int>(most));
  box->setValue(static_cast<int>(value));
  return box;
}

SetsPage::SetsPage(AppState& state) {
  QWidget* sides = make_scrolling(make_sides_panel(state));
  keep_width(sides, 260);
  auto* tabs = named(new QTabWidget, tr("Views of the sets"));
  setLayout(make_row({sides, make_column_line(), wide(tabs)}, {.spacing = 0}));
  tabs->addTab(make_budget_tab(state), tr("Sets and NN-Maps"));
  tabs->addTab(make_nn_map_tab(state), tr("NN-Map"));
  const int first = tabs->addTab(make_rows_tab(state), tr("Rows"));
  tabs->addTab(make_search_tab(state), tr("Top-k search"));

  const auto turn = [tabs](int by) {
    tabs->setCurrentIndex((tabs->currentIndex() + by + tabs->count()) % tabs->count());
    tabs->tabBar()->setFocus();  // so that Tab goes on into the new page
  };
  add_command(this, tr("Next tab"), {}, Qt::CTRL | Qt::Key_Tab, [turn] { turn(1); });
  add_command(this, tr("Previous tab"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_Tab,
              [turn] { turn(-1); });
  state.add_section(
      this, "sets/view",
      [tabs] {
        return Section{{{"tab", tabs->currentIndex()}}};
      },
      [=](const Section& saved) { tabs->setCurrentIndex(saved.values["tab"].toInt(first)); });
}

}  // namespace joinscope
