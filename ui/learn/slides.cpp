#include "ui/learn/slides.hpp"

#include <QEvent>
#include <QProgressDialog>
#include <QScreen>
#include <algorithm>

#include "ui/files/file_dialogs.hpp"
#include "ui/learn/gif_export.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

/// The least that the workspaces need at the usual size of type.
constexpr QSizeF kRoomNeeded(1060, 600);

QString nothing_to_film() {
  return QObject::tr("There is no traversal to film: show one in Explore, Compare or Learn.");
}

}  // namespace

Slides::Slides(AppState& state, QWidget& window)
    : state_(state),
      window_(window),
      present_(make_action(&window, tr("&Presentation mode"), {}, Qt::Key_F11)),
      gif_(make_action(&window, tr("Export the traversal as a &GIF…"), {}, Qt::CTRL | Qt::Key_G)) {
  present_->setCheckable(true);
  connect(present_, &QAction::triggered, this, &Slides::set_presenting);
  connect(gif_, &QAction::triggered, this, &Slides::ask_for_gif);
  window.installEventFilter(this);
}

void Slides::set_presenting(bool presenting) {
  const QSizeF screen = window_.screen()->size();
  const double room =
      std::min(screen.width() / kRoomNeeded.width(), screen.height() / kRoomNeeded.height());
  present_->setChecked(presenting);
  window_.setWindowState(window_.windowState().setFlag(Qt::WindowFullScreen, presenting));
  theme().set_type_scale(presenting ? std::clamp(room, 1.15, 2.5) : 1);
  if (presenting) state_.notify(tr("F11 ends the presentation."));
}

bool Slides::eventFilter(QObject* /*watched*/, QEvent* event) {
  // The window is about to remember its geometry, and should not come back as a full screen.
  if (event->type() == QEvent::Close && present_->isChecked()) set_presenting(false);
  return false;
}

const TraceView* Slides::shown_traversal() const {
  for (const MapView* map : window_.findChildren<MapView*>()) {
    const auto* view = dynamic_cast<const TraceView*>(map);
    if (view != nullptr && view->isVisible() && view->run()) return view;
  }
  return nullptr;
}

void Slides::ask_for_gif() {
  if (shown_traversal() == nullptr) {
    state_.notify(nothing_to_film(), Severity::kWarning);
    return;
  }
  const QString file = ask_save_path(window_, tr("Export the traversal"), "traversal.gif",
                                     {tr("Animated GIF (*.gif)")});
  if (!file.isEmpty()) export_gif(to_path(file));
}

void Slides::export_gif(const std::string& file) {
  const TraceView* view = shown_traversal();
  if (view == nullptr) {
    emit exported(nothing_to_film());
    return;
  }
  // The export belongs to the dialog, so that Cancel ends both.
  auto* dialog = new QProgressDialog(tr("Drawing the frames…"), tr("Cancel"), 0, 100, &window_);
  auto* film = new GifExport(state_.jobs(), *view, file);
  film->setParent(dialog);
  dialog->setWindowTitle(tr("Export as a GIF"));
  dialog->setMinimumDuration(500);
  connect(dialog, &QProgressDialog::canceled, dialog, &QObject::deleteLater);
  connect(film, &GifExport::progressed, dialog, &QProgressDialog::setValue);
  connect(film, &GifExport::finished, this, [this, dialog, file](const QString& failure) {
    dialog->deleteLater();
    state_.notify(failure.isEmpty() ? tr("Exported %1").arg(from_path(file)) : failure,
                  failure.isEmpty() ? Severity::kInfo : Severity::kError);
    emit exported(failure);
  });
}

}  // namespace joinscope
