#pragma once

#include <QWidget>
#include <optional>

#include "ui/state/app_state.hpp"

class QLabel;
class QVBoxLayout;

namespace joinscope {

/// One look at the data's index: what is wrong, the worst first, and what to set. It works only
/// while it is seen.
class AuditPage : public QWidget {
 public:
  explicit AuditPage(AppState& state);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void follow();
  void show_audit(const Audit& audit);
  QWidget* make_figures(const Audit& audit) const;
  QWidget* make_card(const Audit& audit, const AuditFinding& finding);
  void open_example(const AuditFinding& finding, const Method& config);

  AppState& state_;
  QLabel* verdict_;
  QLabel* method_;
  QVBoxLayout* column_;
  QWidget* report_ = nullptr;
  /// The user's own sides, which an example's query stands in for.
  std::optional<SetPair> sides_;
  /// What the report is about, or the job.
  std::optional<JoinSpec> audited_;
  VectorSetPtr audited_data_;
  Job job_;
};

}  // namespace joinscope
