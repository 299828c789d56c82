#pragma once

#include <gmock/gmock.h>

#include <QTest>
#include <functional>
#include <memory>
#include <stdexcept>

#include "tests/support/fixtures.hpp"
#include "ui/shell/main_window.hpp"

namespace joinscope::test {

/// Runs the event loop until `condition` holds. Throws after some minutes.
void wait_until(const std::function<bool()>& condition);

/// How many pixels of `image` within `area` (all of it if null) are close to `colour`.
int count_pixels(const QImage& image, const QColor& colour, QRect area = {});

/// Presses, moves in a few steps through each of `path`'s points, and releases.
void drag(QWidget* widget, const QList<QPoint>& path, Qt::KeyboardModifiers modifiers = {});
void hover(QWidget* widget, QPoint place);

/// A generated workload on which the merged index misses matches.
OpenedInputs opened_gap(std::size_t queries = 120, std::size_t data = 600);

/// The real main window, showing and active, with fresh settings and no cache.
class WindowTest : public testing::Test {
 protected:
  WindowTest();
  ~WindowTest() override;

  /// Each of these returns once all work is done and drawn.
  void settle();
  void open(OpenedInputs opened);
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

  Jobs jobs_;
  AppState state_{jobs_};
  std::unique_ptr<MainWindow> window_;
};

}  // namespace joinscope::test
