#pragma once

#include <functional>
#include <vector>

#include "ui/state/app_state.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

/// The one line that all notices share. It shows the first, opens to show all of them in full, and
/// collapses into a button that counts them.
class NoticeLine : public QFrame {
 public:
  /// What a button beside the message says, and does.
  struct Offer {
    QString title;
    std::function<void()> act;
  };
  struct Message {
    /// The accessible name of its text.
    QString name;
    QString text;
    Severity severity = Severity::kWarning;
    Offer offer;
    /// Unset for one that stays as long as its cause.
    std::function<void()> dismiss;
    /// Greyed while it is not known to hold.
    bool current = true;
  };

  NoticeLine();

  /// The most pressing first. Without any it hides.
  void set_messages(std::vector<Message> messages);
  void set_collapsed(bool collapsed);
  /// Stands for the line while that is collapsed. The caller gives it a place.
  [[nodiscard]] QToolButton* counter() const { return counter_; }

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  QWidget* make_message_row(std::size_t place);
  void show_rows();
  void show_controls();
  void show_more();

  std::vector<Message> messages_;
  bool collapsed_ = false;
  bool in_full_ = false;
  QBoxLayout* rows_;
  QPushButton* more_;
  QToolButton* counter_ = new QToolButton;
};

}  // namespace joinscope
