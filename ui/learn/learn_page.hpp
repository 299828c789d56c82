#pragma once

#include <QWidget>
#include <optional>

#include "ui/state/app_state.hpp"

namespace joinscope {

class Blackboard;
class FileController;
class LessonPanel;
class SandboxPanel;
class Segmented;
struct Lesson;

/// Lessons and the sandbox, which take turns on one blackboard.
class LearnPage : public QWidget {
 public:
  LearnPage(AppState& state, FileController& files);
  ~LearnPage() override;

  /// Both switch to this workspace. See LessonPanel::open().
  void show_lesson(const QString& number_or_file, std::size_t step = 0);
  void show_sandbox();
  /// Whichever of the two has the blackboard; the other is null.
  [[nodiscard]] const Lesson* lesson() const;
  [[nodiscard]] const AppState* sandbox_state() const;

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  enum Mode { kLessons, kSandbox };

  void set_mode(Mode mode);
  /// Save means the sandbox while that is showing.
  void claim_saving();
  void open_in_explore();

  AppState& state_;
  FileController& files_;
  Blackboard* board_;
  LessonPanel* lessons_;
  SandboxPanel* sandbox_;
  Segmented* modes_;
  QWidget* side_ = nullptr;
  /// Nothing until the page is first shown.
  std::optional<Mode> mode_;
};

}  // namespace joinscope
