#include "ui/widgets/switch_panel.hpp"

#include <QCheckBox>
#include <QDoubleSpinBox>
#include <QGridLayout>
#include <type_traits>

#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

enum IndexChoice { kSeparate, kMergedIndex, kNnMap };

JoinConfig with_index(JoinConfig config, int choice) {
  const bool was_merged = config.merged;
  config.merged = choice == kMergedIndex;
  config.nnmap = choice == kNnMap;
  if (config.merged && !was_merged && config.sharing == Sharing::kNone) {
    config.sharing = Sharing::kSelf;
  }
  if (!config.merged && config.sharing == Sharing::kSelf) config.sharing = Sharing::kNone;
  if (choice == kSeparate && config.hybrid == Hybrid::kAdaptive) {
    config.hybrid = config.bridge ? Hybrid::kForce : Hybrid::kOff;
  }
  return config;
}

JoinConfig with_sharing(JoinConfig config, Sharing sharing) {
  if (sharing == Sharing::kSelf) config = with_index(config, kMergedIndex);
  config.sharing = sharing;
  return config;
}

JoinConfig with_hybrid(JoinConfig config, Hybrid hybrid) {
  if (hybrid == Hybrid::kAdaptive && !config.nnmap) config = with_index(config, kMergedIndex);
  config.hybrid = hybrid;
  config.bridge = config.bridge && hybrid != Hybrid::kOff;
  return config;
}

JoinConfig with_bridge(JoinConfig config, bool bridge) {
  config.bridge = bridge;
  if (bridge && config.hybrid == Hybrid::kOff) config.hybrid = Hybrid::kForce;
  return config;
}

}  // namespace

SwitchPanel::SwitchPanel()
    : index_(new Segmented(tr("Index"))),
      sharing_(new Segmented(tr("Sharing"))),
      hybrid_(new Segmented(tr("Hybrid"))),
      bridge_(new QCheckBox(tr("Bridge through queries"))) {
  index_->add(tr("Separate"), tr("Walk the data's own graph"));
  index_->add(tr("Merged"), tr("Walk one graph over the data and the queries"));
  index_->add(tr("NN-Map"), tr("Start at each query's stored nearest row, on the data's graph"));
  sharing_->add(tr("None"), tr("Every query starts at the graph's entry"));
  sharing_->add(tr("Hard"), tr("A query starts from the matches of a similar one"));
  sharing_->add(tr("Soft"), tr("A query starts from the nearest point that a similar one saw"));
  sharing_->add(tr("Self"), tr("A query starts at its own node, in the merged index"));
  hybrid_->add(tr("Off"), tr("The expansion steps only on points in range"));
  hybrid_->add(tr("Force"), tr("The expansion may always cross points that are out of range"));
  hybrid_->add(tr("Adaptive"), tr("It may for queries that score as out of distribution (OOD)"));
  name_control(bridge_, tr("Bridge"),
               tr("Hybrid search also starts without a match, and walks through query nodes"));
  bridge_->setFocusPolicy(Qt::TabFocus);

  auto* grid = new QGridLayout(this);
  grid->setContentsMargins(4, 0, 0, 0);
  grid->setVerticalSpacing(4);
  grid->setColumnStretch(1, 1);
  grid->setColumnMinimumWidth(0, 52);
  int row = 0;
  for (Segmented* choice : {index_, sharing_, hybrid_}) {
    grid->addWidget(make_label(choice->accessibleName(), "muted"), row, 0);
    grid->addWidget(choice, row++, 1);
  }
  grid->addWidget(bridge_, row++, 1);
  grid->addWidget(new Fold(tr("Beams and limits"), make_numbers(), false), row, 0, 1, 2);

  connect(index_, &Segmented::chosen, this,
          [this](int choice) { emit changed(with_index(config_, choice)); });
  connect(sharing_, &Segmented::chosen, this, [this](int choice) {
    emit changed(with_sharing(config_, static_cast<Sharing>(choice)));
  });
  connect(hybrid_, &Segmented::chosen, this,
          [this](int choice) { emit changed(with_hybrid(config_, static_cast<Hybrid>(choice))); });
  connect(bridge_, &QCheckBox::clicked, this,
          [this](bool bridge) { emit changed(with_bridge(config_, bridge)); });
}

template <class Number>
void SwitchPanel::add_number(QGridLayout& grid, const QString& name, const QString& tip,
                             Number JoinConfig::*member, double lowest, double step) {
  auto* box = new QDoubleSpinBox;
  name_control(box, name, tip);
  box->setLocale(QLocale::c());
  box->setDecimals(std::is_integral_v<Number> ? 0 : 2);
  box->setRange(lowest, std::is_integral_v<Number> ? 1e9 : 1e6);
  box->setSingleStep(step);
  box->setKeyboardTracking(false);
  box->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  const int row = grid.rowCount();
  grid.addWidget(make_label(name, "muted"), row, 0);
  grid.addWidget(box, row, 1);
  connect(box, &QDoubleSpinBox::valueChanged, this, [this, member](double value) {
    JoinConfig config = config_;
    config.*member = static_cast<Number>(value);
    emit changed(config);
  });
  number_updates_.emplace_back([this, box, member] {
    const QSignalBlocker quiet(box);
    box->setValue(static_cast<double>(config_.*member));
  });
}

QWidget* SwitchPanel::make_numbers() {
  auto* numbers = new QWidget;
  auto* grid = new QGridLayout(numbers);
  grid->setContentsMargins(4, 0, 0, 0);
  grid->setVerticalSpacing(3);
  grid->setColumnStretch(1, 1);
  add_number(*grid, tr("Greedy beam"), tr("The size of the greedy queue"), &JoinConfig::greedy_beam,
             1, 8);
  add_number(*grid, tr("Hybrid beam"), tr("How many out-of-range points hybrid search keeps"),
             &JoinConfig::hybrid_beam, 1, 8);
  add_number(*grid, tr("Convergence"), tr("Greedy moves without progress before giving up"),
             &JoinConfig::convergence, 1, 1);
  add_number(*grid, tr("OOD cut-off"), tr("Queries that score above this are out of distribution"),
             &JoinConfig::ood_cutoff, 0, 0.1);
  add_number(*grid, tr("Margin"),
             tr("The expansion also walks points within this times the threshold"),
             &JoinConfig::margin, 1, 0.01);
  return numbers;
}

void SwitchPanel::set_config(const JoinConfig& config) {
  config_ = config;
  setEnabled(!config.exact);
  setToolTip(config.exact ? tr("The exact join walks no graph. Choose another method first.") : "");
  index_->set_current(config.merged ? kMergedIndex : (config.nnmap ? kNnMap : kSeparate));
  sharing_->set_current(static_cast<int>(config.sharing));
  hybrid_->set_current(static_cast<int>(config.hybrid));
  bridge_->setChecked(config.bridge);
  for (const auto& update : number_updates_) update();
}

}  // namespace joinscope
