#include "ui/sets/row_chooser.hpp"

#include <limits>
#include <utility>

#include "core/api/rows.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

RowChooser::RowChooser(const QString& name, std::function<std::vector<RowId>()> selection)
    : selection_(std::move(selection)),
      note_(named(make_paragraph({}, "muted"), tr("%1: count").arg(name))) {
  mode_->addItems({tr("All rows"), tr("Label"), tr("Selection"), tr("Row list")});
  name_control(mode_, name, tr("All rows, those with a label, the selected ones, or a list"));
  name_control(label_, tr("%1: label").arg(name));
  label_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  name_control(list_, tr("%1: list").arg(name), tr("Rows and ranges of rows; press Enter"));
  list_->setPlaceholderText("3, 17, 100-199");
  list_->setMaxLength(std::numeric_limits<int>::max());
  setLayout(make_column({make_row({mode_, wide(label_), wide(list_)}), note_}, {.spacing = 4}));

  connect(mode_, &QComboBox::activated, this, &RowChooser::choose);
  connect(label_, &QComboBox::activated, this, &RowChooser::choose);
  connect(list_, &QLineEdit::editingFinished, this, [this] {
    if (list_->isModified()) choose();
  });
  show_state();
}

void RowChooser::show_rows(VectorSetPtr set, Rows rows) {
  const bool same_rows = rows && rows_ ? *rows == *rows_ : rows == rows_;
  if (set == set_ && same_rows) return;
  if (set != set_) {
    label_->clear();
    for (const std::string& label : distinct_labels(*set)) label_->addItem(to_qt(label));
  }
  set_ = std::move(set);
  rows_ = std::move(rows);
  problem_.clear();
  mode_->setCurrentIndex(rows_ ? kList : kAll);
  list_->setText(rows_ ? to_qt(to_row_list(*set_, *rows_)) : QString());
  list_->setCursorPosition(0);
  show_state();
}

void RowChooser::take_selection(bool insist) {
  if (insist) mode_->setCurrentIndex(kSelection);
  if (mode_->currentIndex() == kSelection) choose();
}

RowChooser::Rows RowChooser::entered_rows() const {
  const auto shared = [](RowMask mask) { return std::make_shared<const RowMask>(std::move(mask)); };
  if (mode_->currentIndex() == kAll) return nullptr;
  if (mode_->currentIndex() == kLabel) {
    return shared(rows_with_labels(*set_, std::vector{label_->currentText().toStdString()}));
  }
  if (mode_->currentIndex() == kList) {
    return shared(rows_in_list(*set_, list_->text().toStdString()));
  }
  const std::vector<RowId> selected = selection_();
  if (selected.empty()) throw Error("none of its rows is selected: Shift-drag on a map");
  return shared(rows_as_mask(*set_, selected));
}

void RowChooser::choose() {
  if (!set_) return;
  list_->setModified(false);
  problem_.clear();
  try {
    Rows rows = entered_rows();
    if (rows && live_rows_among(*set_, *rows).empty()) throw Error("all those rows are deleted");
    rows_ = std::move(rows);
  } catch (const Error& failure) {
    problem_ = capitalised(failure.what());
  }
  show_state();
  emit chosen();
}

void RowChooser::show_state() {
  label_->setVisible(mode_->currentIndex() == kLabel && label_->count() > 0);
  list_->setVisible(mode_->currentIndex() == kList);
  const bool awaited = mode_->currentIndex() == kList && list_->text().isEmpty();
  set_kind(note_, valid() || awaited ? "muted" : "warning");
  if (!set_) return;
  const QString all = count_of_rows(live_rows(*set_));
  if (!valid()) {
    note_->setText(awaited ? tr("Type the rows, and press Enter") : problem_);
  } else if (rows_) {
    note_->setText(tr("%1 of %2").arg(format_count(live_rows_among(*set_, *rows_).size()), all));
  } else {
    note_->setText(all);
  }
}

}  // namespace joinscope
