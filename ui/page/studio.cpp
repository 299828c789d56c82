#include "ui/page/studio.hpp"

#include <QCoreApplication>
#include <algorithm>

#include "ui/render/map_view.hpp"

namespace joinscope {

Studio::Studio(const OpenRequest& blank, std::function<void()> pulse) : pulse_(std::move(pulse)) {
  jobs_.hurry();
  state_.set_blank_request(blank);
  since_breath_.start();
  QObject::connect(&jobs_, &Jobs::failed, &jobs_, [this](const QString& why) { failure_ = why; });
}

void Studio::adopt(std::unique_ptr<QWidget> workspace) {
  workspace_ = std::move(workspace);
  workspace_->setAttribute(Qt::WA_DontShowOnScreen);
  workspace_->setAttribute(Qt::WA_QuitOnClose, false);
  workspace_->setUpdatesEnabled(false);
  workspace_->resize(1600, 900);
  workspace_->show();
}

void Studio::settle() {
  QTimer waking;
  waking.start(20);
  const auto is_still = [this] {
    QCoreApplication::sendPostedEvents();
    return jobs_.idle() && !(workspace_ && std::ranges::any_of(workspace_->findChildren<MapView*>(),
                                                               &MapView::gliding));
  };
  while (failure_.isEmpty() && !is_still()) {
    QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    pulse_();
  }
  if (!failure_.isEmpty()) throw Error(std::exchange(failure_, {}).toStdString());
}

void Studio::breathe() {
  if (!since_breath_.hasExpired(50)) return;
  QCoreApplication::processEvents();
  pulse_();
  since_breath_.restart();
}

}  // namespace joinscope
