#pragma once

#include <QDialog>
#include <QObject>
#include <QPointer>
#include <QStackedWidget>

namespace joinscope {

/// Space and the arrows drive the play head, except on a control that was reached with Tab: that
/// keeps the keys with which it is worked.
class KeyArbiter : public QObject {
 public:
  KeyArbiter();

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  QPointer<QObject> tabbed_to_;
};

/// Lists the key of every action under `window`, by the workspace in `pages` that it belongs to.
QDialog* make_keys_dialog(QWidget& window, const QStackedWidget& pages);

}  // namespace joinscope
