#pragma once

#include <QFrame>
#include <QToolButton>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// The method and the threshold, beside what they give.
class SettingsBar : public QFrame {
 public:
  SettingsBar(AppState& state, QAction* recommend);

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  QToolButton* recommend_;
};

}  // namespace joinscope
