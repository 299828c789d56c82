// The parts of the Audit page.
#pragma once

#include <QWidget>
#include <functional>

#include "ui/audit/audit_words.hpp"

namespace joinscope {

/// What the buttons of the cards do. A button whose action is unset is left out.
struct AuditActions {
  std::function<void(std::size_t width)> try_width;
  std::function<void(const AuditFinding&)> show_example;
  std::function<void(const CauseCount&)> show_cause;
  std::function<void()> give_originals;
  std::function<void()> repair;
  std::function<void()> open_repaired;
};

QWidget* make_curve_card(const Audit& audit, const AuditActions& actions);
QWidget* make_figures_card(const AuditReport& report);
QWidget* make_losses_card(const Audit& audit, const AuditActions& actions);
QWidget* make_finding_card(const Audit& audit, const AuditFinding& finding,
                           const AuditActions& actions);
QWidget* make_quantisation_card(const QuantisationStudy& study);
QWidget* make_repair_card(const AuditReport& report, const AuditActions& actions);

}  // namespace joinscope
