#include "ui/analyse/analyse_page.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QListWidget>
#include <QPainter>
#include <QStackedWidget>
#include <QStyledItemDelegate>

#include "ui/analyse/build_view.hpp"
#include "ui/analyse/equi_size_view.hpp"
#include "ui/analyse/lineup_panel.hpp"
#include "ui/analyse/offline_view.hpp"
#include "ui/analyse/ood_index_view.hpp"
#include "ui/analyse/ood_view.hpp"
#include "ui/analyse/phases_view.hpp"
#include "ui/analyse/progress_view.hpp"
#include "ui/analyse/scaling_view.hpp"
#include "ui/analyse/selection_strip.hpp"
#include "ui/analyse/swap_view.hpp"
#include "ui/analyse/thresholds_view.hpp"
#include "ui/analyse/trade_off_view.hpp"
#include "ui/analyse/versus_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

class RoomyRows : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option,
                               const QModelIndex& index) const override {
    return QStyledItemDelegate::sizeHint(option, index) + QSize(0, 5);
  }
  void paint(QPainter* painter, const QStyleOptionViewItem& option,
             const QModelIndex& index) const override {
    const Colours& colours = theme().colours();
    const bool chosen = option.state.testFlag(QStyle::State_Selected);
    if (chosen) painter->fillRect(option.rect, mix(colours.canvas, colours.accent, 0.16));
    painter->setFont(theme().font(1, chosen ? QFont::Medium : QFont::Normal));
    painter->setPen(chosen ? colours.accent : colours.text);
    painter->drawText(option.rect.adjusted(8, 0, 0, 0), Qt::AlignVCenter, index.data().toString());
  }
};

QWidget* make_rail(QWidget* experiments, QWidget* lineup) {
  QFrame* content = make_frame("panel");
  auto* column = new QVBoxLayout(content);
  column->setContentsMargins(10, 12, 0, 4);
  column->setSpacing(4);
  column->addWidget(make_label(QObject::tr("Experiment"), "heading"));
  column->addWidget(experiments);
  column->addWidget(lineup);
  column->addStretch();

  QWidget* rail = make_scrolling(content);
  keep_width(rail, 276);
  return rail;
}

/// Stands in for the list while the rail is hidden.
QComboBox* make_list_box(QListWidget* list, QAction* rail) {
  auto* box = new QComboBox;
  name_control(box, QObject::tr("Experiment"), QObject::tr("The experiment (Page Down, Page Up)"));
  for (int row = 0; row < list->count(); ++row) box->addItem(list->item(row)->text());
  box->hide();
  QObject::connect(rail, &QAction::toggled, box, &QWidget::setHidden);
  QObject::connect(box, &QComboBox::activated, list, qOverload<int>(&QListWidget::setCurrentRow));
  QObject::connect(list, &QListWidget::currentRowChanged, box, &QComboBox::setCurrentIndex);
  return box;
}

/// With the keys that a presenter's clicker sends.
void add_paging_keys(QWidget* page, QListWidget* list) {
  const auto add = [=](const QString& text, Qt::Key key, int by) {
    QObject::connect(make_action(page, text, {}, key), &QAction::triggered, list, [=] {
      list->setCurrentRow((list->currentRow() + by + list->count()) % list->count());
    });
  };
  add(QObject::tr("Next experiment"), Qt::Key_PageDown, 1);
  add(QObject::tr("Previous experiment"), Qt::Key_PageUp, -1);
}

}  // namespace

AnalysePage::AnalysePage(AppState& state) : book_(state), lineup_(state) {
  auto* list = new QListWidget;
  list->setAccessibleName(tr("Experiments"));
  list->setItemDelegate(new RoomyRows(list));

  list->setSizeAdjustPolicy(QAbstractScrollArea::AdjustToContents);
  list->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  auto* panel = new LineupPanel(state, lineup_);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(0);
  QWidget* rail = make_rail(list, panel);
  row->addWidget(rail);

  auto* stack = new QStackedWidget;
  auto* column = new QVBoxLayout;
  row->addLayout(column, 1);
  column->setContentsMargins(12, 10, 12, 6);
  column->setSpacing(4);
  column->addWidget(stack, 1);
  const std::vector<ExperimentView*> views{new OodView(state),
                                           new TradeOffView(state, book_, lineup_),
                                           new ThresholdsView(state, book_, lineup_),
                                           new PhasesView(state, book_, lineup_),
                                           new VersusView(state),

                                           new OfflineView(state, lineup_),
                                           new ScalingView(state, book_, lineup_),
                                           new ProgressView(state, lineup_),
                                           new EquiSizeView(state, book_, lineup_),
                                           new SwapView(state, book_, lineup_),
                                           new OodIndexView(state, book_, lineup_),
                                           new BuildView(state, book_, lineup_)};
  for (ExperimentView* view : views) {
    list->addItem(view->title());

    stack->addWidget(view);
  }
  QAction* show_rail = make_column_action(this, rail, tr("Experiments and settings"), Qt::Key_S);
  auto* foot = new QHBoxLayout;
  column->addLayout(foot);
  foot->setSpacing(8);
  foot->addWidget(make_tool_button(show_rail));
  foot->addWidget(make_list_box(list, show_rail));
  auto* strip = new SelectionStrip(state);
  foot->addWidget(strip, 1);
  add_paging_keys(this, list);

  connect(list, &QListWidget::currentRowChanged, this, [stack, panel, strip, views](int chosen) {
    if (chosen < 0) return;
    stack->setCurrentIndex(chosen);
    panel->show_for(views[chosen]->objectName(), views[chosen]->uses_lineup());
    strip->set_hint(views[chosen]->hint());
  });
  list->setCurrentRow(0);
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

AnalysePage::~AnalysePage() {
  // The views refer to the members, which would otherwise go before them.
  qDeleteAll(findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
}

}  // namespace joinscope
