#include <gmock/gmock.h>

#include <QApplication>

#include "tests/support/fixtures.hpp"
#include "ui/shell/main_window.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleMock(&argc, argv);
  // The tests leave the user's settings and cache alone.
  const joinscope::test::TempFolder home;
  qputenv("XDG_CONFIG_HOME", (home / "config").c_str());
  qputenv("XDG_CACHE_HOME", (home / "cache").c_str());
  qputenv("XDG_DATA_HOME", (home / "data").c_str());
  qputenv("QT_QPA_PLATFORM", "xcb");
  QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  const QApplication application(argc, argv);
  QApplication::setQuitOnLastWindowClosed(false);
  joinscope::prepare_application();
  return RUN_ALL_TESTS();
}
