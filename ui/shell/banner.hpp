#pragma once

#include <QFrame>

#include "ui/state/app_state.hpp"

class QLabel;
class QPushButton;

namespace joinscope {

/// A line across the window that stays until it is dismissed or its cause is gone.
class Banner : public QFrame {
  Q_OBJECT

 public:
  /// Its one button does `action`, or else closes it.
  explicit Banner(const QString& name, const QString& action = {});

  /// Empty text hides it.
  void tell(const QString& message, Severity severity = Severity::kWarning);

  /// Core advises flags. In their place the banner will show a button for this action.
  void replace_flags_with(QAction* action);

 signals:
  void acted();

 private:
  QLabel* text_;
  QPushButton* remedy_ = nullptr;
};

}  // namespace joinscope
