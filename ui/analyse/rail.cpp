#include "ui/analyse/rail.hpp"

#include <QCheckBox>
#include <QPainter>
#include <QStyledItemDelegate>

#include "ui/render/theme.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/graph_chooser.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/switch_panel.hpp"
#include "ui/widgets/wiring.hpp"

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

QWidget* make_current_settings(AppState& state) {
  auto* switches = new SwitchPanel;
  const auto show_config = [&state, switches] {
    switches->set_config(state.config());
    switches->setVisible(state.config().walks() && !state.spec().is_nearest());
  };
  QObject::connect(switches, &SwitchPanel::changed, &state, &AppState::set_config);
  QObject::connect(&state, &AppState::settings_changed, switches, show_config);
  QWidget* settings =
      holder(make_column({make_label(tr("For the methods that walk a graph"), "muted"),
                          new GraphChooser(state), switches},
                         {.spacing = 4, .margins = {0, 2, 0, 0}}));
  show_config();
  return settings;
}

QCheckBox* make_method_tick(AppState& state, Lineup& lineup, const std::string& name) {
  const bool planned = name == "auto";
  const QString title = planned ? tr("Auto") : to_qt(find_preset(name).title);
  const QString tip = planned ? tr("The cheapest plan that reaches the target recall")
                              : to_qt(find_preset(name).description);
  auto* box = named(new QCheckBox(title), tr("Time %1").arg(title));
  const auto show = [=, &state, &lineup] {
    if (!planned) box->setText(title_of(find_preset(name), state.question()));
    const std::optional<QString> obstacle = lineup.obstacle(name);
    box->setEnabled(!obstacle);
    box->setChecked(!obstacle && lineup.chosen(name));
    box->setIcon(marker_icon(curve_style(name)));
    box->setToolTip(obstacle.value_or(tip));
  };
  QObject::connect(box, &QCheckBox::clicked, &lineup,
                   [&lineup, name](bool on) { lineup.choose(name, on); });
  QObject::connect(&lineup, &Lineup::changed, box, show);
  state.follow(box, show, {&AppState::project_changed, &AppState::settings_changed});
  QObject::connect(&theme(), &Theme::changed, box, show);
  show();
  return box;
}

QWidget* make_method_ticks(Bench& bench) {
  auto* grid = new QGridLayout;
  grid->setContentsMargins(4, 2, 0, 0);
  grid->setSpacing(3);
  const std::vector<std::string> names = Lineup::all_methods();
  const auto rows = static_cast<int>(names.size() + 1) / 2;
  for (int i = 0; i < std::ssize(names); ++i)
    grid->addWidget(make_method_tick(bench.state, bench.lineup, names[i]), i % rows, i / rows);
  return holder(grid);
}

void list_pins(QWidget& pins, Lineup& lineup, const QString& experiment) {
  QLayout& list = *pins.layout();
  clear_layout(list);
  for (std::size_t place = 0; place < lineup.pins().size(); ++place) {
    const Pin& pin = lineup.pins()[place];
    if (pin.experiment != experiment) continue;
    if (list.count() == 0) list.addWidget(make_label(tr("Pinned"), "heading"));
    auto* button = new QToolButton;
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setIcon(icon("close"));
    QString title = pins.fontMetrics().elidedText(pin.title, Qt::ElideRight, theme().scaled(190));
    button->setText(title.replace('&', "&&"));
    name_control(button, tr("Remove the pin %1").arg(pin.title));
    QObject::connect(button, &QToolButton::clicked, &lineup,
                     [&lineup, place] { lineup.unpin(place); });
    list.addWidget(button);
    button->show();
  }
  pins.setVisible(list.count() > 0);
}

}  // namespace

QWidget* make_rail(Bench& bench, QListWidget* list, const std::vector<ExperimentView*>& views) {
  list->setItemDelegate(new RoomyRows(list));
  list->setSizeAdjustPolicy(QAbstractScrollArea::AdjustToContents);
  list->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  auto* settings = new Disclosure(tr("Current settings"), make_current_settings(bench.state));
  auto* methods = new Disclosure(tr("Methods to time"), make_method_ticks(bench));
  QWidget* pins = holder(make_column({}, {.spacing = 3, .margins = {0, 6, 0, 0}}));
  QLayout* column = make_column(
      {make_label(tr("Experiment"), "heading"), list, gap(6), settings, methods, pins, kStretch},
      {.spacing = 4, .margins = {10, 12, 0, 4}});
  QWidget* rail = make_scrolling(holder(column, "panel"));
  keep_width(rail, 276);

  const auto show = [=, &bench] {
    const ExperimentView* chosen = views[std::max(list->currentRow(), 0)];
    methods->setVisible(chosen->uses_lineup);
    list_pins(*pins, bench.lineup, chosen->objectName());
  };
  QObject::connect(list, &QListWidget::currentRowChanged, rail, show);
  QObject::connect(&bench.lineup, &Lineup::changed, rail, show);
  QObject::connect(&theme(), &Theme::changed, rail, show);
  return rail;
}

}  // namespace joinscope
