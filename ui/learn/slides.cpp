#include "ui/learn/slides.hpp"

#include <QCoreApplication>
#include <QEvent>
#include <QScreen>
#include <algorithm>

#include "core/api/files.hpp"
#include "core/support/file_kinds.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/learn/blackboard.hpp"
#include "ui/learn/gif_film.hpp"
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
  if (shown_traversal() == nullptr) return state_.notify(nothing_to_film(), Severity::kWarning);
  const QString file = ask_save_path(window_, tr("Export the traversal"), "traversal.gif",
                                     {tr("Animated GIF (*.gif)")});
  if (!file.isEmpty()) export_gif(to_path(file));
}

void Slides::export_gif(const std::string& file) {
  // A lesson's diagrams and builds are no traversal, but its map has one.
  auto* board = window_.findChild<Blackboard*>();
  if (shown_traversal() == nullptr && board != nullptr && board->isVisible()) {
    board->show_view(BoardView::kMap);
    QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
  }
  const TraceView* view = shown_traversal();
  if (view == nullptr) return emit exported(nothing_to_film());
  const auto write = [this, file](const std::string& bytes) {
    check_extension(file, FileKind::kGif);
    Transaction files(state_.opened_files());
    write_file(file, bytes);
    files.land();
  };
  film_traversal(state_.jobs(), *view, window_, write, [this, file](const QString& failure) {
    state_.notify(failure.isEmpty() ? tr("Exported %1").arg(from_path(file)) : failure,
                  failure.isEmpty() ? Severity::kInfo : Severity::kError);
    emit exported(failure);
  });
}

}  // namespace joinscope
