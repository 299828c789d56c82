// These name or connect a control and return it, so that it can be made where it is laid out.
#pragma once

#include "ui/render/icons.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

/// Gives it an accessible name, and a tooltip if there is a `tip`.
template <class Widget>
Widget* named(Widget* widget, const QString& name, const QString& tip = {}) {
  widget->setAccessibleName(name);
  if (!tip.isEmpty()) name_control(widget, name, tip);
  return widget;
}

inline QPushButton* with_icon(QPushButton* button, const QString& icon_name) {
  button->setIcon(icon(icon_name));
  return button;
}

template <class Receiver, class Slot>
QPushButton* on_click(QPushButton* button, Receiver* receiver, Slot slot) {
  QObject::connect(button, &QPushButton::clicked, receiver, slot);
  return button;
}

/// make_action(), with what it does.
template <class Owner, class Slot>
QAction* add_command(Owner* owner, const QString& text, const QString& icon_name,
                     const QKeySequence& key, Slot slot) {
  QAction* action = make_action(owner, text, icon_name, key);
  QObject::connect(action, &QAction::triggered, owner, slot);
  return action;
}

}  // namespace joinscope
