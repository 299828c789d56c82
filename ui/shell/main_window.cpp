#include "ui/shell/main_window.hpp"

#include <QApplication>
#include <QCloseEvent>
#include <QMenuBar>
#include <QMimeData>
#include <QPointer>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStackedWidget>
#include <algorithm>
#include <clocale>

#include "core/support/version.hpp"
#include "ui/analyse/analyse_page.hpp"
#include "ui/audit/audit_page.hpp"
#include "ui/compare/compare_page.hpp"
#include "ui/explore/explore_page.hpp"
#include "ui/learn/learn_page.hpp"
#include "ui/page/page_dialog.hpp"
#include "ui/render/chart_plot.hpp"
#include "ui/render/format.hpp"
#include "ui/render/map_view.hpp"
#include "ui/render/stage.hpp"
#include "ui/render/style_sheets.hpp"
#include "ui/render/theme.hpp"
#include "ui/results/results_page.hpp"
#include "ui/sets/sets_page.hpp"
#include "ui/shell/job_bar.hpp"
#include "ui/shell/notices.hpp"
#include "ui/shell/settings_bar.hpp"
#include "ui/shell/welcome_page.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

constexpr int kWelcomePage = kWorkspaceNames.size();

/// A plain stack measures the texts of all its pages whenever one of them changes.
class PageStack : public QStackedWidget {
 public:
  [[nodiscard]] QSize sizeHint() const override { return minimumSizeHint(); }
  [[nodiscard]] QSize minimumSizeHint() const override { return {0, 0}; }
  [[nodiscard]] bool hasHeightForWidth() const override { return false; }
};

/// Software OpenGL compiles its code for a grid and for bars when it first draws them.
void draw_a_first_chart() {
  const Chart chart{.series = {{.mark = Mark::kBars, .points = {{1, 1}, {2, 2}}}}};
  render_plot(chart, lay_out_chart(chart, {200, 200}, false, {}), 1);
}

QStringList dropped_paths(const QDropEvent& event) {
  QStringList paths;
  for (const QUrl& url : event.mimeData()->urls()) {
    if (url.isLocalFile()) paths << url.toLocalFile();
  }
  return paths;
}

}  // namespace

void prepare_application() {
  // QApplication has adopted the user's locale, and VTK writes numbers into its shaders.
  std::setlocale(LC_NUMERIC, "C");
  QApplication::setOrganizationName("joinscope");
  QApplication::setApplicationName("joinscope");
  QApplication::setApplicationDisplayName("JoinScope");
  QApplication::setDesktopFileName("joinscope");
  QApplication::setWindowIcon(QIcon(":/icons/joinscope.svg"));
  const bool dark_desktop = QApplication::palette().window().color().lightness() < 100;
  theme().set_dark(QSettings().value("dark", dark_desktop).toBool());
  if (!has_display()) return;
  open_stage();
  draw_a_first_chart();
}

MainWindow::MainWindow(AppState& state)
    : state_(state),
      files_(state, *this),
      slides_(state, *this),
      samples_(files_.make_samples_menu()),
      dark_(make_action(this, tr("&Dark theme"), "theme", Qt::CTRL | Qt::Key_D)),
      keys_(make_action(this, tr("&Keys"), "help", Qt::Key_F1)),
      settings_bar_(new SettingsBar(state)),
      notices_(new Notices(state, files_)),
      pages_(new PageStack),
      learn_(new LearnPage(state, files_)),
      job_bar_(new JobBar(state.jobs())) {
  auto* results = new ResultsPage(state);
  pages_->addWidget(results);
  pages_->addWidget(new ExplorePage(state));
  auto* compare = new ComparePage(state);
  files_.open_trace = [compare](const std::string& file) { compare->open_trace(file); };
  pages_->addWidget(compare);
  pages_->addWidget(new AnalysePage(state));
  pages_->addWidget(new SetsPage(state));
  pages_->addWidget(learn_);
  auto* audit = new AuditPage(state, files_);
  pages_->addWidget(audit);
  pages_->addWidget(new WelcomePage(state, *files_.open_action(), *samples_));

  QWidget* top_bar = make_top_bar();
  setCentralWidget(
      holder(make_column({top_bar, settings_bar_, notices_, wide(pages_)}, {.spacing = 0})));
  setStatusBar(job_bar_);
  QWidgetList parts{top_bar, settings_bar_, notices_, job_bar_};
  for (int page = 0; page < pages_->count(); ++page) parts << pages_->widget(page);
  style_in_parts(*this, parts);
  setAcceptDrops(true);
  // Large type on a small screen cramps the window; it must not push it off the screen.
  setMinimumSize(900, 540);

  for (QAction* action : results->exports()) files_.add_export(action);
  files_.add_export(audit->export_action());
  connect(results, &ResultsPage::topic_changed, this, &MainWindow::show_page);
  connect_notices();
  connect(&state, &AppState::workspace_changed, this, &MainWindow::show_page);
  connect(&state, &AppState::project_changed, this, &MainWindow::show_page);
  connect(&state, &AppState::title_changed, this, &MainWindow::show_title);
  connect(&state, &AppState::work_changed, this, &MainWindow::show_title);
  show_page();
  show_title();
  restore_layout();
  // Styling its controls takes a while, which is better spent before the window is showing.
  pages_->widget(static_cast<int>(state.workspace()))->ensurePolished();
}

MainWindow::~MainWindow() {
  // The workspaces may refer to the members, which would otherwise go first.
  delete takeCentralWidget();
}

QMenuBar* MainWindow::make_menus() {
  auto* bar = new QMenuBar;
  bar->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
  QMenu* file = bar->addMenu(tr("&File"));
  fill_edit_menu(*bar->addMenu(tr("&Edit")));
  QMenu* view = bar->addMenu(tr("&View"));
  QMenu* help = bar->addMenu(tr("&Help"));
  files_.fill_menu(*file);
  file->insertMenu(file->actions().value(1), samples_);
  view->addAction(dark_);
  view->addAction(slides_.present_action());
  files_.add_export(make_web_page_action(state_, *this, *learn_));
  files_.add_export(slides_.gif_action());
  file->addSeparator();
  QAction* quit = add_command(this, tr("&Quit"), {}, Qt::CTRL | Qt::Key_Q, &QWidget::close);
  file->addAction(quit);
  help->addAction(keys_);
  help->addAction(tr("&About JoinScope"), this, [this] {
    QMessageBox::about(this, tr("About JoinScope"),
                       tr("JoinScope %1\n\nSteps through approximate vector joins, and explains "
                          "what they miss.")
                           .arg(to_qt(version())));
  });

  connect(keys_, &QAction::triggered, this, [this] { make_keys_dialog(*this, *pages_)->show(); });
  dark_->setCheckable(true);
  dark_->setChecked(theme().dark());
  connect(&theme(), &Theme::changed, dark_, [this] { dark_->setChecked(theme().dark()); });
  connect(dark_, &QAction::triggered, this, [this](bool dark) {
    // The parts are restyled in turn, and are painted together.
    setUpdatesEnabled(false);
    theme().set_dark(dark, [window = QPointer(this)] {
      if (!window) return;
      window->setUpdatesEnabled(true);
      // Qt has dropped the request to paint that came meanwhile, and would send no other.
      window->repaint();
    });
    QSettings().setValue("dark", dark);
  });
  return bar;
}

void MainWindow::fill_edit_menu(QMenu& menu) {
  QAction* undo = make_action(this, tr("&Undo the last change"), "undo", Qt::CTRL | Qt::Key_Z);
  QAction* redo =
      make_action(this, tr("&Redo the change"), "redo", Qt::CTRL | Qt::SHIFT | Qt::Key_Z);
  menu.addActions({undo, redo});
  menu.setToolTipsVisible(true);
  const auto follow = [=, this] {
    for (const auto& [action, text] :
         {std::pair(undo, state_.undo_text()), {redo, state_.redo_text()}}) {
      // In Learn the keys are the sandbox's.
      action->setEnabled(!text.isEmpty() && state_.workspace() != Workspace::kLearn);
      action->setToolTip(plain_tooltip(text));
    }
  };
  connect(undo, &QAction::triggered, &state_, &AppState::undo);
  connect(redo, &QAction::triggered, &state_, &AppState::redo);
  connect(&state_, &AppState::work_changed, this, follow);
  connect(&state_, &AppState::workspace_changed, this, follow);
  follow();
}

QWidget* MainWindow::make_top_bar() {
  QFrame* bar = make_frame("bar");
  QToolButton* samples = make_shrinking_button(bar, samples_->menuAction());
  samples->setPopupMode(QToolButton::InstantPopup);
  QBoxLayout* workspaces = make_row({});
  for (std::size_t i = 0; i < kWorkspaceNames.size(); ++i)
    workspaces->addWidget(make_workspace_button(static_cast<Workspace>(i)));
  auto* title = new ElidedLabel("muted");
  title->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
  connect(&state_, &AppState::title_changed, title,
          [this, title] { title->setText(state_.title()); });
  bar->setLayout(make_row(
      {aligned(make_menus(), Qt::AlignVCenter), make_divider(),
       make_shrinking_button(bar, files_.open_action()), samples,
       make_shrinking_button(bar, files_.save_action()), make_divider(), gap(4), workspaces,
       wide(title), gap(6), notices_->counter(), make_tool_button(dark_), make_tool_button(keys_)},
      {.spacing = 4, .margins = {4, 3, 8, 4}}));
  return bar;
}

QWidget* MainWindow::make_workspace_button(Workspace workspace) {
  const auto index = static_cast<int>(workspace);
  const QString name = kWorkspaceNames.at(index);
  QAction* action = make_action(this, capitalised(name), name,
                                Qt::CTRL | static_cast<Qt::Key>(Qt::Key_1 + index));
  action->setCheckable(true);
  const auto show_current = [=, this] { action->setChecked(state_.workspace() == workspace); };
  connect(&state_, &AppState::workspace_changed, action, show_current);
  connect(action, &QAction::triggered, this, [=, this] {
    state_.show_workspace(workspace);
    show_current();
  });
  show_current();
  QToolButton* button = make_tool_button(action, Qt::ToolButtonTextBesideIcon);
  set_kind(button, "workspace");
  adapt_to_room(button, [button](QSize room) {
    button->setToolButtonStyle(room.width() < kNarrowRoom ? Qt::ToolButtonTextOnly
                                                          : Qt::ToolButtonTextBesideIcon);
  });
  return button;
}

void MainWindow::connect_notices() {
  connect(&state_, &AppState::noticed, this, [this](const QString& text, Severity severity) {
    if (severity == Severity::kInfo) job_bar_->tell(text);
  });
  connect(&state_.jobs(), &Jobs::failed, this,
          [this](const QString& message) { state_.notify(message, Severity::kError); });
}

void MainWindow::show_page() {
  // Lessons bring their own data and settings.
  const bool learning = state_.workspace() == Workspace::kLearn;
  const bool loaded = state_.project().has_value();
  const auto* results = static_cast<const ResultsPage*>(pages_->widget(0));
  const bool joins = state_.workspace() != Workspace::kResults || results->has_threshold();
  settings_bar_->setVisible(loaded && !learning && joins);
  pages_->setCurrentIndex(loaded || learning ? static_cast<int>(state_.workspace()) : kWelcomePage);
  const bool exploring = loaded && state_.workspace() == Workspace::kExplore;
  job_bar_->set_hint(exploring ? tr("Space plays the search, and the arrows step. Click a cross to "
                                    "see why a match was missed. F1 lists all keys.")
                               : QString());
  pages_->currentWidget()->setFocus();
}

void MainWindow::show_title() {
  // Qt reads "[*]" as the place of its own mark for unsaved work.
  const QString title = QString(state_.title()).replace("[*]", "[ *]");
  setWindowTitle(state_.unsaved() ? title + " •" : title);
}

void MainWindow::restore_layout() {
  const QSettings settings;
  if (!restoreGeometry(settings.value("geometry").toByteArray())) {
    resize(screen()->availableSize().boundedTo({1920, 1080}));
    // A window as high as the screen would leave no room for its title bar.
    if (height() == screen()->availableSize().height()) setWindowState(Qt::WindowMaximized);
  }
  for (QSplitter* splitter : findChildren<QSplitter*>()) {
    if (splitter->objectName().isEmpty()) continue;
    splitter->restoreState(settings.value("splitters/" + splitter->objectName()).toByteArray());
  }
}

void MainWindow::remember_layout() const {
  QSettings settings;
  settings.setValue("geometry", saveGeometry());
  for (const QSplitter* splitter : findChildren<QSplitter*>()) {
    if (splitter->objectName().isEmpty()) continue;
    settings.setValue("splitters/" + splitter->objectName(), splitter->saveState());
  }
}

bool MainWindow::is_complete() {
  if (!state_.jobs().idle() || !updatesEnabled()) return false;
  if (std::ranges::any_of(findChildren<MapView*>(), &MapView::gliding)) return false;
  QCoreApplication::sendPostedEvents();
  repaint();
  return state_.jobs().idle();
}

void MainWindow::when_complete(const std::function<void()>& action) {
  QTimer::singleShot(20, this, [this, action] {
    if (is_complete()) {
      action();
    } else {
      when_complete(action);
    }
  });
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(files_.confirm_discard());
  if (event->isAccepted()) remember_layout();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!dropped_paths(*event).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  event->acceptProposedAction();
  // Later, as a dialog opened from here would keep the source of the drag waiting.
  QTimer::singleShot(0, this, [this, paths = dropped_paths(*event)] { files_.open_paths(paths); });
}

}  // namespace joinscope
