// What the Audit page and its web page say, so that both say the same.
#pragma once

#include <QStringList>
#include <memory>
#include <vector>

#include "core/api/repair.hpp"

namespace joinscope {

/// An audit, with what it was made of and what has followed it.
struct AuditReport {
  std::shared_ptr<const Audit> audit;
  QString title;
  /// The index's own rows asked.
  bool own_rows = false;
  bool filtered = false;
  /// Under the inner product a row need not be its own nearest.
  bool true_metric = true;
  /// Null until they are there.
  std::shared_ptr<const QuantisationStudy> quantisation;
  std::shared_ptr<const Repair> repair;
  QString repaired_file;
};

struct AuditFigure {
  QString name;
  QString value;
  QString tip;
  bool alarming = false;
};

/// The misses of one cause.
struct AuditLoss {
  const CauseCount* count = nullptr;
  QString title;
  /// Of all the misses.
  double share = 0;
  QString figure;
};

/// Its first row has the headings, and its first column the names.
using WordTable = std::vector<QStringList>;

/// The server searched, and its index was not read.
inline bool is_of_server(const Audit& audit) {
  return audit.rule == "pgvector";
}

QString audit_headline(const Audit& audit);
QString audit_method(const AuditReport& report);
/// Only those that apply to this kind of index.
std::vector<AuditFigure> audit_figures(const AuditReport& report);

QString curve_heading(const Audit& audit);
QString curve_finding(const Audit& audit);

std::vector<AuditLoss> audit_losses(const Audit& audit);
QString losses_note(const Audit& audit);

WordTable quantisation_table(const QuantisationStudy& study);
QString quantisation_note(const QuantisationStudy& study);

QString repair_headline(const Repair& repair);
QString repair_method(const Repair& repair, const QString& file);
WordTable repair_table(const Repair& repair);

}  // namespace joinscope
