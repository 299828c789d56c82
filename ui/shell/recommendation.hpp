#pragma once

#include <QObject>

#include "ui/state/app_state.hpp"

class QAction;

namespace joinscope {

/// The planner behind `auto` as an action, and the warning that suggests it.
class Recommendation : public QObject {
  Q_OBJECT

 public:
  Recommendation(AppState& state, QWidget& window);

  [[nodiscard]] QAction* action() const { return action_; }

 signals:
  /// Why the planner chose what it did, or that most queries are out of distribution. Empty text
  /// takes back what was said before.
  void advised(const QString& text, joinscope::Severity severity);

 private:
  void plan();
  void check_distribution();

  AppState& state_;
  QAction* action_;

  /// The warning is given once for a project.
  bool checked_ = false;
  /// Set while the planner's reason is showing.
  std::optional<std::pair<JoinConfig, double>> planned_;
  Job plan_job_;
  Job check_job_;
};

}  // namespace joinscope
