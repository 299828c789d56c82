#include "ui/widgets/columns.hpp"

#include <utility>

#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/room.hpp"

namespace joinscope {

void keep_width(QWidget* column, int pixels) {
  const auto fit = [=] { column->setFixedWidth(theme().scaled(pixels)); };
  QObject::connect(&theme(), &Theme::changed, column, fit);
  fit();
}

QWidget* make_column_line() {
  QFrame* line = make_frame("divider");
  line->setFixedWidth(1);
  return line;
}

QAction* make_column_action(QWidget* page, QWidget* column, const QString& text,
                            const QKeySequence& key) {
  QAction* action = make_action(page, text, "sidebar", key);
  action->setCheckable(true);
  action->setChecked(true);
  QObject::connect(action, &QAction::toggled, column, &QWidget::setVisible);
  adapt_to_room(page, [action, was_wide = true](QSize room) mutable {
    const bool wide = room.width() >= kNarrowRoom;
    if (std::exchange(was_wide, wide) != wide) action->setChecked(wide);
  });
  return action;
}

}  // namespace joinscope
