#include "ui/audit/audit_page.hpp"

#include <QApplication>
#include <QClipboard>

#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QWidget* make_audit_figures(const Audit& audit, const JoinSpec& spec, const Metric& metric) {
  QBoxLayout* row = make_row({}, {.margins = {14, 8, 14, 8}});
  const auto add = [row](const QString& name, const QString& value, bool alarming = false) {
    QLabel* figure =
        named(make_label(value, alarming ? "alarm" : "figure"), tr("Audit: %1").arg(name));
    QLabel* title = make_paragraph(name, "muted");
    row->addLayout(make_column({figure, wide(aligned(title, Qt::AlignTop))}, {.spacing = 0}), 1);
  };
  add(tr("recall"), format_percent(audit.recall), audit.recall < spec.target_recall);
  add(tr("least %1 for the target").arg(to_qt(width_name(audit.config))),
      audit.least_width ? format_count(*audit.least_width) : tr("none"), !audit.least_width);
  add(spec.data_filter ? tr("under your filter") : tr("under a 10% filter"),
      format_percent(audit.filtered_recall));
  add(tr("unreachable"), audit.config.probes() ? "–" : format_count(audit.unreachable.size()),
      !audit.unreachable.empty());
  add(tr("not found by their own vector"),
      metric->is_true ? format_count(audit.self_misses.size()) : "–");
  add(tr("copies"), format_count(audit.copies));
  add(tr("deleted"), format_count(audit.deleted));
  return holder(row, "card");
}

}  // namespace

AuditPage::AuditPage(AppState& state)
    : StateView(state),
      verdict_(named(make_paragraph({}, "title"), tr("Audit verdict"))),
      method_(make_paragraph({}, "muted")),
      report_(holder(make_column({}, {.spacing = 8, .margins = {0, 6, 0, 0}}))) {
  QWidget* sheet = holder(
      make_column({verdict_, method_, report_, wide(kStretch)}, {.margins = {20, 16, 20, 16}}));
  sheet->setMaximumWidth(1000);
  QLayout* centred =
      make_row({wide(kStretch), wide(sheet, 100), wide(kStretch)}, {.margins = kPageMargins});
  setLayout(make_column({make_scrolling(holder(centred))}));
  audit_.show_errors_here();
  connect(&state, &AppState::project_changed, this, [this] { redraw(); });
}

void AuditPage::draw() {
  // An example's search is no reason to audit again.
  if (state_.on_detour()) return;
  JoinSpec spec = state_.spec();
  if (state_.workload().queries->rows() == 1)
    spec = spec.between({spec.sides.data, spec.sides.data});
  // Of the method, an audit takes only the ef or the nprobe.
  spec = spec.with(spec.config.probes() ? spec.config : Walk{.ef = spec.config.as_walk().ef});
  sides_ = spec.sides;
  const VectorSetPtr& rows = state_.workload().data;
  const std::tuple key(rows, state_.catalog().sets[sides_.queries].set, spec);
  const auto work = [project = *state_.project(), spec](const Progress& progress) {
    return audit(project, spec, progress);
  };
  const auto found = spec.is_nearest() ? ask(audit_, key, work) : audit_.peek(key);
  if (std::exchange(shown_data_, rows) != rows) clear_layout(*report_->layout());
  report_->setEnabled(found != nullptr);
  if (std::exchange(shown_, found) != found && found) show_audit(*found, spec);
  if (found) return;
  verdict_->setText(
      audit_.error().isEmpty()
          ? tr("Auditing the index…")
          : tr("%1\nCome back to this page to start again.").arg(capitalised(audit_.error())));
}

void AuditPage::show_audit(const Audit& audit, const JoinSpec& spec) {
  const QString findings = format_count(audit.findings.size(), tr("finding"), tr("findings"));
  verdict_->setText(audit.findings.empty() ? tr("Nothing is wrong with this index")
                                           : tr("%1, the worst first").arg(findings));
  const bool saved = spec.index.kind == IndexKind::kImported || audit.config.probes();
  const bool own_rows = spec.sides.queries == spec.sides.data;
  method_->setText(tr("%1 has %2. The recall of its top %3 was measured on %4 %5, at %6 %7.")
                       .arg(saved ? tr("The saved index") : tr("The graph that was built here"),
                            count_of_rows(audit.rows), QString::number(spec.asked().k()),
                            format_count(audit.queries),
                            own_rows ? tr("of its own rows") : tr("of your queries"),
                            to_qt(width_name(audit.config)), QString::number(audit.width)));
  QLayout& cards = *report_->layout();
  clear_layout(cards);
  cards.addWidget(make_audit_figures(audit, spec, state_.workload().metric));
  for (const AuditFinding& finding : audit.findings) cards.addWidget(make_card(audit, finding));
}

QWidget* AuditPage::make_card(const Audit& audit, const AuditFinding& finding) {
  const QString title = to_qt(finding.title);
  QPushButton* example =
      make_button(tr("Show an example"), tr("Open a search that shows it in Explore"));
  on_click(example, this,
           [this, finding, config = audit.config] { open_example(finding, config); });
  QBoxLayout* top =
      make_row({wide(make_label(title, "heading")), named(example, tr("Example: %1").arg(title))});
  if (finding.width) {
    const QString text = tr("Try %1 %2").arg(to_qt(width_name(audit.config))).arg(*finding.width);
    QPushButton* mend = make_button(text, tr("Search with it here, and audit again"), "primary");
    on_click(mend, this, [this, config = with_width(audit.config, *finding.width)] {
      state_.set_config(config);
    });
    top->addWidget(named(mend, tr("Mend: %1").arg(title)));
  }
  QBoxLayout* column = make_column({top, make_paragraph(to_qt(finding.sentence))},
                                   {.spacing = 3, .margins = {14, 8, 10, 10}});
  QWidget* card = holder(column, "card");
  if (finding.change.empty()) return card;
  QLabel* code =
      named(make_paragraph(to_qt(finding.change), "code"), tr("Line to change: %1").arg(title));
  code->setTextInteractionFlags(Qt::TextSelectableByMouse);
  QAction* copy = add_command(card, tr("Copy this line"), "copy", {},
                              [code] { QApplication::clipboard()->setText(code->text()); });
  column->addLayout(
      make_row({make_label(tr("In your code"), "muted"), wide(code), make_tool_button(copy)}));
  return card;
}

void AuditPage::open_example(const AuditFinding& finding, const Method& config) {
  state_.set_config(config);
  if (finding.by_own_vector) {
    const QString row = row_phrase(state_.workload(), {Side::kData, finding.example});
    return state_.paste_query(state_.workload().data->original().gather({&finding.example, 1}),
                              tr("the vector of %1").arg(row), finding.example);
  }
  state_.ask(state_.spec().between(sides_), tr("Took the rows as queries."));
  state_.show_workspace(Workspace::kExplore);
  state_.select_query(finding.example);
}

}  // namespace joinscope
