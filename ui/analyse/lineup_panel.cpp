#include "ui/analyse/lineup_panel.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QToolButton>

#include "ui/analyse/chart_card.hpp"
#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

QVBoxLayout* tight_column(QWidget* owner) {
  auto* column = new QVBoxLayout(owner);
  column->setContentsMargins(0, 6, 0, 0);
  column->setSpacing(3);
  return column;
}

QString method_tip(const std::string& name, bool affordable) {
  if (!affordable) return QObject::tr("Too slow to time on sets of this size");
  if (name == "auto") return QObject::tr("The cheapest plan that reaches a recall of 99%");
  return QString::fromUtf8(find_method(name).description);
}

}  // namespace

LineupPanel::LineupPanel(AppState& state, Lineup& lineup)
    : state_(state),
      lineup_(lineup),
      index_(new QComboBox),
      pins_(new QWidget),
      methods_(make_method_list()) {
  index_->setObjectName("analyse-index");
  index_->addItems({"NSG", "HNSW"});
  index_->setAccessibleName(tr("Index"));
  index_->setToolTip(tr("The kind of graph. Pin the curves first to compare the two"));
  tight_column(pins_);
  auto* index_row = new QHBoxLayout;
  index_row->addWidget(plain_label("heading", tr("Index")));
  index_row->addWidget(index_, 1);
  QVBoxLayout* column = tight_column(this);
  column->addLayout(index_row);
  column->addWidget(pins_);
  column->addWidget(methods_);

  connect(index_, &QComboBox::activated, this, &LineupPanel::choose_index);
  connect(&lineup, &Lineup::changed, this, &LineupPanel::follow);
  connect(&state, &AppState::project_changed, this, &LineupPanel::follow);
  connect(&theme(), &Theme::changed, this, &LineupPanel::follow);
  follow();
}

QWidget* LineupPanel::make_method_list() {
  auto* list = new QWidget;
  QVBoxLayout* column = tight_column(list);
  column->addWidget(plain_label("heading", tr("Methods")));
  for (const std::string& name : Lineup::all_methods()) {
    auto* box =
        new QCheckBox(name == "auto" ? tr("Auto") : QString::fromUtf8(find_method(name).title));
    box->setObjectName(QString::fromStdString("time-" + name));
    connect(box, &QCheckBox::clicked, this, [this, name](bool on) { lineup_.choose(name, on); });
    column->addWidget(box);
    boxes_[name] = box;
  }
  return list;
}

void LineupPanel::show_for(const QString& experiment, bool with_methods) {
  experiment_ = experiment;
  methods_->setVisible(with_methods);
  list_pins();
}

void LineupPanel::choose_index(int place) {
  const ProjectPtr project = state_.project();
  IndexOptions options = project->options();
  options.kind = place == 0 ? IndexKind::kNsg : IndexKind::kHnsw;
  if (options != project->options())
    state_.update_project(project->with(project->workload(), options));
}

void LineupPanel::follow() {
  const ProjectPtr& project = state_.project();
  index_->setEnabled(project != nullptr);
  index_->setCurrentIndex(project && project->options().kind == IndexKind::kHnsw ? 1 : 0);
  for (const auto& [name, box] : boxes_) {
    const bool affordable = lineup_.affordable(name);
    box->setEnabled(affordable);
    box->setChecked(affordable && lineup_.chosen(name));
    box->setIcon(marker_icon(curve_style(name)));
    box->setToolTip(method_tip(name, affordable));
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
    if (list.isEmpty()) list.addWidget(plain_label("heading", tr("Pinned")));
    auto* button = new QToolButton;
    button->setObjectName("unpin");
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setIcon(icon("close"));
    button->setText(fontMetrics()
                        .elidedText(pin.title, Qt::ElideRight, theme().scaled(130))
                        .replace('&', "&&"));
    button->setToolTip(tr("Remove this pin"));
    connect(button, &QToolButton::clicked, this, [this, place] { lineup_.unpin(place); });
    list.addWidget(button);
    button->show();
  }
  pins_->setVisible(list.count() > 0);
}

}  // namespace joinscope
