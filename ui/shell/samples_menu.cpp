#include "ui/shell/samples_menu.hpp"

#include "core/api/project.hpp"
#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"

namespace joinscope {

QMenu* make_samples_menu(AppState& state, FileController& files, QWidget* parent) {
  auto* menu = new QMenu(QObject::tr("Samples"), parent);
  menu->setIcon(icon("samples"));
  menu->setToolTipsVisible(true);
  for (const Sample& sample : samples()) {
    // One that is not installed stays enabled: opening it says which package it needs.
    QAction* action = menu->addAction(to_qt(sample.title), menu, [&state, &files, &sample] {
      if (!files.confirm_discard()) return;
      OpenRequest request = state.blank_request();
      request.sample = sample.name;
      state.load(QObject::tr("Opening %1").arg(to_qt(sample.title)),
                 [request](const Progress& progress) { return open_project(request, progress); });
    });
    action->setToolTip(to_qt(sample.description));
  }
  return menu;
}

}  // namespace joinscope
