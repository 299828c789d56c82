#pragma once

#include <QFrame>

#include "ui/state/app_state.hpp"

class QLabel;

namespace joinscope {

/// A line across the window that stays until it is dismissed or its cause is gone.
class Banner : public QFrame {
  Q_OBJECT

 public:
  /// Its one button does `action`, or else closes it.
  explicit Banner(const QString& name, const QString& action = {});

  /// Empty text hides it.
  void tell(const QString& text, Severity severity = Severity::kWarning);

 signals:
  void acted();

 private:
  QLabel* text_;
};

}  // namespace joinscope
