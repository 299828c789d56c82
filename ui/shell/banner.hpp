#pragma once

#include "ui/state/app_state.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

/// A line across the window that stays until it is dismissed or its cause is gone.
class Banner : public QFrame {
 public:
  /// What a button beside the message says, and does.
  struct Offer {
    QString title;
    std::function<void()> act;
  };

  Banner(const QString& name, bool can_be_dismissed);

  /// Empty text hides it.
  void tell(const QString& message, Severity severity = Severity::kWarning, Offer offer = {});
  /// Core's errors advise flags. In their place the banner will offer this action.
  void replace_flags_with(QAction* action) { for_flags_ = action; }

 private:
  QLabel* text_;
  QPushButton* button_ = make_button({}, {});
  Offer offer_;
  QAction* for_flags_ = nullptr;
};

}  // namespace joinscope
