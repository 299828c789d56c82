#include "ui/learn/sandbox_panel.hpp"

#include <QDoubleSpinBox>

#include "ui/building/edge_question.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/miss_card.hpp"
#include "ui/widgets/switch_panel.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

SandboxPanel::SandboxPanel(AppState& window_state, Blackboard& board)
    : window_state_(window_state), board_(board), editor_(board) {
  auto* tools = new Segmented(tr("Click to"));
  tools->add(tr("Select"), tr("A click selects a point, and runs a query"));
  tools->add(tr("Add data"),
             tr("A click adds a data point. D adds one beside the selected point."));
  tools->add(tr("Add query"), tr("A click adds a query. Q adds one beside the selected point."));
  tools->add(tr("Delete"), tr("A click deletes a point, as a right click always does"));
  connect(tools, &Segmented::chosen, this,
          [this](int tool) { editor_.set_tool(static_cast<SandboxTool>(tool)); });
  QLabel* task = make_paragraph(
      tr("Drag any point, or the circle. The graph is built anew and the query runs again as you "
         "move. Can you make it miss a match?"),
      "muted");
  QLabel* keys = make_paragraph(
      tr("Keys: comma and full stop select a point, Alt+arrows move it, and Delete removes it. D "
         "and Q add one. < and > size the circle. Ctrl+click on a point asks about the edge to "
         "it."),
      "muted");
  auto* miss = new MissCard(board.state(), board.diagnosis());
  auto* edge = new EdgeQuestion(board.build(), [&board] { board.play_build(); });
  QLayout* page =
      make_column({tools, task, make_settings(), edge, miss, wide(kStretch), keys}, {.spacing = 8});
  setLayout(make_column({wide(make_scrolling(holder(page))), make_commands()}, {.spacing = 8}));
  add_keys();
}

void SandboxPanel::put_first(QWidget* modes) {
  static_cast<QBoxLayout*>(layout())->insertWidget(0, modes);
}

void SandboxPanel::activate() {
  board_.set_look({.edges = true, .ood_circles = true, .explaining = true, .whole = true});
  editor_.set_active(true);
  board_.state().set_config(config_);
}

void SandboxPanel::deactivate() {
  config_ = board_.state().config();
  editor_.set_active(false);
}

QLayout* SandboxPanel::make_settings() {
  AppState& state = board_.state();
  auto* method = new MethodBox(tr("Method"));
  auto* switches = new SwitchPanel;
  auto* threshold =
      named(new QDoubleSpinBox, tr("Threshold"), tr("The radius of the circle (< and >)"));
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
  auto* graph = new Segmented(tr("Graph"));
  for (const IndexKind kind : {IndexKind::kNsg, IndexKind::kHnsw})
    graph->add(to_qt(about(kind).title), to_qt(about(kind).help));
  connect(graph, &Segmented::chosen, this,
          [this](int kind) { editor_.set_index_kind(static_cast<IndexKind>(kind)); });
  grid->addWidget(make_label(tr("Graph"), "muted"), 2, 0);
  grid->addWidget(graph, 2, 1, Qt::AlignLeft);
  grid->setColumnStretch(1, 1);

  connect(method, &MethodBox::chosen, &state, &AppState::set_config);
  connect(switches, &SwitchPanel::changed, &state, &AppState::set_config);
  connect(threshold, &QDoubleSpinBox::valueChanged, &editor_, &SandboxEditor::set_threshold);
  connect(&state, &AppState::settings_changed, this, [&state, method, switches, threshold] {
    const QSignalBlocker quiet(threshold);
    method->set_config(state.config());
    switches->set_config(state.config());
    threshold->setValue(state.threshold());
  });
  return make_column({grid, new Disclosure(tr("Switches"), switches, false)});
}

void SandboxPanel::add_keys() {
  constexpr double kCircleStep = 1.08;
  const auto add = [this](const QString& text, const QKeySequence& key, auto act) {
    add_command(this, text, {}, key, act);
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

QLayout* SandboxPanel::make_commands() {
  QUndoStack& history = editor_.history();
  QAction* undo =
      add_command(this, tr("Undo"), "undo", Qt::CTRL | Qt::Key_Z, [&] { history.undo(); });
  QAction* redo = add_command(this, tr("Redo"), "redo", Qt::CTRL | Qt::SHIFT | Qt::Key_Z,
                              [&] { history.redo(); });
  QAction* reset = add_command(this, tr("Start afresh"), "trash", {}, [this] {
    replace_scene(starting_scene(), board_.state().config());
  });
  QAction* take = add_command(this, tr("Take the points of the open project"), "open", {},
                              &SandboxPanel::take_window_project);
  QPushButton* save_as =
      make_button(tr("Save as project…"), tr("Write the sandbox as a project file"));
  undo->setEnabled(false);
  redo->setEnabled(false);
  connect(&history, &QUndoStack::canUndoChanged, undo, &QAction::setEnabled);
  connect(&history, &QUndoStack::canRedoChanged, redo, &QAction::setEnabled);
  return make_row(
      {make_tool_button(undo), make_tool_button(redo), make_tool_button(reset),
       make_tool_button(take), kStretch, on_click(save_as, this, [this] { save(true); })},
      {.spacing = 2});
}

void SandboxPanel::replace_scene(const SandboxScene& scene, Method config) {
  file_.clear();  // or Save would write another scene over that one
  editor_.replace(scene);
  board_.state().set_config(config);
}

void SandboxPanel::take_window_project() {
  const AppState& open = window_state_;
  const auto scene = open.project() ? scene_of(open.workload(), open.threshold()) : std::nullopt;
  if (scene) return replace_scene(*scene, open.config());
  window_state_.notify(tr("To edit a project here, first open one with 2-D queries and data under "
                          "L2, and at most %1 points.")
                           .arg(SandboxScene::kMostPoints),
                       Severity::kWarning);
}

void SandboxPanel::save(bool ask_name) {
  const QString file = ask_name || file_.isEmpty()
                           ? ask_save_path(*this, tr("Save the sandbox"),
                                           file_.isEmpty() ? "sandbox.joinscope" : file_,
                                           {tr("JoinScope project (*.joinscope)")})
                           : file_;
  // Two saves at once could end in either order.
  if (file.isEmpty() || !window_state_.writes().wait(*this)) return;
  window_state_.writes().save(file, board_.state().document(),
                              [this, file](const Document& /*saved*/) { file_ = file; });
}

}  // namespace joinscope
