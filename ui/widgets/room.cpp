#include "ui/widgets/room.hpp"

#include <QEvent>
#include <utility>

#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

class RoomWatcher : public QObject {
 public:
  RoomWatcher(QWidget* widget, std::function<void(QSize)> adapt)
      : QObject(widget), widget_(widget), adapt_(std::move(adapt)) {
    connect(&theme(), &Theme::changed, this, &RoomWatcher::tell);
  }

  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::Resize) tell();
    return false;
  }

 private:
  void tell() { adapt_(widget_->window()->size() / theme().type_scale()); }

  QWidget* widget_;
  std::function<void(QSize)> adapt_;
};

}  // namespace

void adapt_to_room(QWidget* widget, std::function<void(QSize)> adapt) {
  widget->installEventFilter(new RoomWatcher(widget, std::move(adapt)));
}

QToolButton* make_shrinking_button(QWidget* bar, QAction* action) {
  QToolButton* button = make_tool_button(action);
  adapt_to_room(bar, [button](QSize room) {
    button->setToolButtonStyle(room.width() < kNarrowRoom ? Qt::ToolButtonIconOnly
                                                          : Qt::ToolButtonTextBesideIcon);
  });
  return button;
}

}  // namespace joinscope
