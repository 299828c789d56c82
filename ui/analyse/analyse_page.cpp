#include "ui/analyse/analyse_page.hpp"

#include <QBoxLayout>
#include <QListWidget>
#include <QPainter>
#include <QStackedWidget>
#include <QStyledItemDelegate>

#include "ui/analyse/lineup_panel.hpp"
#include "ui/analyse/offline_view.hpp"
#include "ui/analyse/ood_view.hpp"
#include "ui/analyse/phases_view.hpp"
#include "ui/analyse/scaling_view.hpp"
#include "ui/analyse/selection_strip.hpp"
#include "ui/analyse/thresholds_view.hpp"
#include "ui/analyse/trade_off_view.hpp"
#include "ui/analyse/versus_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

class RoomyRows : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option,
                               const QModelIndex& index) const override {
    return QStyledItemDelegate::sizeHint(option, index) + QSize(0, 8);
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
  const auto fit = [rail] { rail->setFixedWidth(theme().scaled(276)); };
  QObject::connect(&theme(), &Theme::changed, rail, fit);
  fit();
  return rail;
}

}  // namespace

AnalysePage::AnalysePage(AppState& state, QWidget* parent)
    : QWidget(parent), book_(state), lineup_(state) {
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
  row->addWidget(make_rail(list, panel));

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
                                           new ScalingView(state, book_, lineup_)};
  for (ExperimentView* view : views) {
    list->addItem(view->title());

    stack->addWidget(view);
  }
  column->addWidget(new SelectionStrip(state));

  connect(list, &QListWidget::currentRowChanged, this, [stack, panel, views](int chosen) {
    if (chosen < 0) return;
    stack->setCurrentIndex(chosen);
    panel->show_for(views[chosen]->objectName(), views[chosen]->uses_lineup());
  });
  list->setCurrentRow(0);
  state.add_section(
      "analyse-view",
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
