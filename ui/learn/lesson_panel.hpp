#pragma once

#include <QBoxLayout>
#include <QComboBox>
#include <QProgressBar>

#include "ui/learn/blackboard.hpp"
#include "ui/learn/rehearsal.hpp"

namespace joinscope {

/// Leads through a lesson a step at a time, and stages each step on the blackboard.
class LessonPanel : public QWidget {
 public:
  LessonPanel(AppState& window_state, Blackboard& board);

  /// Takes the switch between lessons and the sandbox.
  void put_first(QWidget* modes) { controls_->insertWidget(0, modes); }
  /// Takes over the blackboard, where the course was last left.
  void activate();
  /// Leaves the blackboard alone from now on.
  void deactivate();
  /// A bundled lesson by its number from 1, or a lesson file. `step` counts from 0. Throws Error
  /// for a lesson that cannot be read.
  void open(const QString& number_or_file, std::size_t step = 0);
  [[nodiscard]] const Lesson& lesson() const { return lessons_.at(chooser_->currentIndex()); }

 private:
  /// Keeps the page as high as its text, up to a third of the window.
  bool eventFilter(QObject* watched, QEvent* event) override;
  QWidget* make_page();
  void ask_for_file();
  void start(int index, std::size_t step);
  void take_rehearsal();
  [[nodiscard]] bool is_asking() const;
  void go_to(std::size_t step);
  void go_back();
  void go_on();
  void answer(std::optional<std::size_t> choice);
  void stage();
  void show_step();

  AppState& window_state_;
  Blackboard& board_;
  bool active_ = false;
  std::vector<Lesson> lessons_;
  OpenedFiles lesson_files_;
  /// Of the lesson that is chosen, once it has been run.
  std::shared_ptr<const Rehearsal> rehearsal_;
  Derived<Rehearsal> rehearsals_;
  std::size_t step_ = 0;
  /// Whether the step's question has been answered or passed over, and with what.
  bool revealed_ = false;
  std::optional<std::size_t> choice_;

  QComboBox* chooser_ = new QComboBox;
  QBoxLayout* controls_ = nullptr;
  QWidget* page_ = nullptr;
  QLabel* position_;
  QProgressBar* progress_ = new QProgressBar;
  QLabel* question_;
  QBoxLayout* choices_;
  QLabel* verdict_;
  QLabel* text_;
  QLabel* doubts_;
  QWidget* why_;
  QPushButton* back_;
  QPushButton* again_;
  QPushButton* next_;
};

}  // namespace joinscope
