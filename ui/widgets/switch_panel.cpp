#include "ui/widgets/switch_panel.hpp"

#include <QCheckBox>

#include "ui/render/format.hpp"
#include "ui/widgets/fields.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

enum IndexChoice { kSeparate, kMergedIndex, kNnMap };

Walk with_index(Walk config, int choice) {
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

/// `config`, which differs from `before` in one switch, with whatever that switch needs.
Walk made_to_work(const Walk& before, Walk config) {
  const bool needs_merged =
      config.sharing == Sharing::kSelf || (config.hybrid == Hybrid::kAdaptive && !config.nnmap);
  if (needs_merged && !config.merged) config = with_index(config, kMergedIndex);
  if (config.hybrid == Hybrid::kOff && config.hybrid != before.hybrid) config.bridge = false;
  if (config.bridge && !before.bridge && config.hybrid == Hybrid::kOff)
    config.hybrid = Hybrid::kForce;
  return config;
}

/// Names the switches in which `made` differs from what was `asked`. Empty if there is none.
QString side_effects(const Walk& asked, const Walk& made) {
  QStringList changes;
  if (asked.merged != made.merged) changes << tr("Index is now Merged");
  for (const Option<Method>& option : options_of<Method>()) {
    const OptionValue value = option.get(made);
    if (option.key == "merged" || value == option.get(asked)) continue;
    changes << tr("%1 is now %2")
                   .arg(to_qt(option.title),
                        !option.choices.empty()
                            ? to_qt(option.choices.at(option.as_choice(value)).title)
                        : option.as_switch(value) ? tr("on")
                                                  : tr("off"));
  }
  return changes.empty() ? QString() : tr("To make that work, %1.").arg(changes.join(tr(", and ")));
}

}  // namespace

SwitchPanel::SwitchPanel() {
  index_->add(tr("Separate"), tr("Walk the data's own graph"));
  index_->add(tr("Merged"), tr("Walk one graph over the data and the queries"));
  index_->add(tr("NN-Map"), tr("Start at each query's stored nearest row, on the data's graph"));
  connect(index_, &Segmented::chosen, this, [this](int choice) {
    Walk asked = config_.as_walk();
    asked.merged = choice == kMergedIndex;
    asked.nnmap = choice == kNnMap;
    propose(asked, with_index(config_.as_walk(), choice));
  });

  auto* numbers = new QWidget;
  QGridLayout* numbers_grid = make_settings_grid(numbers);
  QGridLayout* grid = make_settings_grid(this);
  grid->addWidget(make_label(index_->accessibleName(), "muted"), 0, 0);
  grid->addWidget(index_, 0, 1);
  for (const Option<Method>& option : options_of<Method>()) {
    // The choice of index above stands for those that make a family of methods.
    if (option.flag.empty() || option.key == "merged" || option.key == "ef" ||
        option.key == "nprobe")
      continue;
    QWidget* control = make_control(option);
    QGridLayout* place = qobject_cast<QDoubleSpinBox*>(control) != nullptr ? numbers_grid : grid;
    const int row = place->rowCount();
    if (qobject_cast<QCheckBox*>(control) == nullptr)
      place->addWidget(make_label(to_qt(option.title), "muted"), row, 0);
    place->addWidget(control, row, 1);
  }
  side_effects_->hide();
  grid->addWidget(side_effects_, grid->rowCount(), 0, 1, 2);
  grid->addWidget(new Disclosure(tr("Beams and limits"), numbers, false), grid->rowCount(), 0, 1,
                  2);
}

QWidget* SwitchPanel::make_control(const Option<Method>& option) {
  const QString title = to_qt(option.title);
  const OptionValue usual = option.get({});
  if (!option.choices.empty()) {
    auto* choice = new Segmented(title);
    for (const OptionChoice& each : option.choices)
      choice->add(to_qt(each.title), to_qt(each.help));
    connect(choice, &Segmented::chosen, this, [this, &option](int place) {
      change(option, std::string(option.choices.at(place).name));
    });
    updates_.emplace_back([this, &option, choice] {
      choice->set_current(static_cast<int>(option.as_choice(option.get(config_))));
    });
    return choice;
  }
  if (std::holds_alternative<bool>(usual)) {
    auto* box = new QCheckBox(title);
    name_control(box, title, to_qt(option.help));
    box->setFocusPolicy(Qt::TabFocus);
    connect(box, &QCheckBox::clicked, this, [this, &option](bool on) { change(option, on); });
    updates_.emplace_back(
        [this, &option, box] { box->setChecked(option.as_switch(option.get(config_))); });
    return box;
  }
  const bool whole = std::holds_alternative<std::uint64_t>(usual);
  auto* box = make_number_box<QDoubleSpinBox>(title, to_qt(option.help), option.least,
                                              std::min(option.most, 1e9));
  box->setDecimals(whole ? 0 : 3);
  box->setSingleStep(option.step);
  box->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  connect(box, &QDoubleSpinBox::valueChanged, this, [this, &option, whole](double value) {
    change(option,
           whole ? OptionValue(static_cast<std::uint64_t>(value)) : OptionValue(as_typed(value)));
  });
  updates_.emplace_back([this, &option, box] {
    const QSignalBlocker quiet(box);
    box->setValue(option.as_number(option.get(config_)));
  });
  return box;
}

void SwitchPanel::change(const Option<Method>& option, const OptionValue& value) {
  Method config = config_;
  option.set(config, value);
  propose(config.as_walk(), made_to_work(config_.as_walk(), config.as_walk()));
}

void SwitchPanel::propose(const Walk& asked, const Walk& made) {
  proposed_ = made;
  side_effects_->setText(side_effects(asked, made));
  emit changed(made);
}

void SwitchPanel::set_config(const Method& config) {
  config_ = config;
  if (config != proposed_) side_effects_->clear();
  side_effects_->setVisible(!side_effects_->text().isEmpty());
  setEnabled(config.walks());
  setToolTip(config.walks() ? "" : tr("This method walks no graph. Choose another first."));
  index_->set_current(config.merged() ? kMergedIndex : (config.nnmap() ? kNnMap : kSeparate));
  for (const auto& update : updates_) update();
}

}  // namespace joinscope
