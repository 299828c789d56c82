#include "ui/learn/sandbox_panel.hpp"

#include <QDoubleSpinBox>
#include <QJsonDocument>
#include <QSettings>
#include <cmath>

#include "core/api/project.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/learn/blackboard.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/miss_card.hpp"
#include "ui/widgets/switch_panel.hpp"

namespace joinscope {
namespace {

constexpr const char* kSceneSetting = "sandbox";
constexpr double kCircleStep = 1.08;

SandboxScene remembered_scene() {
  const QByteArray text = QSettings().value(kSceneSetting).toByteArray();
  return scene_of(QJsonDocument::fromJson(text).object()).value_or(starting_scene());
}

}  // namespace

SandboxPanel::SandboxPanel(AppState& window_state, Blackboard& board, FileWrites& writes)
    : window_state_(window_state),
      board_(board),
      sandbox_(remembered_scene()),
      editor_(sandbox_, board),
      writes_(writes) {
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(8);
  add_tools(*column);
  add_settings(*column);
  column->addWidget(new MissCard(board.state(), board.diagnosis()));
  column->addStretch(1);
  column->addWidget(make_paragraph(
      tr("Keys: comma and full stop select a point, Alt+arrows move it, and Delete removes it. D "
         "and Q add one. < and > size the circle."),
      "muted"));
  auto* frame = new QVBoxLayout(this);
  frame->setContentsMargins(0, 0, 0, 0);
  frame->addWidget(make_scrolling(page), 1);
  frame->addWidget(make_commands());
  add_keys();

  connect(&sandbox_.history(), &QUndoStack::indexChanged, this, [this] {
    QSettings().setValue(kSceneSetting,
                         QJsonDocument(sandbox_.scene().to_json()).toJson(QJsonDocument::Compact));
  });
  connect(&board.centred(), &CentredView::threshold_dragged, &editor_,
          &SandboxEditor::set_threshold);
  connect(&board.centred(), &MapView::drag_finished, this, [this] { sandbox_.commit(); });
}

SandboxPanel::~SandboxPanel() {
  // The history signals that it is being cleared.
  sandbox_.history().disconnect();
}

void SandboxPanel::activate() {
  editor_.set_active(true);
  board_.state().set_config(config_);
  board_.set_centred(false);
  board_.set_edges(true);
  board_.centred().set_ood_rings(true);
  board_.set_explaining(true);
  board_.set_lune(std::nullopt);
}

void SandboxPanel::deactivate() {
  config_ = board_.state().config();
  editor_.set_active(false);
}

void SandboxPanel::add_tools(QVBoxLayout& column) {
  auto* tools = new Segmented(tr("Click to"));
  tools->add(tr("Select"), tr("A click selects a point, and runs a query"));
  tools->add(tr("Add data"),
             tr("A click adds a data point. D adds one beside the selected point."));
  tools->add(tr("Add query"), tr("A click adds a query. Q adds one beside the selected point."));
  tools->add(tr("Delete"), tr("A click deletes a point, as a right click always does"));
  connect(tools, &Segmented::chosen, this,
          [this](int tool) { editor_.set_tool(static_cast<SandboxTool>(tool)); });
  column.addWidget(tools);
  column.addWidget(make_paragraph(
      tr("Drag any point, or the circle. The graph is built anew and the query runs again as you "
         "move. Can you make it miss a match?"),
      "muted"));
}

void SandboxPanel::add_settings(QVBoxLayout& column) {
  AppState& state = board_.state();
  auto* method = new MethodBox(tr("Method"));
  auto* switches = new SwitchPanel;
  auto* threshold = new QDoubleSpinBox;
  name_control(threshold, tr("Threshold"), tr("The radius of the circle (< and >)"));
  threshold->setLocale(QLocale::c());
  threshold->setRange(0.001, 1e9);
  threshold->setDecimals(3);
  threshold->setStepType(QDoubleSpinBox::AdaptiveDecimalStepType);
  threshold->setKeyboardTracking(false);
  threshold->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  auto* grid = new QGridLayout;
  grid->addWidget(make_label(tr("Method"), "muted"), 0, 0);
  grid->addWidget(method, 0, 1);
  grid->addWidget(make_label(tr("Threshold"), "muted"), 1, 0);
  grid->addWidget(threshold, 1, 1);
  grid->setColumnStretch(1, 1);
  column.addLayout(grid);
  column.addWidget(new Fold(tr("Switches"), switches, false));

  connect(method, &MethodBox::chosen, &state, &AppState::set_config);
  connect(switches, &SwitchPanel::changed, &state, &AppState::set_config);
  connect(threshold, &QDoubleSpinBox::valueChanged, this, [this](double value) {
    editor_.set_threshold(value);
    sandbox_.commit();
  });
  connect(&state, &AppState::settings_changed, this, [&state, method, switches, threshold] {
    const QSignalBlocker quiet(threshold);
    method->set_config(state.config());
    switches->set_config(state.config());
    threshold->setValue(state.threshold());
  });
}

void SandboxPanel::add_keys() {
  const auto add = [this](const QString& text, const QKeySequence& key, auto act) {
    connect(make_action(this, text, {}, key), &QAction::triggered, this, act);
  };
  add(tr("Sandbox: add a data point"), Qt::Key_D, [this] { editor_.add(Side::kData); });
  add(tr("Sandbox: add a query"), Qt::Key_Q, [this] { editor_.add(Side::kQuery); });
  add(tr("Sandbox: delete the point"), Qt::Key_Delete, [this] { editor_.remove_selected(); });
  add(tr("Sandbox: previous point"), Qt::Key_Comma, [this] { editor_.select_next(-1); });
  add(tr("Sandbox: next point"), Qt::Key_Period, [this] { editor_.select_next(1); });
  add(tr("Sandbox: move it left"), Qt::ALT | Qt::Key_Left, [this] { editor_.nudge({-1, 0}); });
  add(tr("Sandbox: move it right"), Qt::ALT | Qt::Key_Right, [this] { editor_.nudge({1, 0}); });
  add(tr("Sandbox: move it up"), Qt::ALT | Qt::Key_Up, [this] { editor_.nudge({0, 1}); });
  add(tr("Sandbox: move it down"), Qt::ALT | Qt::Key_Down, [this] { editor_.nudge({0, -1}); });
  add(tr("Sandbox: shrink the circle"), Qt::Key_Less, [this] { editor_.widen(1 / kCircleStep); });
  add(tr("Sandbox: widen the circle"), Qt::Key_Greater, [this] { editor_.widen(kCircleStep); });
}

QWidget* SandboxPanel::make_commands() {
  QUndoStack& history = sandbox_.history();
  QAction* undo = make_action(this, tr("Undo"), "undo", Qt::CTRL | Qt::Key_Z);
  QAction* redo = make_action(this, tr("Redo"), "redo", Qt::CTRL | Qt::SHIFT | Qt::Key_Z);
  QAction* reset = make_action(this, tr("Start afresh"), "trash");
  QAction* take = make_action(this, tr("Take the points of the open project"), "open");
  QPushButton* save_as =
      make_button(tr("Save as project…"), tr("Write the sandbox as a project file"));
  undo->setEnabled(false);
  redo->setEnabled(false);
  auto* commands = new QWidget;
  auto* row = new QHBoxLayout(commands);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(2);
  for (QAction* action : {undo, redo, reset, take}) row->addWidget(make_tool_button(action));
  row->addStretch();
  row->addWidget(save_as);

  connect(undo, &QAction::triggered, &history, &QUndoStack::undo);
  connect(redo, &QAction::triggered, &history, &QUndoStack::redo);
  connect(&history, &QUndoStack::canUndoChanged, undo, &QAction::setEnabled);
  connect(&history, &QUndoStack::canRedoChanged, redo, &QAction::setEnabled);
  connect(reset, &QAction::triggered, this, [this] { replace_scene(starting_scene()); });
  connect(take, &QAction::triggered, this, &SandboxPanel::take_window_project);
  connect(save_as, &QPushButton::clicked, this, [this] { save(true); });
  return commands;
}

void SandboxPanel::replace_scene(const SandboxScene& scene) {
  file_.clear();  // or Save would write another scene over that one
  const Method config = board_.state().config();
  sandbox_.preview(scene);
  sandbox_.commit();
  editor_.set_active(true);
  board_.state().set_config(config);
}

void SandboxPanel::take_window_project() {
  if (const auto scene = window_state_.project()
                             ? scene_of(window_state_.workload(), window_state_.threshold())
                             : std::nullopt) {
    replace_scene(*scene);
    board_.state().set_config(window_state_.config());
  } else {
    window_state_.notify(
        tr("To edit a project here, first open one with 2-D queries and data under "
           "L2, and at most %1 points.")
            .arg(SandboxScene::kMostPoints),
        Severity::kWarning);
  }
}

void SandboxPanel::save(bool ask_name) {
  const QString file = ask_name || file_.isEmpty()
                           ? ask_save_path(*this, tr("Save the sandbox"),
                                           file_.isEmpty() ? "sandbox.joinscope" : file_,
                                           {tr("JoinScope project (*.joinscope)")})
                           : file_;
  // Two saves at once could end in either order.
  if (file.isEmpty() || !writes_.wait(*this)) return;
  writes_.save(file, board_.state().document(), [this, file](const Document&) { file_ = file; });
}

}  // namespace joinscope
