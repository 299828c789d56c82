#pragma once

#include <QComboBox>

#include "ui/results/cleaning.hpp"
#include "ui/widgets/fields.hpp"

namespace joinscope {

/// The usual questions, one choice each, with the split or the condition that narrows one.
class TopicBar : public QWidget {
 public:
  explicit TopicBar(Cleaning& cleaning);

 private:
  void choose(Topic topic);
  void add_second_table(Topic topic);
  void list_splits();
  void take_condition();
  void show_topic();

  Cleaning& cleaning_;
  AppState& state_;
  Segmented* topics_ = new Segmented(tr("What to find"));
  QComboBox* split_ = named(new QComboBox, tr("Held-out rows"),
                            tr("The rows that must not resemble any of the others"));
  QLineEdit* condition_ =
      make_search_field(tr("Condition"),
                        tr("Only pairs that fit this, in SQL: query.brand = data.brand and "
                           "abs(query.price - data.price) < 10 (W)"),
                        tr("Only pairs where query.column = data.column"), "flag");
  std::vector<HeldOut> splits_;
  Job reading_;
};

}  // namespace joinscope
