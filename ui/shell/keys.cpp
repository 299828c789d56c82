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

#include "ui/state/app_state.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/transport_bar.hpp"
#include "ui/widgets/words.hpp"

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

/// The keys under `root` that are not yet `listed`, and now are.
KeyList new_keys_under(const QWidget& root, KeyList& listed) {
  KeyList keys;
  for (const QAction* action : root.findChildren<QAction*>()) {
    const std::pair entry(action->shortcut().toString(), action->text().remove('&').remove("…"));
    if (entry.first.isEmpty() || std::ranges::count(listed, entry) > 0) continue;
    keys.push_back(entry);
    listed.push_back(entry);
  }
  return keys;
}

/// A title, and under it the keys in two columns.
void add_key_group(QGridLayout& grid, const QString& title, const KeyList& keys) {
  if (keys.empty()) return;
  QLabel* heading = make_label(title, "title");
  heading->setContentsMargins(0, 8, 0, 2);
  grid.addWidget(heading, grid.rowCount(), 0, 1, 4);
  const int top = grid.rowCount();
  const int rows = (static_cast<int>(keys.size()) + 1) / 2;
  int place = 0;
  for (const auto& [key, meaning] : keys) {
    grid.addWidget(make_label(key, "heading"), top + place % rows, place / rows * 2,
                   Qt::AlignRight);
    grid.addWidget(make_label(meaning), top + place % rows, place / rows * 2 + 1);
    ++place;
  }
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

QDialog* make_keys_dialog(QWidget& window, const QStackedWidget& pages) {
  auto* sheet = new QWidget;
  auto* grid = new QGridLayout(sheet);
  grid->setHorizontalSpacing(14);
  grid->setVerticalSpacing(5);
  KeyList listed;
  add_key_group(*grid, tr("Stepping"), new_keys_under(*pages.findChild<TransportBar*>(), listed));
  add_key_group(*grid, tr("Any map"),
                {{"Wheel", tr("Zoom")},
                 {"Drag", tr("Pan")},
                 {"Ctrl+arrows", tr("Pan, while it has the focus")},
                 {"Click", tr("Select a point")},
                 {"Shift+drag", tr("Select with a lasso, in Explore")}});
  for (int page = 0; page < static_cast<int>(kWorkspaceNames.size()); ++page) {
    add_key_group(*grid, capitalised(kWorkspaceNames.at(page)),
                  new_keys_under(*pages.widget(page), listed));
  }
  add_key_group(*grid, tr("Everywhere"), new_keys_under(window, listed));

  auto* dialog = new QDialog(&window);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle(tr("Keys"));
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
  QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
  QWidget* scrolling = make_scrolling(sheet);
  scrolling->setAccessibleName(dialog->windowTitle());
  scrolling->setFocusPolicy(Qt::StrongFocus);
  dialog->setLayout(make_column({scrolling, buttons}, {.margins = kPageMargins}));
  scrolling->setFocus();
  dialog->resize((sheet->sizeHint() + QSize(50, 70)).boundedTo(window.size() * 0.95));
  return dialog;
}

}  // namespace joinscope
