#include "ui/audit/audit_page.hpp"

#include <QAction>
#include <QApplication>
#include <QClipboard>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {

AuditPage::AuditPage(AppState& state)
    : state_(state),
      verdict_(make_paragraph({}, "title")),
      method_(make_paragraph({}, "muted")),
      job_(state.jobs(), tr("Auditing the index")) {
  verdict_->setAccessibleName(tr("Audit verdict"));
  auto* sheet = new QWidget;
  sheet->setMaximumWidth(1000);
  column_ = new QVBoxLayout(sheet);
  column_->setContentsMargins(20, 16, 20, 16);
  column_->addWidget(verdict_);
  column_->addWidget(method_);
  column_->addStretch();
  auto* centred = new QWidget;
  auto* row = new QHBoxLayout(centred);
  row->addStretch(1);
  row->addWidget(sheet, 100);
  row->addStretch(1);
  auto* page = new QVBoxLayout(this);
  page->setContentsMargins(0, 0, 0, 0);
  page->addWidget(make_scrolling(centred));

  job_.on_failed = [this](const QString& why) { verdict_->setText(capitalised(why)); };
  job_.on_cancelled = [this] {
    audited_.reset();
    verdict_->setText(tr("Cancelled. Come back to this page to start again."));
  };
  connect(&state, &AppState::project_changed, this, [this](bool fresh) {
    if (fresh) sides_.reset();
    follow();
  });
  connect(&state, &AppState::settings_changed, this, &AuditPage::follow);
}

void AuditPage::showEvent(QShowEvent* /*event*/) {
  follow();
}

void AuditPage::follow() {
  if (!state_.project()) return;
  JoinSpec spec = state_.spec();
  const bool gone =
      !sides_ || sides_->data != spec.sides.data || sides_->queries >= state_.catalog().sets.size();
  if (state_.workload().queries->rows() > 1) {
    sides_ = spec.sides;
  } else if (gone) {
    sides_ = {spec.sides.data, spec.sides.data};
  }
  // Of the method, an audit takes only the ef or the nprobe.
  spec = spec.between(*sides_).with(spec.config.probes() ? spec.config
                                                         : Walk{.ef = spec.config.as_walk().ef});
  if (spec == audited_ && audited_data_ == state_.workload().data) return;
  job_.cancel();
  audited_.reset();
  if (!isVisible() || !spec.is_nearest()) return;
  if (audited_data_ != state_.workload().data) delete std::exchange(report_, nullptr);
  if (report_ != nullptr) report_->setEnabled(false);
  audited_ = spec;
  audited_data_ = state_.workload().data;
  verdict_->setText(tr("Auditing the index…"));
  job_.start([project = *state_.project(),
              spec](const Progress& progress) { return audit(project, spec, progress); },
             [this](const Audit& found) { show_audit(found); });
}

void AuditPage::show_audit(const Audit& audit) {
  const auto findings = static_cast<double>(audit.findings.size());
  verdict_->setText(
      findings == 0 ? tr("Nothing is wrong with this index")
                    : tr("%1, the worst first").arg(format_count(findings, "finding", "findings")));
  const bool own_rows = audited_->sides.queries == audited_->sides.data;
  method_->setText(tr("%1 has %2. The recall of its top %3 was measured on %4%5, at %6 %7.")
                       .arg(audited_->index.kind == IndexKind::kImported || audit.config.probes()
                                ? tr("The saved index")
                                : tr("The graph that was built here"),
                            format_count(static_cast<double>(audit.rows), "row", "rows"))
                       .arg(audited_->asked().k())
                       .arg(format_count(static_cast<double>(audit.queries)),
                            own_rows ? tr(" of its own rows") : tr(" of your queries"),
                            to_qt(width_name(audit.config)))
                       .arg(audit.width));
  if (report_ != nullptr) {
    report_->hide();
    report_->deleteLater();
  }
  report_ = new QWidget;
  auto* cards = new QVBoxLayout(report_);
  cards->setContentsMargins(0, 6, 0, 0);
  cards->setSpacing(8);
  cards->addWidget(make_figures(audit));
  for (const AuditFinding& finding : audit.findings) cards->addWidget(make_card(audit, finding));
  column_->insertWidget(2, report_);
}

QWidget* AuditPage::make_figures(const Audit& audit) const {
  QFrame* strip = make_frame("card");
  auto* row = new QHBoxLayout(strip);
  row->setContentsMargins(14, 8, 14, 8);
  const auto add = [&](const QString& name, const QString& value, bool alarming = false) {
    QLabel* figure = make_label(value, alarming ? "alarm" : "figure");
    figure->setAccessibleName(tr("Audit: %1").arg(name));
    auto* column = new QVBoxLayout;
    column->setSpacing(0);
    column->addWidget(figure);
    column->addWidget(make_paragraph(name, "muted"), 1, Qt::AlignTop);
    row->addLayout(column, 1);
  };
  const auto count = [](std::size_t rows) { return format_count(static_cast<double>(rows)); };
  add(tr("recall"), format_percent(audit.recall), audit.recall < audited_->target_recall);
  add(tr("least %1 for the target").arg(to_qt(width_name(audit.config))),
      audit.least_width ? count(*audit.least_width) : tr("none"), !audit.least_width);
  add(audited_->data_filter ? tr("under your filter") : tr("under a 10% filter"),
      format_percent(audit.filtered_recall));
  add(tr("unreachable"), audit.config.probes() ? "–" : count(audit.unreachable.size()),
      !audit.unreachable.empty());
  add(tr("miss themselves"),
      !state_.workload().metric->is_true ? "–" : count(audit.self_misses.size()));
  add(tr("copies"), count(audit.copies));
  add(tr("deleted"), count(audit.deleted));
  return strip;
}

QWidget* AuditPage::make_card(const Audit& audit, const AuditFinding& finding) {
  QFrame* card = make_frame("card");
  const QString title = to_qt(finding.title);
  auto* top = new QHBoxLayout;
  top->addWidget(make_label(title, "heading"), 1);
  QPushButton* example =
      make_button(tr("Show an example"), tr("Open a search that shows it in Explore"));
  example->setAccessibleName(tr("Example: %1").arg(title));
  connect(example, &QPushButton::clicked, this,
          [this, finding, config = audit.config] { open_example(finding, config); });
  top->addWidget(example);
  if (finding.width) {
    QPushButton* set =
        make_button(tr("Try %1 %2").arg(to_qt(width_name(audit.config))).arg(*finding.width),
                    tr("Search with it here, and audit again"), "primary");
    set->setAccessibleName(tr("Mend: %1").arg(title));
    connect(
        set, &QPushButton::clicked, this,
        [this, config = with_width(audit.config, *finding.width)] { state_.set_config(config); });
    top->addWidget(set);
  }
  auto* column = new QVBoxLayout(card);
  column->setContentsMargins(14, 8, 10, 10);
  column->setSpacing(3);
  column->addLayout(top);
  column->addWidget(make_paragraph(to_qt(finding.sentence)));
  if (finding.change.empty()) return card;
  QLabel* code = make_paragraph(to_qt(finding.change), "code");
  code->setAccessibleName(tr("Line to change: %1").arg(title));
  code->setTextInteractionFlags(Qt::TextSelectableByMouse);
  QAction* copy = make_action(card, tr("Copy this line"), "copy");
  connect(copy, &QAction::triggered, code,
          [code] { QApplication::clipboard()->setText(code->text()); });
  auto* line = new QHBoxLayout;
  line->addWidget(make_label(tr("In your code"), "muted"));
  line->addWidget(code, 1);
  line->addWidget(make_tool_button(copy));
  column->addLayout(line);
  return card;
}

void AuditPage::open_example(const AuditFinding& finding, const Method& config) {
  state_.set_config(config);
  if (finding.by_own_vector) {
    const QString row = row_phrase(state_.workload(), {Side::kData, finding.example});
    return state_.paste_query(state_.workload().data->original().gather({&finding.example, 1}),
                              tr("the vector of %1").arg(row), finding.example);
  }
  state_.ask(state_.spec().between(*sides_), tr("Went back to your queries."));
  state_.show_workspace(Workspace::kExplore);
  state_.select_query(finding.example);
}

}  // namespace joinscope
