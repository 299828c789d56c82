#include "ui/widgets/graph_chooser.hpp"

#include <QToolButton>

#include "ui/render/format.hpp"

namespace joinscope {

GraphChooser::GraphChooser(const QString& name) : Segmented(name) {
  for (const IndexKind kind : index_kinds()) {
    QToolButton* button = add(to_qt(about(kind).title), to_qt(about(kind).help));
    if (about(kind).builder == nullptr) button->hide();
  }
}

GraphChooser::GraphChooser(AppState& state) : GraphChooser(tr("Graph")) {
  connect(this, &Segmented::chosen, &state,
          [&state](int kind) { state.set_index_kind(static_cast<IndexKind>(kind)); });
  connect(&state, &AppState::work_changed, this, [this, &state] {
    if (state.project()) show_kind(*state.project(), state.spec().with({}));
  });
}

void GraphChooser::show_kind(const Project& project, const JoinSpec& spec) {
  if (parentWidget() != nullptr) setVisible(spec.config.walks());
  JoinSpec asking = spec;
  for (const IndexKind kind : index_kinds()) {
    asking.index.kind = kind;
    button(static_cast<int>(kind))->setVisible(project.index_kind(asking) == kind);
  }
  set_current(static_cast<int>(project.index_kind(spec)));
}

}  // namespace joinscope
