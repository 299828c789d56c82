// Fields that people type in, and grids of them.
#pragma once

#include <QGridLayout>
#include <QLineEdit>
#include <QSpinBox>

#include "ui/widgets/wiring.hpp"

namespace joinscope {

/// A QSpinBox or a QDoubleSpinBox that takes a typed number only once it is complete.
template <class Box, class Number>
Box* make_number_box(const QString& name, const QString& tip, Number least, Number most) {
  auto* box = named(new Box, name, tip);
  box->setLocale(QLocale::c());
  box->setRange(least, most);
  box->setKeyboardTracking(false);
  return box;
}

/// Without the noise that adding up steps leaves: 0.7 for 0.7000000000000008.
inline double as_typed(double value) {
  return QString::number(value, 'g', 12).toDouble();
}

inline QLineEdit* make_search_field(const QString& name, const QString& tip, const QString& hint,
                                    const QString& icon_name = "search") {
  auto* field = named(new QLineEdit, name, tip);
  field->setPlaceholderText(hint);
  field->addAction(icon(icon_name), QLineEdit::LeadingPosition);
  return field;
}

/// Lays out `owner` with titles on the left, and controls that take the rest.
inline QGridLayout* make_settings_grid(QWidget* owner, int spacing = 4) {
  auto* grid = new QGridLayout(owner);
  grid->setContentsMargins(4, 0, 0, 0);
  grid->setVerticalSpacing(spacing);
  grid->setColumnStretch(1, 1);
  grid->setColumnMinimumWidth(0, 52);
  return grid;
}

}  // namespace joinscope
