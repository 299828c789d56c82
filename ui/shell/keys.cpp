#include "ui/shell/keys.hpp"

#include <QApplication>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QGridLayout>
#include <QKeyEvent>
#include <QSlider>
#include <QTabBar>
#include <utility>
#include <vector>

#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

bool is_worked_with(const QObject* control, int key) {
  const bool button = qobject_cast<const QAbstractButton*>(control) != nullptr;
  if (key == Qt::Key_Space) return button || qobject_cast<const QComboBox*>(control) != nullptr;
  const bool in_row = button && static_cast<const QAbstractButton*>(control)->group() != nullptr;
  const bool slides = qobject_cast<const QSlider*>(control) != nullptr ||
                      qobject_cast<const QTabBar*>(control) != nullptr;
  return (in_row || slides) && (key == Qt::Key_Left || key == Qt::Key_Right);
}

using KeyList = std::vector<std::pair<QString, QString>>;

KeyList keys_under(const QWidget& window) {
  KeyList keys;
  for (const QAction* action : window.findChildren<QAction*>()) {
    const std::pair entry(action->shortcut().toString(), action->text().remove('&').remove("…"));
    if (!entry.first.isEmpty() && std::ranges::count(keys, entry) == 0) keys.push_back(entry);
  }
  keys.insert(keys.end(), {{"Wheel", QObject::tr("Zoom the map")},
                           {"Drag, Ctrl+arrows", QObject::tr("Pan the map")},
                           {"Shift+drag", QObject::tr("Select queries with a lasso")},
                           {"Click", QObject::tr("Select a point")},
                           {"Tab", QObject::tr("Go to the next control")}});
  return keys;
}

}  // namespace

KeyArbiter::KeyArbiter() {
  qApp->installEventFilter(this);
}

bool KeyArbiter::eventFilter(QObject* watched, QEvent* event) {
  if (event->type() == QEvent::FocusIn && watched->isWidgetType()) {
    const Qt::FocusReason reason = static_cast<QFocusEvent*>(event)->reason();
    if (reason == Qt::TabFocusReason || reason == Qt::BacktabFocusReason) tabbed_to_ = watched;
  } else if (event->type() == QEvent::MouseButtonPress) {
    tabbed_to_ = nullptr;
  } else if (event->type() == QEvent::ShortcutOverride && watched == tabbed_to_ &&
             is_worked_with(watched, static_cast<QKeyEvent*>(event)->key())) {
    event->accept();
    return true;
  }
  return false;
}

QDialog* make_keys_dialog(QWidget& window) {
  auto* sheet = new QWidget;
  auto* grid = new QGridLayout(sheet);
  grid->setHorizontalSpacing(14);
  grid->setVerticalSpacing(5);
  const KeyList keys = keys_under(window);
  const int rows = (static_cast<int>(keys.size()) + 1) / 2;
  int place = 0;
  for (const auto& [key, meaning] : keys) {
    grid->addWidget(make_label(key, "heading"), place % rows, place / rows * 2, Qt::AlignRight);
    grid->addWidget(make_label(meaning), place % rows, place / rows * 2 + 1);
    ++place;
  }

  auto* dialog = new QDialog(&window);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle(QObject::tr("Keys"));
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
  auto* column = new QVBoxLayout(dialog);
  column->addWidget(make_scrolling(sheet));
  column->addWidget(buttons);
  dialog->resize((sheet->sizeHint() + QSize(50, 70)).boundedTo(window.size() * 0.95));
  return dialog;
}

}  // namespace joinscope
