#include "ui/learn/lesson_panel.hpp"

#include <QScrollArea>
#include <QScrollBar>
#include <QSettings>
#include <algorithm>
#include <utility>

#include "ui/files/file_dialogs.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/miss_card.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kNumberedChoices = 4;
constexpr int kRoomForLargeText = 700;
constexpr int kRoomForHugeText = 1700;
constexpr const char* kLessonSetting = "learn/lesson";
constexpr const char* kStepSetting = "learn/step";

/// A button whose text wraps.
class ChoiceButton : public QPushButton {
 public:
  ChoiceButton(std::size_t number, const QString& text) {
    name_control(this, tr("Choice %1").arg(number),
                 tr("Predict this, and run it (%1)").arg(number));
    setAccessibleDescription(text);
    setFocusPolicy(Qt::TabFocus);
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Minimum);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
    setLayout(make_row({make_label(QString::number(number), "muted"), wide(make_paragraph(text))},
                       {.spacing = 10, .margins = {10, 7, 10, 7}}));
  }

  [[nodiscard]] QSize sizeHint() const override { return layout()->sizeHint(); }
  [[nodiscard]] QSize minimumSizeHint() const override { return layout()->minimumSize(); }
};

void set_paragraph(QLabel& label, const QString& text) {
  label.setText(text);
  label.setVisible(!text.isEmpty());
}

QString verdict_on(const RehearsedStep& step, std::optional<std::size_t> choice) {
  if (choice && step.right[*choice]) return tr("✓ Right: %1.").arg(step.choices[*choice].text);
  const auto right = std::ranges::find(step.right, true);
  if (right == step.right.end()) return tr("The run fits none of the choices.");
  return (choice ? tr("✗ Not this time. The run says: %1.") : tr("The run says: %1."))
      .arg(step.choices[right - step.right.begin()].text);
}

}  // namespace

LessonPanel::LessonPanel(AppState& window_state, Blackboard& board)
    : window_state_(window_state),
      board_(board),
      rehearsals_(
          window_state.jobs(), tr("Running the lesson"), [this] { take_rehearsal(); },
          JobKind::kForeground),
      position_(named(new ElidedLabel("muted"), tr("Lesson step"))),
      question_(named(make_paragraph({}, "heading"), tr("Question"))),
      choices_(make_row({}, {.spacing = 6})),
      verdict_(named(make_paragraph({}, "chip"), tr("Answer"))),
      text_(named(make_paragraph(), tr("Lesson text"))),
      doubts_(named(make_paragraph({}, "warning"), tr("Failed claims"))),
      why_(holder(make_column({new MissCard(board.state(), board.diagnosis())}))),
      back_(make_button(tr("Back"), tr("The step before (Page Up)"))),
      again_(make_button(tr("Reset"), tr("Put the picture back as this step has it"), "link")),
      next_(make_button(tr("Next"), tr("Go on (Page Down)"), "primary")) {
  name_control(chooser_, tr("Lesson"), tr("The lessons build on one another"));
  chooser_->setFocusPolicy(Qt::TabFocus);
  chooser_->setMaxVisibleItems(20);
  chooser_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  for (const QString& file : bundled_lessons()) {
    lessons_.push_back(read_lesson(file));
    chooser_->addItem(tr("%1. %2").arg(lessons_.size()).arg(lessons_.back().title));
  }
  QAction* open_file =
      add_command(this, tr("Open a lesson file…"), "open", {}, &LessonPanel::ask_for_file);
  QWidget* content = make_page();
  page_ = make_scrolling(content);
  content->installEventFilter(this);
  controls_ = make_column({make_row({wide(chooser_), make_tool_button(open_file)}),
                           make_row({back_, again_, wide(position_), next_}), kStretch},
                          {.spacing = 5, .margins = {12, 6, 12, 0}});
  QWidget* side = holder(controls_);
  keep_width(side, 369);
  progress_->setTextVisible(false);
  named(progress_, tr("Progress through the lesson"))
      ->setStyleSheet("min-height: 3px; max-height: 3px");
  QWidget* band = holder(make_row({side, wide(aligned(page_, Qt::AlignTop))},
                                  {.spacing = 6, .margins = {0, 0, 10, 6}}),
                         "panel");
  setLayout(make_column({band, progress_}, {.spacing = 0}));
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);

  connect(chooser_, &QComboBox::activated, this, [this](int index) { start(index, 0); });
  // They stay open beside whatever project the window opens.
  connect(&window_state, &AppState::project_changed, this,
          [this] { window_state_.note_opened(lesson_files_); });
  on_click(back_, this, &LessonPanel::go_back);
  on_click(again_, this, &LessonPanel::stage);
  on_click(next_, this, &LessonPanel::go_on);
  add_command(this, tr("Next step of the lesson"), {}, Qt::Key_PageDown,
              [this] { next_->click(); });
  add_command(this, tr("Previous step of the lesson"), {}, Qt::Key_PageUp,
              [this] { back_->click(); });
  for (std::size_t i = 0; i < kNumberedChoices; ++i) {
    add_command(this, tr("Predict choice %1").arg(i + 1), {}, static_cast<Qt::Key>(Qt::Key_1 + i),
                [this, i] {
                  if (is_asking() && i < rehearsal_->steps[step_].right.size()) answer(i);
                });
  }
  show_step();
}

QWidget* LessonPanel::make_page() {
  verdict_->setMargin(3);
  position_->setAlignment(Qt::AlignCenter);
  // Or the row of a hidden question would set the column's greatest width.
  QSizePolicy policy = text_->sizePolicy();
  policy.setHorizontalPolicy(QSizePolicy::Expanding);
  text_->setSizePolicy(policy);
  // The lesson is there to be read, so it gets larger type than the controls where that fits.
  adapt_to_room(this, [this](QSize room) {
    const int pixels = theme()
                           .font(room.height() < kRoomForLargeText ? 1
                                 : room.width() < kRoomForHugeText ? 1.08
                                                                   : 1.3)
                           .pixelSize();
    const QString style = QString("font-size: %1px").arg(pixels);
    for (QLabel* label : {question_, verdict_, text_}) {
      if (label->styleSheet() != style) label->setStyleSheet(style);
    }
  });
  QLayout* words = make_column(
      {make_row({wide(question_, 3), wide(verdict_, 2)}), choices_, text_, doubts_, wide(kStretch)},
      {.spacing = 6});
  return holder(make_row({wide(words), wide(aligned(why_, Qt::AlignTop))},
                         {.spacing = 12, .margins = {0, 7, 0, 0}}));
}

bool LessonPanel::eventFilter(QObject* watched, QEvent* event) {
  if (event->type() == QEvent::LayoutRequest || event->type() == QEvent::Resize) {
    const int wanted = static_cast<QWidget*>(watched)->heightForWidth(page_->width());
    page_->setFixedHeight(std::clamp(wanted, 0, window()->height() / 3));
  }
  return false;
}

void LessonPanel::activate() {
  active_ = true;
  if (rehearsal_) {
    stage();
  } else if (!rehearsals_.running()) {
    const QSettings settings;
    start(std::clamp(settings.value(kLessonSetting).toInt(), 0, chooser_->count() - 1),
          settings.value(kStepSetting).toUInt());
  }
}

void LessonPanel::deactivate() {
  active_ = false;
}

void LessonPanel::open(const QString& number_or_file, std::size_t step) {
  bool is_number = false;
  int index = number_or_file.toInt(&is_number) - 1;
  if (!is_number) {
    const Transaction reading(lesson_files_);
    Lesson lesson = read_lesson(number_or_file);
    lesson_files_ = reading.opened();
    window_state_.note_opened(lesson_files_);
    // Opening a file again, as its author will, replaces it.
    if (chooser_->findData(number_or_file) < 0) {
      chooser_->addItem(lesson.title, number_or_file);
      lessons_.emplace_back();
    }
    index = chooser_->findData(number_or_file);
    chooser_->setItemText(index, lesson.title);
    lessons_[index] = std::move(lesson);
  } else if (index < 0 || index >= chooser_->count()) {
    throw UsageError(
        tr("the lessons are numbered from 1 to %1").arg(chooser_->count()).toStdString());
  }
  start(index, step);
}

void LessonPanel::ask_for_file() {
  const QString file =
      ask_open_paths(*this, tr("Open a lesson"), {tr("Lessons (*.json)")}).value(0);
  try {
    if (!file.isEmpty()) open(file);
  } catch (const Error& failure) {
    window_state_.notify(failure.what(), Severity::kError);
  }
}

void LessonPanel::start(int index, std::size_t step) {
  chooser_->setCurrentIndex(index);
  rehearsal_.reset();
  step_ = step;
  show_step();
  // It runs again even if it is the same lesson, whose file may have changed.
  rehearsals_.drop();
  rehearsals_.get(
      index, std::bind_front(rehearse, lessons_.at(index), window_state_.blank_request().cache()));
}

void LessonPanel::take_rehearsal() {
  rehearsal_ = rehearsals_.value();
  if (!rehearsal_) return set_paragraph(*text_, tr("The lesson did not run. Choose one to go on."));
  go_to(std::min(step_, rehearsal_->steps.size() - 1));
}

bool LessonPanel::is_asking() const {
  return rehearsal_ && !revealed_ && !rehearsal_->steps[step_].question.isEmpty();
}

void LessonPanel::go_to(std::size_t step) {
  // Only the bundled lessons are sure to be there next time.
  if (chooser_->currentData().isNull()) {
    QSettings().setValue(kLessonSetting, chooser_->currentIndex());
    QSettings().setValue(kStepSetting, static_cast<uint>(step));
  }
  step_ = step;
  revealed_ = false;
  choice_.reset();
  show_step();
  stage();
}

void LessonPanel::go_back() {
  if (step_ > 0) {
    go_to(step_ - 1);
  } else {
    start(chooser_->currentIndex() - 1, SIZE_MAX);
  }
}

void LessonPanel::go_on() {
  if (is_asking()) {
    answer(std::nullopt);
  } else if (step_ + 1 < rehearsal_->steps.size()) {
    go_to(step_ + 1);
  } else {
    start((chooser_->currentIndex() + 1) % chooser_->count(), 0);
  }
}

void LessonPanel::answer(std::optional<std::size_t> choice) {
  revealed_ = true;
  choice_ = choice;
  show_step();
  stage();
}

void LessonPanel::stage() {
  if (!active_ || !rehearsal_) return;
  board_.stage(*rehearsal_, rehearsal_->steps[is_asking() ? step_ - 1 : step_], !is_asking());
}

void LessonPanel::show_step() {
  static const RehearsedStep kNothing;
  const RehearsedStep& step = rehearsal_ ? rehearsal_->steps[step_] : kNothing;
  const bool asking = is_asking();
  const bool last = rehearsal_ && step_ + 1 == rehearsal_->steps.size();
  position_->setText(rehearsal_ ? (asking ? tr("Step %1 of %2 · Predict") : tr("Step %1 of %2"))
                                      .arg(step_ + 1)
                                      .arg(rehearsal_->steps.size())
                                : QString());
  progress_->setMaximum(rehearsal_ ? static_cast<int>(rehearsal_->steps.size()) : 1);
  progress_->setValue(rehearsal_ ? static_cast<int>(step_) + 1 : 0);
  set_paragraph(*question_, step.question);
  set_kind(question_, asking ? "heading" : "muted");
  clear_layout(*choices_);
  for (std::size_t i = 0; asking && i < step.choices.size(); ++i) {
    auto* button = new ChoiceButton(i + 1, step.choices[i].text);
    choices_->addWidget(on_click(button, this, [this, i] { answer(i); }), 1);
    setTabOrder(back_->previousInFocusChain(), button);
  }
  set_paragraph(*verdict_,
                asking || step.question.isEmpty() ? QString() : verdict_on(step, choice_));
  set_paragraph(*text_, asking ? QString() : step.text);
  set_paragraph(*doubts_,
                asking || step.failed_claims.isEmpty()
                    ? QString()
                    : tr("This run does not bear out: %1").arg(step.failed_claims.join("; ")));
  why_->setVisible(!asking && step.staging.look.explaining);
  back_->setEnabled(rehearsal_ && (step_ > 0 || chooser_->currentIndex() > 0));
  again_->setEnabled(rehearsal_ != nullptr);
  next_->setEnabled(rehearsal_ != nullptr);
  const bool course_ends = chooser_->currentIndex() + 1 == chooser_->count();
  next_->setText(asking        ? tr("Just run it")
                 : !last       ? tr("Next")
                 : course_ends ? tr("Start over")
                               : tr("Next lesson"));
  static_cast<QScrollArea*>(page_)->verticalScrollBar()->setValue(0);
}

}  // namespace joinscope
