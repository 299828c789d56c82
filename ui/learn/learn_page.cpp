#include "ui/learn/learn_page.hpp"

#include <utility>

#include "ui/files/file_controller.hpp"
#include "ui/learn/blackboard.hpp"
#include "ui/learn/lesson_panel.hpp"
#include "ui/learn/sandbox_panel.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

LearnPage::LearnPage(AppState& state, FileController& files)
    : state_(state),
      files_(files),
      board_(new Blackboard(state)),
      lessons_(new LessonPanel(state, *board_)),
      sandbox_(new SandboxPanel(state, *board_)),
      modes_(new Segmented(tr("Learn"))) {
  modes_->add(tr("Lessons"), tr("A guided course on the real engine (S)"));
  modes_->add(tr("Sandbox"), tr("Place points yourself, and watch the search follow (S)"));
  // A lesson has a few lines to say, so it lies over the picture, which gets the whole width.
  side_ = holder(make_row(
      {holder(make_column({sandbox_}, {.margins = {12, 6, 12, 8}}), "panel"), make_column_line()},
      {.spacing = 0}));
  keep_width(side_, 370);
  side_->hide();
  lessons_->put_first(modes_);
  setLayout(make_column({lessons_, wide(make_row({side_, wide(board_)}))}, {.spacing = 0}));

  connect(modes_, &Segmented::chosen, this,
          [this](int mode) { set_mode(static_cast<Mode>(mode)); });
  add_command(this, tr("Lessons or sandbox"), {}, Qt::Key_S,
              [this] { set_mode(mode_ == kLessons ? kSandbox : kLessons); });
  connect(board_, &Blackboard::explore_asked, this, &LearnPage::open_in_explore);
}

LearnPage::~LearnPage() {
  // The panels refer to the blackboard's state.
  delete lessons_;
  delete side_;
}

void LearnPage::show_lesson(const QString& number_or_file, std::size_t step) {
  lessons_->open(number_or_file, step);
  set_mode(kLessons);
  state_.show_workspace(Workspace::kLearn);
}

void LearnPage::show_sandbox() {
  set_mode(kSandbox);
  state_.show_workspace(Workspace::kLearn);
}

const Lesson* LearnPage::lesson() const {
  return mode_ == kSandbox ? nullptr : &lessons_->lesson();
}

const AppState* LearnPage::sandbox_state() const {
  return mode_ == kSandbox ? &board_->state() : nullptr;
}

void LearnPage::showEvent(QShowEvent* /*event*/) {
  if (!mode_) set_mode(kLessons);
  claim_saving();
}

void LearnPage::hideEvent(QHideEvent* /*event*/) {
  board_->state().play_head().set_playing(false);
  claim_saving();
}

void LearnPage::claim_saving() {
  if (mode_ == kSandbox && isVisible()) {
    files_.divert_saving([this](bool ask_name) { sandbox_->save(ask_name); });
  } else {
    files_.divert_saving({});
  }
}

void LearnPage::set_mode(Mode mode) {
  const std::optional<Mode> before = std::exchange(mode_, mode);
  if (before == mode) return;
  modes_->set_current(mode);
  const bool had_focus = modes_->isAncestorOf(focusWidget());
  mode == kLessons ? lessons_->put_first(modes_) : sandbox_->put_first(modes_);
  lessons_->setVisible(mode == kLessons);
  side_->setVisible(mode == kSandbox);
  modes_->show();
  if (had_focus) modes_->button(mode)->setFocus();
  claim_saving();
  if (mode == kSandbox) {
    lessons_->deactivate();
    sandbox_->activate();
  } else {
    if (before) sandbox_->deactivate();
    lessons_->activate();
  }
}

void LearnPage::open_in_explore() {
  const AppState& shown = board_->state();
  if (!shown.project() || !files_.confirm_discard()) return;
  Document opened{*shown.project(), shown.spec()};
  opened.title = shown.title().toStdString();
  if (shown.query() != kNoRow) opened.query = shown.query();
  state_.open(std::move(opened));
  state_.show_workspace(Workspace::kExplore);
}

}  // namespace joinscope
