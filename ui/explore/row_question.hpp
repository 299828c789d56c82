#pragma once

#include "ui/state/diagnosis.hpp"
#include "ui/widgets/fields.hpp"

namespace joinscope {

/// "Why is this row not returned?", for any data row, by its number, name or text.
class RowQuestion : public QWidget {
 public:
  RowQuestion(AppState& state, Diagnosis& diagnosis);

 private:
  void ask_typed();
  void answer();

  AppState& state_;
  Diagnosis& diagnosis_;
  QLineEdit* field_ = make_search_field(
      tr("Ask about a row"),
      tr("Any data row, by its number or a part of its name or text. Enter again takes "
         "the next that fits (Y)."),
      tr("Why not…? Type a row, a name or some text"), "help");
  QLabel* answer_ = named(make_paragraph({}, "small"), tr("Where the row stands"));
  Derived<RowStanding> standing_;
};

}  // namespace joinscope
