#include "ui/analyse/lineup_panel.hpp"

#include <QBoxLayout>
#include <QCheckBox>

#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/graph_chooser.hpp"
#include "ui/widgets/switch_panel.hpp"

namespace joinscope {
namespace {

QVBoxLayout* tight_column(QWidget* owner) {
  auto* column = new QVBoxLayout(owner);
  column->setContentsMargins(0, 6, 0, 0);
  column->setSpacing(3);
  return column;
}

QString method_tip(const std::string& name) {
  if (name == "auto") return QObject::tr("The cheapest plan that reaches a recall of 99%");
  return to_qt(find_preset(name).description);
}

}  // namespace

LineupPanel::LineupPanel(AppState& state, Lineup& lineup)
    : state_(state),
      lineup_(lineup),

      pins_(new QWidget),
      methods_(make_method_list()) {
  tight_column(pins_);
  QVBoxLayout* column = tight_column(this);
  column->addWidget(new Fold(tr("Current settings"), make_settings()));
  column->addWidget(methods_);
  column->addWidget(pins_);

  connect(&lineup, &Lineup::changed, this, &LineupPanel::follow);
  connect(&state, &AppState::project_changed, this, &LineupPanel::follow);
  connect(&state, &AppState::settings_changed, this, &LineupPanel::follow);
  connect(&theme(), &Theme::changed, this, &LineupPanel::follow);
  follow();
}

QWidget* LineupPanel::make_settings() {
  auto* switches = new SwitchPanel;
  const auto show_config = [this, switches] { switches->set_config(state_.config()); };
  connect(switches, &SwitchPanel::changed, &state_, &AppState::set_config);
  connect(&state_, &AppState::settings_changed, switches, show_config);
  show_config();

  auto* settings = new QWidget;
  auto* rows = new QVBoxLayout(settings);
  rows->setContentsMargins(0, 2, 0, 0);
  rows->setSpacing(4);
  rows->addWidget(new GraphChooser(state_));
  rows->addWidget(switches);
  return settings;
}

QWidget* LineupPanel::make_method_list() {
  auto* list = new QWidget;
  auto* grid = new QGridLayout(list);
  grid->setContentsMargins(4, 2, 0, 0);
  grid->setSpacing(3);
  for (const std::string& name : Lineup::all_methods()) {
    auto* box = new QCheckBox(name == "auto" ? tr("Auto") : to_qt(find_preset(name).title));
    box->setAccessibleName(tr("Time %1").arg(box->text()));
    connect(box, &QCheckBox::clicked, this, [this, name](bool on) { lineup_.choose(name, on); });
    const auto place = static_cast<int>(boxes_.size());
    const auto rows = static_cast<int>(Lineup::all_methods().size() + 1) / 2;
    grid->addWidget(box, place % rows, place / rows);
    boxes_[name] = box;
  }
  return new Fold(tr("Methods to time"), list);
}

void LineupPanel::show_for(const QString& experiment, bool with_methods) {
  experiment_ = experiment;
  methods_->setVisible(with_methods);
  list_pins();
}

void LineupPanel::follow() {
  for (const auto& [name, box] : boxes_) {
    const bool affordable = lineup_.affordable(name);
    box->setEnabled(affordable);
    box->setChecked(affordable && lineup_.chosen(name));
    box->setIcon(marker_icon(curve_style(name)));
    box->setToolTip(lineup_.obstacle(name).value_or(method_tip(name)));
  }
  list_pins();
}

void LineupPanel::list_pins() {
  QLayout& list = *pins_->layout();
  while (const std::unique_ptr<QLayoutItem> item{list.takeAt(0)}) {
    item->widget()->hide();
    item->widget()->deleteLater();  // its own click may have led here
  }
  for (std::size_t place = 0; place < lineup_.pins().size(); ++place) {
    const Pin& pin = lineup_.pins()[place];
    if (pin.experiment != experiment_) continue;
    if (list.isEmpty()) list.addWidget(make_label(tr("Pinned"), "heading"));
    auto* button = new QToolButton;
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setIcon(icon("close"));
    button->setText(fontMetrics()
                        .elidedText(pin.title, Qt::ElideRight, theme().scaled(190))
                        .replace('&', "&&"));
    name_control(button, tr("Remove the pin %1").arg(pin.title));
    connect(button, &QToolButton::clicked, this, [this, place] { lineup_.unpin(place); });
    list.addWidget(button);
    button->show();
  }
  pins_->setVisible(list.count() > 0);
}

}  // namespace joinscope
