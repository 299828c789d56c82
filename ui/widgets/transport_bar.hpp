#pragma once

#include "ui/state/play_head.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

/// Buttons, keys and a timeline for a play head. The keys work while it is showing.
class TransportBar : public QWidget {
  Q_OBJECT

 public:
  explicit TransportBar(PlayHead& head, QWidget* parent = nullptr);

  [[nodiscard]] PlayHead& head() const { return head_; }

 signals:
  /// "Run to" found nothing to run to.
  void noticed(const QString& text);

 private:
  QToolButton* make_run_to_button();
  QToolButton* make_pace_button();
  void run_to_row();
  void show_position();

  PlayHead& head_;
  QAction* play_;
  QLabel* position_ = named(make_label({}, "muted"), tr("Step"));
};

}  // namespace joinscope
