#pragma once

#include <gmock/gmock.h>

#include <QAbstractButton>
#include <QApplication>
#include <QMessageBox>
#include <QTest>
#include <QTimer>
#include <functional>
#include <memory>
#include <stdexcept>

#include "tests/support/fixtures.hpp"
#include "tests/ui/support/waiting.hpp"
#include "ui/shell/main_window.hpp"

namespace joinscope::test {

/// How many pixels of `image` within `area` (all of it if null) are close to `colour`.
int count_pixels(const QImage& image, const QColor& colour, QRect area = {});

/// Presses, moves in a few steps through each of `path`'s points, and releases.
void drag(QWidget* widget, const QList<QPoint>& path, Qt::KeyboardModifiers modifiers = {});
void hover(QWidget* widget, QPoint place);

/// A generated workload on which the merged index misses matches.
Document opened_gap(std::size_t queries = 120, std::size_t data = 600);

/// The real main window, showing and active, with fresh settings and no cache.
class WindowTest : public testing::Test {
 protected:
  WindowTest();
  ~WindowTest() override;

  /// Each of these returns once all work is done and drawn.
  void settle();
  void open(Document opened);
  /// Without a threshold, the window chooses one.
  void open(const Workload& workload, std::optional<double> threshold = {},
            std::string_view method = "mi-adapt");
  void click(QWidget* widget, QPoint place = {});
  /// The visible control with this accessible name.
  void click(const QString& name) { click(find<QWidget>(name)); }
  /// To whichever widget has the focus.
  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {});
  /// Replaces a field's text, and presses Enter.
  void type(QWidget* field, const QString& text);
  /// Opens a combo box's list, and takes an entry.
  void choose(const QString& name, const QString& entry);
  /// Clicks the visible tab with this title. Throws without one.
  void show_tab(const QString& title);

  /// The visible widget of this type with this accessible name, or with any. Throws without one.
  template <class Widget>
  [[nodiscard]] Widget* find(const QString& name = {}) const {
    for (QWidget* widget : window_->findChildren<QWidget*>()) {
      auto* fitting = dynamic_cast<Widget*>(widget);
      const bool named = name.isEmpty() || widget->accessibleName() == name;
      if (fitting != nullptr && named && widget->isVisible()) return fitting;
    }
    throw std::runtime_error("no visible widget '" + name.toStdString() + "'");
  }
  /// Of the label with this accessible name.
  [[nodiscard]] std::string text_of(const QString& name) const;
  /// The action with this text, "&" aside. Throws without one.
  [[nodiscard]] QAction* action(const QString& text) const;

  /// Answers the next dialog of this type, which blocks whoever opens it.
  template <class Dialog>
  void when_asked(std::function<void(Dialog&)> answer) {
    auto* timer = new QTimer(window_.get());
    QObject::connect(timer, &QTimer::timeout, [=] {
      auto* dialog = qobject_cast<Dialog*>(QApplication::activeModalWidget());
      if (dialog == nullptr) return;
      timer->stop();
      answer(*dialog);
    });
    timer->start(5);
  }

  /// The file choosers that come next, in turn.
  void answer_with_paths(const QStringList& paths);
  void answer_with_path(const QString& path) { answer_with_paths({path}); }
  /// The dialog of a figure, with this size typed in, and then its file chooser.
  void answer_with_figure(const QString& path, const QString& size = "two-columns");
  void answer_with(QMessageBox::StandardButton button);
  /// Triggers the action with this text, which asks for a file.
  void run_with_path(const QString& text, const QString& path);
  void drop(const QStringList& paths);
  [[nodiscard]] QString in_folder(const std::string& name) const;

  TempFolder folder_;
  Jobs jobs_;
  AppState state_{jobs_};
  std::unique_ptr<MainWindow> window_;
};

}  // namespace joinscope::test
