#include "ui/files/corrections_form.hpp"

#include <QLineEdit>
#include <algorithm>
#include <array>

#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

using Choices = std::vector<std::string>;

constexpr std::array<std::string_view, 7> kFormatsWithColumns{
    "jsonl", "json", "parquet", "sqlite", "pickle", "torch", "shards"};

/// Empty where the correction does not apply to this file. A null `option` is the array.
Choices choices_for(const ReadOption* option, const FileFacts& facts) {
  if (option == nullptr) return facts.arrays.size() > 1 ? facts.arrays : Choices();
  const auto member = option->member;
  const std::string& format = facts.understood.format;
  const bool is_table = format == "csv" || format == "tsv" || format == "text";
  if (member == &ReadOptions::collection)
    return facts.collections.size() > 1 ? facts.collections : Choices();
  if (member == &ReadOptions::number_type) {
    const bool is_untold =
        format == "hnswlib" || format == "diskann" || !facts.understood.number_type.empty();
    return is_untold ? option->choices : Choices();
  }
  if (!option->choices.empty()) {
    // A side file has a header or none, and maybe a delimiter that was not found.
    const bool of_side_table =
        member == &ReadOptions::delimiter && !facts.understood.header.empty();
    const bool applies = member == &ReadOptions::format || is_table || of_side_table ||
                         !(facts.understood.*member).empty();
    return applies ? option->choices : Choices();
  }
  const bool of_dimensions =
      member == &ReadOptions::skip_columns || member == &ReadOptions::keep_columns;
  const bool shapes_vectors = of_dimensions || member == &ReadOptions::vector_column;
  const bool may_be_shaped = is_table || std::ranges::count(kFormatsWithColumns, format) > 0;
  if (facts.columns.empty() || (shapes_vectors && !may_be_shaped) ||
      (of_dimensions && !facts.understood.vector_column.empty() &&
       facts.understood.vector_column != "none"))
    return {};
  // Describing columns stand at the edges of a wide table; the flags reach any other.
  Choices columns{"none"};
  for (std::size_t i = 0; i < facts.columns.size(); ++i) {
    if (i < 100 || i + 100 >= facts.columns.size()) columns.push_back(facts.columns[i]);
  }
  return columns;
}

void fill_box(QComboBox& box, const Choices& choices, const std::string& detected,
              const std::string& chosen) {
  const bool known = chosen.empty() && !detected.empty();
  box.clear();
  if (!box.isEditable()) {
    box.addItem(known ? tr("%1 (detected)").arg(to_qt(detected)) : tr("Detect"));
  }
  for (const std::string& choice : choices) box.addItem(to_qt(choice), to_qt(choice));
  if (box.isEditable()) {
    box.setEditText(to_qt(chosen));
    box.lineEdit()->setPlaceholderText(known ? tr("%1 (detected)").arg(to_qt(detected))
                                             : tr("none"));
  } else if (!chosen.empty()) {
    if (box.findData(to_qt(chosen)) < 0) box.addItem(to_qt(chosen), to_qt(chosen));
    box.setCurrentIndex(box.findData(to_qt(chosen)));
  }
}

}  // namespace

int CorrectionsForm::label_width() {
  return theme().scaled(84);
}

CorrectionsForm::CorrectionsForm(const QString& side) : side_(side), grid_(new QGridLayout(this)) {
  grid_->setContentsMargins(0, 0, 0, 0);
  grid_->setVerticalSpacing(4);
  grid_->setColumnMinimumWidth(0, label_width());
  grid_->setColumnStretch(1, 1);
  grid_->setColumnStretch(3, 1);
  for (const ReadOption& option : read_options()) {
    const QString flag = to_qt(option.flag);
    add_field(capitalised(flag).replace('-', ' '), &option,
              tr("%1 (--%2-%3)").arg(to_qt(option.help), side, flag));
    if (option.member != &ReadOptions::format) continue;
    add_field(tr("Array"), nullptr, tr("Which matrix of the container (FILE:NAME)"));
  }
}

void CorrectionsForm::add_field(const QString& title, const ReadOption* option,
                                const QString& tip) {
  const Member member = option != nullptr ? option->member : nullptr;
  auto* box = new QComboBox(this);
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  box->setMinimumContentsLength(8);
  name_control(box, tr("%1 of the %2").arg(title, side_), tip);
  QLabel* label = make_label(title, "muted");
  label->setParent(this);
  fields_.push_back({option, label, box});
  if (member == &ReadOptions::skip_columns || member == &ReadOptions::keep_columns ||
      member == &ReadOptions::text_columns) {
    // Several can be typed.
    box->setEditable(true);
    box->setInsertPolicy(QComboBox::NoInsert);
    const auto take = [=, this] { emit option_chosen(member, box->currentText().toStdString()); };
    connect(box->lineEdit(), &QLineEdit::editingFinished, this, take);
    connect(box, &QComboBox::activated, this, take);
    return;
  }
  connect(box, &QComboBox::activated, this, [=, this] {
    const std::string value = box->currentData().toString().toStdString();
    if (member == nullptr) {
      emit array_chosen(value);
    } else {
      emit option_chosen(member, value);
    }
  });
}

void CorrectionsForm::show_facts(const FileFacts& facts, const ReadOptions& chosen,
                                 const std::string& array) {
  // Filling the boxes again would close a list that is open, and undo what is being typed.
  const std::tuple wanted(facts, chosen, array);
  if (std::exchange(shown_, wanted) == wanted) return;
  int place = 0;
  for (const auto& [option, label, box] : fields_) {
    const Choices choices = choices_for(option, facts);
    const std::string& value = option != nullptr ? chosen.*option->member : array;
    // A wrong choice stays in view, so that it can be taken back.
    const bool shown = !choices.empty() || !value.empty();
    for (QWidget* widget : std::array<QWidget*, 2>{label, box}) {
      grid_->removeWidget(widget);
      if (shown) grid_->addWidget(widget, place / 4, place % 4);
      place += shown ? 1 : 0;
      widget->setVisible(shown);
    }
    label->setIndent(place % 4 == 0 ? theme().scaled(8) : 0);
    fill_box(*box, choices, option != nullptr ? facts.understood.*option->member : facts.array,
             value);
  }
}

}  // namespace joinscope
