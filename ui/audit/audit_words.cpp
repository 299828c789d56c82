#include "ui/audit/audit_words.hpp"

#include <functional>

#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QString setting_text(std::string_view name, std::size_t width) {
  return QString("%1 %2").arg(to_qt(name), format_count(width));
}

QString audited_setting(const Audit& audit, std::size_t width) {
  return setting_text(width_name(audit.config), width);
}

}  // namespace

QString audit_headline(const Audit& audit) {
  if (audit.all_clear()) return tr("Nothing is wrong with this index");
  if (!audit.not_replayed.empty())
    return tr("A part of this index is not replayed, so its recall is not known");
  if (audit.verdict == TargetVerdict::kUnknown)
    return tr("Without the original vectors, the true recall is not known");
  const QString target = format_percent(audit.target);
  if (audit.verdict == TargetVerdict::kMissed) {
    return (audit.truth == TruthSource::kDecoded
                ? tr("Even by its own codes this index finds only %1, under the target of %2")
                : tr("This index finds %1 of the true neighbours, under the target of %2"))
        .arg(format_percent(audit.recall), target);
  }
  return tr("The target of %1 is met, with %2")
      .arg(target, format_count(audit.findings.size(), tr("finding"), tr("findings")));
}

QString audit_method(const AuditReport& report) {
  const Audit& audit = *report.audit;
  QString text =
      tr("%1 has %2. Its top %3 was measured on %4 %5")
          .arg(audit.index.empty() ? tr("The graph that was built here")
                                   : tr("The saved index, %1,").arg(to_qt(audit.index)),
               count_of_rows(audit.rows), format_count(audit.k), format_count(audit.queries),
               report.own_rows ? tr("of its own rows") : tr("of your queries"));
  if (audit.width > 0) text += tr(" at %1").arg(audited_setting(audit, audit.width));
  if (is_of_server(audit)) text += tr(", by the server itself");
  if (audit.truth == TruthSource::kOriginals) text += tr(", against the original vectors");
  if (audit.truth == TruthSource::kDecoded) text += tr(", against what its codes decode to");
  return text + '.';
}

std::vector<AuditFigure> audit_figures(const AuditReport& report) {
  const Audit& audit = *report.audit;
  std::vector<AuditFigure> figures{
      {!audit.not_replayed.empty()            ? tr("recall of the replay")
       : audit.truth == TruthSource::kDecoded ? tr("recall by the codes")
                                              : tr("recall"),
       format_percent(audit.recall), tr("The share of the true neighbours that the search finds"),
       audit.recall < audit.target},
      {report.filtered ? tr("under your filter") : tr("under a 10% filter"),
       format_percent(audit.filtered_recall),
       tr("The recall when only some of the rows may be returned"),
       report.filtered && audit.filtered_recall < audit.target}};
  if (is_of_server(audit)) return figures;
  if (audit.config.walks()) {
    figures.push_back({tr("rows that no path reaches"), format_count(audit.unreachable.size()),
                       tr("No search from the graph's entry can return them"),
                       !audit.unreachable.empty()});
  }
  if (report.true_metric && audit.width > 0) {
    figures.push_back({tr("not found by their own vector"), format_count(audit.self_misses.size()),
                       tr("A search for the row's own vector returns neither it nor a copy")});
  }
  figures.push_back(
      {tr("copies"), format_count(audit.copies), tr("Rows that repeat an earlier one")});
  figures.push_back({tr("deleted"), format_count(audit.deleted),
                     tr("Rows that are marked as deleted, and still in the file")});
  return figures;
}

QString curve_heading(const Audit& audit) {
  return tr("Recall against %1").arg(to_qt(width_name(audit.config)));
}

QString curve_finding(const Audit& audit) {
  if (!audit.not_replayed.empty())
    return tr("This is the replay's curve. The library's may differ.");
  if (audit.truth == TruthSource::kDecoded)
    return tr("This leaves out what the codes lose, so it promises no target.");
  const QString target = format_percent(audit.target);
  if (!audit.least_width) {
    const QString name = to_qt(width_name(audit.config));
    if (audit.ceiling && *audit.ceiling < audit.target) {
      return tr("No %1 reaches %2: the codes allow at most %3.")
          .arg(name, target, format_percent(*audit.ceiling));
    }
    const std::size_t widest = audit.curve.empty() ? audit.width : audit.curve.back().width;
    return tr("No %1 up to %2 is sure to reach %3.").arg(name, format_count(widest), target);
  }
  const QString least =
      tr("The least that reaches %1 is %2").arg(target, audited_setting(audit, *audit.least_width));
  const auto now = std::ranges::find(audit.curve, audit.width, &RecallPoint::width);
  const auto then = std::ranges::find(audit.curve, *audit.least_width, &RecallPoint::width);
  if (now == then || now == audit.curve.end() || then == audit.curve.end() || is_of_server(audit))
    return least + '.';
  return tr("%1, with %2 distances a query in place of %3.")
      .arg(least, format_count(then->distances), format_count(now->distances));
}

std::vector<AuditLoss> audit_losses(const Audit& audit) {
  double missed = 0;
  for (const CauseCount& count : audit.misses) missed += static_cast<double>(count.pairs);
  std::vector<AuditLoss> losses;
  for (const CauseCount& count : audit.misses) {
    const double share = static_cast<double>(count.pairs) / missed;
    losses.push_back({&count, to_qt(title_of(count.cause)), share,
                      tr("%1 · %2 of %3")
                          .arg(format_value(share, Unit::kShare, 2),
                               format_count(count.pairs, tr("miss"), tr("misses")),
                               count_of_queries(count.queries.size()))});
  }
  return losses;
}

QString losses_note(const Audit& audit) {
  QString note = tr("The misses of %1, by cause.").arg(count_of_queries(audit.explained));
  if (audit.lost_to_codes > 0) {
    note += tr(" Of all true neighbours, the codes lose %1, and the search %2.")
                .arg(format_percent(audit.lost_to_codes), format_percent(audit.lost_to_search));
  }
  return note;
}

WordTable quantisation_table(const QuantisationStudy& study) {
  WordTable table{{tr("Stored as"), tr("In FAISS"), tr("Bytes a row"), tr("Recall"),
                   tr("Re-ranking %1 × k").arg(QuantisationStudy::kFactor), tr("For the target")}};
  for (const QuantisationCost& cost : study.costs) {
    table.push_back({to_qt(cost.title), to_qt(cost.factory), format_count(cost.bytes_per_row),
                     format_percent(cost.recall), format_percent(cost.reranked),
                     !cost.least_factor ? tr("over %1 × k").arg(QuantisationStudy::kMostFactor)
                     : *cost.least_factor == 1 ? tr("as it is")
                                               : tr("re-rank %1 × k").arg(*cost.least_factor)});
  }
  return table;
}

QString quantisation_note(const QuantisationStudy& study) {
  return tr("A scan of the codes of %1, for %2. As floats, a row takes %3 bytes. Re-ranking orders "
            "so many candidates again by their real vectors.")
      .arg(count_of_rows(study.rows), count_of_queries(study.queries),
           format_count(study.bytes_per_row));
}

QString repair_headline(const Repair& repair) {
  const auto at = [&](const IndexFigures& figures) {
    return figures.width == 0 ? format_percent(figures.recall)
                              : tr("%1 at %2")
                                    .arg(format_percent(figures.recall),
                                         setting_text(repair.width_name, figures.width));
  };
  if (!repair.before)
    return tr("The new index finds %1").arg(at(repair.tuned.value_or(repair.after)));
  return tr("On held-out queries the repaired index finds %1, and the old one %2")
      .arg(at(repair.after), repair.before->width == repair.after.width
                                 ? format_percent(repair.before->recall)
                                 : at(*repair.before));
}

QString repair_method(const Repair& repair, const QString& file) {
  QString text = tr("Wrote %1. Its top %2 was measured on %3 %4")
                     .arg(file, format_count(repair.k), format_count(repair.held_out),
                          repair.own_rows ? tr("of its own rows") : tr("of your queries"));
  if (repair.learned_from > 0) text += tr(" that the repair did not learn from");
  if (repair.truth == TruthSource::kDecoded) text += tr(", against what its codes decode to");
  text += tr(". Times are those of the replay here, on one thread.");
  if (repair.verdict == TargetVerdict::kMissed)
    text += tr(" It still misses the target of %1.").arg(format_percent(repair.target));
  return text;
}

WordTable repair_table(const Repair& repair) {
  WordTable table{{QString()}};
  std::vector<const IndexFigures*> columns;
  const auto add_column = [&](const QString& title, const IndexFigures& figures) {
    table.front() << title;
    columns.push_back(&figures);
  };
  if (repair.before) add_column(tr("Before"), *repair.before);
  add_column(repair.before ? tr("After") : tr("New"), repair.after);
  if (repair.tuned) add_column(tr("For the target"), *repair.tuned);
  const auto add = [&](const QString& name,
                       const std::function<QString(const IndexFigures&)>& cell) {
    QStringList& row = table.emplace_back(name);
    for (const IndexFigures* figures : columns) row << cell(*figures);
  };
  const auto add_count = [&](const QString& name, std::size_t IndexFigures::*count) {
    if (std::ranges::any_of(columns, [=](const IndexFigures* one) { return one->*count > 0; }))
      add(name, [=](const IndexFigures& one) { return format_count(one.*count); });
  };
  add(tr("Index"), [](const IndexFigures& one) { return to_qt(one.index); });
  add_count(to_qt(repair.width_name), &IndexFigures::width);
  add(tr("Recall"), [](const IndexFigures& one) { return format_percent(one.recall); });
  add_count(tr("Misses"), &IndexFigures::misses);
  add_count(tr("Rows that no path reaches"), &IndexFigures::unreachable);
  add_count(tr("Deleted rows"), &IndexFigures::deleted);
  add(tr("Distances a query"), [](const IndexFigures& one) { return format_count(one.distances); });
  add(tr("Time a query"), [](const IndexFigures& one) {
    return format_value(one.microseconds / 1e6, Unit::kSeconds, 2);
  });
  add(tr("Size"), [](const IndexFigures& one) { return format_bytes(one.bytes); });
  return table;
}

}  // namespace joinscope
