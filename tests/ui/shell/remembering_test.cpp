#include <gmock/gmock.h>

#include <QComboBox>
#include <QTabWidget>

#include "tests/ui/support/window_test.hpp"
#include "ui/learn/learn_page.hpp"

namespace joinscope::test {
namespace {

using Remembering = WindowTest;

TEST_F(Remembering, LearnOpensWhereItWasLeft) {
  press(Qt::Key_6, Qt::ControlModifier);
  press(Qt::Key_PageDown);
  const std::string step = text_of("Lesson step");
  ASSERT_THAT(step, testing::HasSubstr("Step 2"));
  AppState later(jobs_);
  window_ = std::make_unique<MainWindow>(later);
  window_->show();
  later.show_workspace(Workspace::kLearn);
  settle();
  EXPECT_EQ(text_of("Lesson step"), step);
  window_.reset();
}

TEST_F(Remembering, StartingTheSandboxAfreshKeepsItsMethod) {
  window_->learn().show_sandbox();
  settle();
  choose("Method", "SWS");
  action("Start afresh")->trigger();
  settle();
  EXPECT_EQ(find<QComboBox>("Method")->currentText(), "SWS");
}

TEST_F(Remembering, SetsOpensOnItsRows) {
  open(opened_gap());
  press(Qt::Key_5, Qt::ControlModifier);
  const auto* tabs = find<QTabWidget>("Views of the sets");
  EXPECT_EQ(tabs->tabText(tabs->currentIndex()), "Rows");
}

}  // namespace

}  // namespace joinscope::test
