#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "ui/learn/rehearsal.hpp"
#include "ui/state/jobs.hpp"

class QComboBox;
class QLabel;
class QProgressBar;
class QPushButton;
class QVBoxLayout;

namespace joinscope {

class AppState;
class Blackboard;

/// Leads through a lesson a step at a time, and stages each step on the blackboard.
class LessonPanel : public QWidget {
  Q_OBJECT

 public:
  LessonPanel(AppState& window_state, Blackboard& board);

  /// Takes over the blackboard, where the course was last left.
  void activate();
  /// Leaves the blackboard alone from now on.
  void deactivate();
  /// A bundled lesson by its number from 1, or a lesson file. `step` counts from 0. Throws Error
  /// for a lesson that cannot be read.
  void open(const QString& number_or_file, std::size_t step = 0);

 private:
  QWidget* make_page();
  void add_keys();
  void ask_for_file();
  void start(int index, std::size_t step);
  [[nodiscard]] bool is_asking() const;
  void go_to(std::size_t step);
  void go_back();
  void go_on();
  void answer(std::optional<std::size_t> choice);
  void stage();
  void play_if_traced();
  void show_step();
  void show_choices(const RehearsedStep& step);

  AppState& window_state_;
  Blackboard& board_;
  bool active_ = false;
  std::vector<Lesson> lessons_;
  std::optional<Rehearsal> rehearsal_;
  std::size_t step_ = 0;
  /// Whether the step's question has been answered or passed over, and with what.
  bool revealed_ = false;
  std::optional<std::size_t> choice_;
  /// The staged run is to play as soon as it has been traced.
  bool play_pending_ = false;

  QComboBox* chooser_;
  QWidget* page_ = nullptr;
  QLabel* position_;
  QProgressBar* progress_;
  QLabel* question_;
  QVBoxLayout* choices_;
  QLabel* verdict_;
  QLabel* text_;
  QLabel* doubts_;
  QWidget* why_;
  QPushButton* back_;
  QPushButton* again_;
  QPushButton* next_;
  Job job_;
};

}  // namespace joinscope
