#include "ui/analyse/analyse_page.hpp"

#include <QStackedWidget>

#include "ui/analyse/experiments.hpp"
#include "ui/analyse/rail.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

/// Stands in for the list while the rail is hidden.
QComboBox* make_list_box(QListWidget* list, QAction* rail) {
  auto* box = named(new QComboBox, tr("Experiment"), tr("The experiment (Page Down, Page Up)"));
  for (int row = 0; row < list->count(); ++row) box->addItem(list->item(row)->text());
  box->hide();
  QObject::connect(rail, &QAction::toggled, box, &QWidget::setHidden);
  QObject::connect(box, &QComboBox::activated, list, qOverload<int>(&QListWidget::setCurrentRow));
  QObject::connect(list, &QListWidget::currentRowChanged, box, &QComboBox::setCurrentIndex);
  return box;
}

void step_through_selection(AppState& state, int by) {
  const std::vector<RowId>& queries = state.selection().queries;
  if (queries.empty()) return;
  const auto at = by > 0 ? std::ranges::upper_bound(queries, state.query()) - queries.begin()
                         : std::ranges::lower_bound(queries, state.query()) - queries.begin() - 1;
  state.select_query(queries[(at + queries.size()) % queries.size()]);
}

/// What the clicks on charts have selected, or else the hint of the experiment that is showing, and
/// the way from there to a traversal.
QWidget* make_selection_strip(AppState& state, QStackedWidget* experiments) {
  const auto button = [&state](const QString& text, const QString& tip, auto action) {
    return on_click(make_button(text, tip), &state, action);
  };
  QWidget* steps = holder(make_row({button(tr("Previous"), tr("The selection's previous query"),
                                           [&state] { step_through_selection(state, -1); }),
                                    button(tr("Next"), tr("The selection's next query"),
                                           [&state] { step_through_selection(state, 1); }),
                                    button(tr("Clear"), tr("Select no group of queries"),
                                           [&state] { state.set_selection({}); })}));
  QPushButton* explore =
      button(tr("Explore the selected query"), tr("Step through this query's traversal in Explore"),
             [&state] { state.show_workspace(Workspace::kExplore); });
  set_kind(explore, "primary");
  auto* text = new ElidedLabel("small");
  QWidget* strip = holder(make_row({wide(text), steps, explore}));
  const auto show = [=, &state] {
    const Selection& selection = state.selection();
    const bool any = !selection.queries.empty();
    text->setText(
        any ? tr("%1 selected. %2").arg(count_of_queries(selection.queries.size()), selection.title)
            : static_cast<ExperimentView*>(experiments->currentWidget())->hint);
    steps->setVisible(any);
    const bool has_query = state.project() && state.query() != kNoRow;
    explore->setEnabled(has_query);
    explore->setText(
        has_query
            ? tr("Explore %1").arg(row_phrase(state.workload(), {Side::kQuery, state.query()}))
            : tr("Explore"));
  };
  state.follow(strip, show, {&AppState::selection_changed, &AppState::query_changed});
  QObject::connect(experiments, &QStackedWidget::currentChanged, strip, show);
  show();
  return strip;
}

}  // namespace

AnalysePage::AnalysePage(AppState& state) : bench_{state} {
  auto* list = named(new QListWidget, tr("Experiments"));
  list->setObjectName("experiments");
  auto* stack = new QStackedWidget;
  std::vector<ExperimentView*> views;
  for (const auto make :
       {make_ood_view, make_trade_off_view, make_thresholds_view, make_phases_view,
        make_versus_view, make_offline_view, make_scaling_view, make_progress_view,
        make_equi_size_view, make_swap_view, make_ood_index_view, make_build_view}) {
    stack->addWidget(views.emplace_back(make(bench_)));
    list->addItem(views.back()->title());
  }
  QWidget* rail = make_rail(bench_, list, views);
  QAction* show_rail = make_column_action(this, rail, tr("Experiments and settings"), Qt::Key_S);
  QLayout* foot = make_row({make_tool_button(show_rail), make_list_box(list, show_rail),
                            wide(make_selection_strip(state, stack))},
                           {.spacing = 8});
  QLayout* column = make_column({wide(stack), foot}, {.spacing = 4, .margins = {12, 10, 12, 6}});
  setLayout(make_row({rail, wide(column)}, {.spacing = 0}));

  connect(list, &QListWidget::currentRowChanged, stack, &QStackedWidget::setCurrentIndex);
  list->setCurrentRow(0);
  // These are the keys that a presenter's clicker sends.
  const auto turn = [list](int by) {
    list->setCurrentRow((list->currentRow() + by + list->count()) % list->count());
  };
  add_command(this, tr("Next experiment"), {}, Qt::Key_PageDown, [turn] { turn(1); });
  add_command(this, tr("Previous experiment"), {}, Qt::Key_PageUp, [turn] { turn(-1); });
  // Those who ask for k come for the recall against ef and time.
  connect(&state, &AppState::settings_changed, this, [&state, list, had_k = false]() mutable {
    const bool has_k = state.spec().is_nearest();
    if (!std::exchange(had_k, has_k) && has_k && list->currentRow() == 0) list->setCurrentRow(1);
  });
  state.add_section(
      this, "analyse-view",
      [stack] {
        return Section{{{"experiment", stack->currentWidget()->objectName()}}};
      },
      [list, views](const Section& section) {
        const auto saved =
            std::ranges::find(views, section.values["experiment"].toString(), &QObject::objectName);
        if (saved != views.end()) list->setCurrentRow(static_cast<int>(saved - views.begin()));
      });
}

void show_experiment(const QWidget& window, const QString& title) {
  auto* list = window.findChild<QListWidget*>("experiments");
  QStringList titles;
  for (int row = 0; row < list->count(); ++row) {
    titles << list->item(row)->text();
    if (titles.last().contains(title, Qt::CaseInsensitive)) return list->setCurrentRow(row);
  }
  throw UsageError(tr("there is no experiment '%1': choose from %2")
                       .arg(title, titles.join("; "))
                       .toStdString());
}

AnalysePage::~AnalysePage() {
  // The views refer to the bench, which would otherwise go before them.
  qDeleteAll(findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
}

}  // namespace joinscope
