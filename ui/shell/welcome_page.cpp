#include "ui/shell/welcome_page.hpp"

#include <QGridLayout>

#include "ui/render/format.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

QWidget* make_sample_list(const QMenu& samples) {
  QFrame* card = make_frame("card");
  auto* grid = new QGridLayout(card);
  grid->setContentsMargins(14, 12, 14, 12);
  grid->setHorizontalSpacing(16);
  grid->setVerticalSpacing(8);
  grid->setColumnStretch(1, 1);
  int row = 0;
  for (QAction* sample : samples.actions()) {
    QPushButton* button =
        on_click(make_button(sample->text(), sample->toolTip(), "link"), sample, &QAction::trigger);
    grid->addWidget(button, row, 0);
    grid->addWidget(make_paragraph(sample->toolTip(), "muted"), row++, 1);
  }
  return card;
}

}  // namespace

WelcomePage::WelcomePage(AppState& state, QAction& open, const QMenu& samples) {
  QLabel* logo = make_label();
  logo->setPixmap(QIcon(":/icons/joinscope.svg").pixmap(56));
  QLabel* title = make_label({}, "title");
  QPushButton* open_files = on_click(make_button(tr("Open vectors…"), open.toolTip(), "primary"),
                                     &open, &QAction::trigger);
  QPushButton* learn =
      on_click(make_button(tr("Take a lesson"), tr("New to vector joins? Start here.")), this,
               [&state] { state.show_workspace(Workspace::kLearn); });
  const auto show_title = [&state, title] {
    const QString workspace = kWorkspaceNames.at(static_cast<std::size_t>(state.workspace()));
    if (state.loading()) {
      title->setText(tr("Opening…"));
    } else if (state.workspace() == Workspace::kExplore) {
      title->setText(tr("See how a vector join finds its pairs"));
    } else {
      title->setText(tr("%1 needs some vectors first").arg(capitalised(workspace)));
    }
  };
  connect(&state.jobs(), &Jobs::changed, this, show_title);
  connect(&state, &AppState::workspace_changed, this, show_title);
  show_title();

  auto* content = new QWidget;
  content->setFixedWidth(640);
  content->setLayout(make_column(
      {wide(kStretch, 2), logo, title,
       make_paragraph(tr("A join finds, for each query, all data rows that lie nearer than a "
                         "threshold. Fast joins "
                         "walk a graph, and can miss some: here you watch the walk, and see why.")),
       make_paragraph(tr(
           "Open a file of vectors, a saved index or a project, or drop it on this window. One set "
           "gives its duplicates; two give the queries that have a match in the data.")),
       make_row({open_files, learn, kStretch}, {.spacing = 8}), gap(10),
       make_label(tr("Or start with a sample"), "heading"), make_sample_list(samples),
       wide(kStretch, 3)},
      {.spacing = 12, .margins = kPageMargins}));
  (new QHBoxLayout(this))->addWidget(content);
}

}  // namespace joinscope
