#include "ui/results/topic_bar.hpp"

#include <QFileInfo>
#include <algorithm>
#include <map>

#include "core/api/files.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/recall_guard.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// Each value of each column that has only a few, the likeliest test set first.
std::vector<HeldOut> splits_of(const Columns& columns) {
  constexpr std::size_t kMostValues = 12;
  std::vector<HeldOut> splits;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    const SideColumn& column = columns[place];
    std::map<std::string_view, std::size_t> counts;
    for (std::size_t row = 0; row < column.size() && counts.size() <= kMostValues; ++row) {
      if (!column.missing(row)) ++counts[column.text(row)];
    }
    if (counts.size() < 2 || counts.size() > std::min(kMostValues, column.size() / 2)) continue;
    for (const auto& [value, count] : counts) splits.push_back({to_qt(column.name), to_qt(value)});
  }
  std::ranges::stable_sort(splits, std::greater(), [](const HeldOut& split) {
    const QString value = split.value.toLower();
    return std::pair(value.startsWith("test"), value.startsWith("val") || value == "dev");
  });
  return splits;
}

QString condition_text(const Conditions& conditions) {
  QStringList parts;
  for (const std::string& list : conditions.same) {
    for (const std::string& name : listed_names(list))
      parts << QString("query.\"%1\" = data.\"%1\"").arg(to_qt(name).replace('"', "\"\""));
  }
  if (!conditions.where.empty())
    parts << QString(parts.isEmpty() ? "%1" : "(%1)").arg(to_qt(conditions.where));
  return parts.join(" and ");
}

}  // namespace

TopicBar::TopicBar(Cleaning& cleaning)
    : cleaning_(cleaning),
      state_(cleaning.state()),
      reading_(state_.jobs(), tr("Reading the second table")) {
  topics_->add(tr("Duplicates"), tr("Which rows repeat others, and which to keep (Alt+1)"));
  topics_->add(tr("Leakage"),
               tr("Which rows of one split, such as test, match the other splits (Alt+2)"));
  topics_->add(tr("New batch"), tr("Which rows of a second file the data holds already (Alt+3)"));
  topics_->add(tr("Match tables"), tr("Give each row of one table its partner in another (Alt+4)"));
  topics_->add(tr("Suspect rows"),
               tr("Outliers, and rows whose neighbours carry another label (Alt+5)"));
  for (int place = 0; place <= static_cast<int>(Topic::kSuspects); ++place) {
    QAbstractButton* button = topics_->button(place);
    connect(make_action(this, tr("Find: %1").arg(button->text().toLower()), {},
                        Qt::ALT | static_cast<Qt::Key>(Qt::Key_1 + place)),
            &QAction::triggered, button, &QAbstractButton::click);
  }
  add_command(this, tr("Type a condition"), {}, Qt::Key_W, [this] { condition_->setFocus(); });
  split_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  split_->setMinimumContentsLength(24);
  setLayout(make_row({topics_, split_, wide(condition_, 100), wide(kStretch)}, {.spacing = 10}));

  connect(topics_, &Segmented::chosen, this,
          [this](int place) { choose(static_cast<Topic>(place)); });
  connect(split_, &QComboBox::activated, this,
          [this](int place) { cleaning_.hold_out(splits_.at(place)); });
  connect(condition_, &QLineEdit::returnPressed, this, &TopicBar::take_condition);
  connect(&state_, &AppState::project_changed, this, &TopicBar::list_splits);
  connect(&cleaning, &Cleaning::changed, this, &TopicBar::show_topic);
  list_splits();
}

void TopicBar::choose(Topic topic) {
  const bool needs_two = topic == Topic::kNewBatch || topic == Topic::kMatching;
  if (topic == Topic::kLeakage && splits_.empty()) {
    state_.notify(
        tr("Leakage needs a column of a few values that names the splits, such as train and test. "
           "For splits in two files, choose New batch."),
        Severity::kWarning);
  } else if (topic == Topic::kLeakage) {
    cleaning_.hold_out(splits_.at(split_->currentIndex()));
  } else if (needs_two && state_.catalog().sets.size() == 1) {
    add_second_table(topic);
  } else {
    cleaning_.set_topic(topic);
  }
  show_topic();
}

void TopicBar::add_second_table(Topic topic) {
  const QStringList paths = ask_open_paths(
      *window(),
      topic == Topic::kMatching ? tr("Open the table to match") : tr("Open the new batch"),
      input_filters());
  if (paths.isEmpty()) return;
  SetSource source{to_path(paths.first())};
  source.options.prefers_texts = state_.workload().data->info().text.encoder != nullptr;
  reading_.start(
      [source](const Progress& progress) {
        const Transaction files;
        const LoadedSet loaded = read_set(source, progress);
        return std::pair(loaded, files.opened());
      },
      [this, topic, basis = state_.key().first,
       name = QFileInfo(paths.first()).fileName()](const std::pair<LoadedSet, OpenedFiles>& read) {
        if (state_.key().first != basis) return;
        state_.note_opened(read.second);
        for (const std::string& warning : read.first.facts.warnings)
          state_.notify(name + ": " + to_qt(warning), Severity::kWarning);
        cleaning_.set_topic(topic);
        state_.edit(
            tr("Adding %1").arg(name), edit::AddSet{"queries", read.first.set, nullptr, true},
            [name](const Edited& /*edited*/) { return tr("Added %1 as the queries.").arg(name); });
      });
}

void TopicBar::list_splits() {
  splits_ =
      state_.project() ? splits_of(state_.workload().data->columns()) : std::vector<HeldOut>();
  split_->clear();
  for (const HeldOut& split : splits_)
    split_->addItem(tr("%1 “%2” against the rest").arg(split.column, split.value.left(40)));
  condition_->setText(condition_text(state_.spec().conditions));
  show_topic();
}

void TopicBar::take_condition() {
  JoinSpec spec = state_.spec();
  spec.conditions = {.where = condition_->text().trimmed().toStdString()};
  try {
    std::ignore = state_.project()->workload(spec);
  } catch (const Error& failure) {
    return state_.notify(as_sentence(failure.what()), Severity::kError);
  }
  condition_->clearFocus();
  state_.ask(spec, spec.conditions.given() ? tr("Set a condition.") : tr("Lifted the condition."));
}

void TopicBar::show_topic() {
  const Topic topic = cleaning_.topic();
  topics_->set_current(static_cast<int>(topic));
  split_->setVisible(topic == Topic::kLeakage);
  condition_->setVisible(topic != Topic::kLeakage && state_.project() &&
                         state_.workload().data->columns().size() > 0);
  const auto chosen =
      std::ranges::find(splits_, cleaning_.held_out().conditions(), &HeldOut::conditions);
  if (topic == Topic::kLeakage && chosen != splits_.end())
    split_->setCurrentIndex(static_cast<int>(chosen - splits_.begin()));
}

}  // namespace joinscope
