#include "ui/learn/lesson_panel.hpp"

#include <QComboBox>
#include <QProgressBar>
#include <QScrollArea>
#include <QScrollBar>
#include <QSettings>
#include <algorithm>
#include <utility>

#include "ui/files/file_dialogs.hpp"
#include "ui/learn/blackboard.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/miss_card.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kNumberedChoices = 4;
constexpr double kPlayingSeconds = 6;
constexpr int kRoomForLargeText = 700;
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
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(10, 7, 10, 7);
    row->setSpacing(10);
    row->addWidget(make_label(QString::number(number), "muted"));
    row->addWidget(make_paragraph(text), 1);
  }

  [[nodiscard]] QSize sizeHint() const override { return layout()->sizeHint(); }
  [[nodiscard]] QSize minimumSizeHint() const override { return layout()->minimumSize(); }
};

void set_paragraph(QLabel& label, const QString& text) {
  label.setText(text);
  label.setVisible(!text.isEmpty());
}

QString verdict_on(const RehearsedStep& step, std::optional<std::size_t> choice) {
  const auto right = std::ranges::find(step.right, true) - step.right.begin();
  if (right == step.choices.size()) return QObject::tr("The run fits none of the choices.");
  if (!choice) return QObject::tr("The run says: %1.").arg(step.choices[right]);
  return step.right[*choice]
             ? QObject::tr("✓ Right: %1.").arg(step.choices[static_cast<qsizetype>(*choice)])
             : QObject::tr("✗ Not this time. The run says: %1.").arg(step.choices[right]);
}

}  // namespace

LessonPanel::LessonPanel(AppState& window_state, Blackboard& board)
    : window_state_(window_state),
      board_(board),
      chooser_(new QComboBox),
      position_(make_label({}, "muted")),
      progress_(new QProgressBar),
      question_(make_paragraph({}, "heading")),
      choices_(new QVBoxLayout),
      verdict_(make_paragraph({}, "chip")),
      text_(make_paragraph()),
      doubts_(make_paragraph({}, "warning")),
      why_(new QWidget),
      back_(make_button(tr("Back"), tr("The step before (Page Up)"))),
      again_(make_button(tr("Reset"), tr("Put the picture back as this step has it"), "link")),
      next_(make_button(tr("Next"), tr("Go on (Page Down)"), "primary")),
      job_(window_state.jobs(), tr("Running the lesson"), JobKind::kForeground) {
  name_control(chooser_, tr("Lesson"), tr("The lessons build on one another"));
  chooser_->setFocusPolicy(Qt::TabFocus);
  chooser_->setMaxVisibleItems(20);
  chooser_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  for (const QString& file : bundled_lessons()) {
    lessons_.push_back(read_lesson(file));
    chooser_->addItem(tr("%1. %2").arg(lessons_.size()).arg(lessons_.back().title));
  }
  QAction* open_file = make_action(this, tr("Open a lesson file…"), "open");
  auto* top = new QHBoxLayout;
  top->addWidget(chooser_, 1);
  top->addWidget(make_tool_button(open_file));
  auto* bottom = new QHBoxLayout;
  bottom->addWidget(back_);
  bottom->addWidget(again_);
  bottom->addStretch();
  bottom->addWidget(next_);
  page_ = make_scrolling(make_page());
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(8);
  column->addLayout(top);
  column->addWidget(page_, 1);
  column->addLayout(bottom);

  connect(chooser_, &QComboBox::activated, this, [this](int index) { start(index, 0); });
  connect(open_file, &QAction::triggered, this, &LessonPanel::ask_for_file);
  connect(back_, &QPushButton::clicked, this, &LessonPanel::go_back);
  connect(again_, &QPushButton::clicked, this, &LessonPanel::stage);
  connect(next_, &QPushButton::clicked, this, &LessonPanel::go_on);
  connect(&board.state(), &AppState::run_changed, this, &LessonPanel::play_if_traced);
  job_.on_cancelled = [this] { set_paragraph(*text_, tr("Cancelled. Choose a lesson to go on.")); };
  job_.on_failed = [this](const QString& why) {
    set_paragraph(*text_, tr("This lesson cannot be run."));
    window_state_.notify(why, Severity::kError);
  };
  add_keys();
  show_step();
}

QWidget* LessonPanel::make_page() {
  position_->setAccessibleName(tr("Lesson step"));
  question_->setAccessibleName(tr("Question"));
  verdict_->setAccessibleName(tr("Answer"));
  text_->setAccessibleName(tr("Lesson text"));
  doubts_->setAccessibleName(tr("Failed claims"));
  auto* why_column = new QVBoxLayout(why_);
  why_column->setContentsMargins(0, 0, 0, 0);
  why_column->addWidget(new MissCard(board_.state(), board_.diagnosis()));
  choices_->setSpacing(6);
  verdict_->setMargin(8);
  progress_->setAccessibleName(tr("Progress through the lesson"));
  progress_->setTextVisible(false);
  keep_width(progress_, 110);
  // The lesson is there to be read, so it gets larger type than the controls where that fits.
  adapt_to_room(this, [this](QSize room) {
    const int pixels = theme().font(room.height() < kRoomForLargeText ? 1 : 1.12).pixelSize();
    const QString style = QString("font-size: %1px").arg(pixels);
    for (QLabel* label : {question_, verdict_, text_}) {
      if (label->styleSheet() != style) label->setStyleSheet(style);
    }
  });
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(2, 0, 2, 0);
  column->setSpacing(10);
  auto* place = new QHBoxLayout;
  column->addLayout(place);
  place->addWidget(position_, 1);
  place->addWidget(progress_);
  column->addWidget(question_);
  column->addLayout(choices_);
  for (QWidget* part : std::array<QWidget*, 4>{verdict_, text_, doubts_, why_})
    column->addWidget(part);
  column->addStretch(1);
  return page;
}

void LessonPanel::add_keys() {
  connect(make_action(this, tr("Next step of the lesson"), {}, Qt::Key_PageDown),
          &QAction::triggered, next_, &QPushButton::click);
  connect(make_action(this, tr("Previous step of the lesson"), {}, Qt::Key_PageUp),
          &QAction::triggered, back_, &QPushButton::click);
  for (std::size_t i = 0; i < kNumberedChoices; ++i) {
    QAction* choose = make_action(this, tr("Predict choice %1").arg(i + 1), {},
                                  static_cast<Qt::Key>(Qt::Key_1 + i));
    connect(choose, &QAction::triggered, this, [this, i] {
      if (is_asking() && i < rehearsal_->steps[step_].right.size()) answer(i);
    });
  }
}

void LessonPanel::activate() {
  active_ = true;
  if (rehearsal_) {
    stage();
  } else if (!job_.running()) {
    const QSettings settings;
    start(std::clamp(settings.value(kLessonSetting).toInt(), 0, chooser_->count() - 1),
          settings.value(kStepSetting).toUInt());
  }
}

void LessonPanel::deactivate() {
  active_ = false;
  play_pending_ = false;
}

void LessonPanel::open(const QString& number_or_file, std::size_t step) {
  bool is_number = false;
  int index = number_or_file.toInt(&is_number) - 1;
  if (!is_number) {
    Lesson lesson = read_lesson(number_or_file);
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
  show_step();
  job_.start([lesson = lessons_.at(index), cache = window_state_.blank_request().cache()](
                 const Progress& progress) { return rehearse(lesson, cache, progress); },
             [this, step](Rehearsal rehearsal) {
               rehearsal_ = std::move(rehearsal);
               go_to(std::min(step, rehearsal_->steps.size() - 1));
             });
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
  const RehearsedStep& step = rehearsal_->steps[is_asking() ? step_ - 1 : step_];
  const Staging& staging = step.staging;
  AppState& state = board_.state();
  if (state.project() != rehearsal_->scene.project) {
    const Document& scene = rehearsal_->scene;
    Document opened{scene.project, staging.applied_to(scene.spec)};
    opened.title = rehearsal_->title.toStdString();

    opened.query = staging.query;
    state.open(std::move(opened));
  }
  const bool plays = staging.moment == Moment::kPlay;
  play_pending_ = false;
  state.set_question(staging.question);
  state.set_config(staging.config);
  state.select_query(staging.query, plays && is_asking() ? SIZE_MAX : step.trace_step);
  play_pending_ = plays && !is_asking();
  play_if_traced();
  board_.set_centred(staging.centred);
  board_.set_edges(staging.edges);
  board_.centred().set_ood_rings(staging.ood_rings);
  board_.set_explaining(staging.why);
  board_.set_lune(staging.lune);
  board_.map().frame_subject();
}

void LessonPanel::play_if_traced() {
  if (!board_.state().run_is_current() || !std::exchange(play_pending_, false)) return;
  PlayHead& head = board_.state().play_head();
  head.set_speed(std::max(8.0, static_cast<double>(head.last_step()) / kPlayingSeconds));
  head.set_playing(true);
}

void LessonPanel::show_step() {
  static const RehearsedStep kNothing;
  const RehearsedStep& step = rehearsal_ ? rehearsal_->steps[step_] : kNothing;
  const bool asking = is_asking();
  const bool last = rehearsal_ && step_ + 1 == rehearsal_->steps.size();
  position_->setText(rehearsal_
                         ? (asking ? tr("Step %1 of %2 · Predict, then run") : tr("Step %1 of %2"))
                               .arg(step_ + 1)
                               .arg(rehearsal_->steps.size())
                         : QString());
  progress_->setMaximum(rehearsal_ ? static_cast<int>(rehearsal_->steps.size()) : 1);
  progress_->setValue(rehearsal_ ? static_cast<int>(step_) + 1 : 0);
  set_paragraph(*question_, step.question);
  set_kind(question_, asking ? "heading" : "muted");
  show_choices(asking ? step : kNothing);
  set_paragraph(*verdict_,
                asking || step.question.isEmpty() ? QString() : verdict_on(step, choice_));
  set_paragraph(*text_, asking ? QString() : step.text);
  set_paragraph(*doubts_,
                asking || step.failed_claims.isEmpty()
                    ? QString()
                    : tr("This run does not bear out: %1").arg(step.failed_claims.join("; ")));
  why_->setVisible(!asking && step.staging.why);
  back_->setEnabled(rehearsal_ && (step_ > 0 || chooser_->currentIndex() > 0));
  again_->setEnabled(rehearsal_.has_value());
  next_->setEnabled(rehearsal_.has_value());
  const bool course_ends = chooser_->currentIndex() + 1 == chooser_->count();
  next_->setText(asking        ? tr("Just run it")
                 : !last       ? tr("Next")
                 : course_ends ? tr("Start over")
                               : tr("Next lesson"));
  static_cast<QScrollArea*>(page_)->verticalScrollBar()->setValue(0);
}

void LessonPanel::show_choices(const RehearsedStep& step) {
  while (const QLayoutItem* item = choices_->takeAt(0)) {
    // Later, as this may run from one of them being clicked.
    item->widget()->hide();
    item->widget()->deleteLater();
    delete item;
  }
  for (std::size_t i = 0; i < step.right.size(); ++i) {
    auto* button = new ChoiceButton(i + 1, step.choices[static_cast<qsizetype>(i)]);
    choices_->addWidget(button);
    setTabOrder(back_->previousInFocusChain(), button);
    connect(button, &QPushButton::clicked, this, [this, i] { answer(i); });
  }
}

}  // namespace joinscope
