#pragma once

#include <QBoxLayout>
#include <QLabel>

#include "core/api/indexes.hpp"
#include "ui/widgets/state_view.hpp"

namespace joinscope {

/// One look at the data's index: what is wrong, the worst first, and what to set.
class AuditPage : public StateView {
 public:
  explicit AuditPage(AppState& state);

 private:
  void draw() override;
  void show_audit(const Audit& audit, const JoinSpec& spec);
  QWidget* make_card(const Audit& audit, const AuditFinding& finding);
  void open_example(const AuditFinding& finding, const Method& config);

  QLabel* verdict_;
  QLabel* method_;
  QWidget* report_;
  /// Those that are audited.
  SetPair sides_;
  Derived<Audit> audit_ = derived<Audit>(tr("Auditing the index"));
  /// What the report shows, and the data that it is about.
  std::shared_ptr<const Audit> shown_;
  VectorSetPtr shown_data_;
};

}  // namespace joinscope
