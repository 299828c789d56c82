#include "ui/audit/audit_cards.hpp"

#include <QApplication>
#include <QClipboard>
#include <QGridLayout>

#include "ui/audit/audit_charts.hpp"
#include "ui/explore/count_row.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr LayoutRoom kAuditCardRoom{.spacing = 4, .margins = {14, 9, 12, 10}};

QBoxLayout* audit_card_column(const QString& heading, const QString& note) {
  return make_column({make_paragraph(heading, "heading"),
                      named(make_paragraph(note, "muted"), tr("Finding of %1").arg(heading))},
                     kAuditCardRoom);
}

ChartView* make_audit_chart(const QString& name, Chart chart) {
  auto* view = named(new ChartView, name);
  view->set_chart(std::move(chart));
  view->setFixedHeight(theme().scaled(290));
  view->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  return view;
}

QLayout* make_word_table(const WordTable& table) {
  auto* grid = new QGridLayout;
  grid->setHorizontalSpacing(14);
  grid->setVerticalSpacing(3);
  for (int row = 0; row < std::ssize(table); ++row) {
    for (int column = 0; column < table[row].size(); ++column) {
      QLabel* cell = make_label(table[row][column], row == 0 ? "muted" : "small");
      cell->setAlignment(column == 0 ? Qt::AlignLeft : Qt::AlignRight);
      cell->setMinimumWidth(1);
      if (row > 0 && column > 0) cell->setAccessibleName(table[row][0] + ": " + table[0][column]);
      grid->addWidget(cell, row, column);
    }
  }
  return grid;
}

QWidget* make_code_line(const QString& name, const std::string& text) {
  QLabel* code = named(make_paragraph(to_qt(text).trimmed(), "code"), name);
  code->setTextInteractionFlags(Qt::TextSelectableByMouse);
  QAction* copy = add_command(code, tr("Copy this code"), "copy", {},
                              [code] { QApplication::clipboard()->setText(code->text()); });
  return holder(make_row({wide(code), aligned(make_tool_button(copy), Qt::AlignTop)},
                         {.margins = {8, 2, 2, 2}}),
                "segments");
}

}  // namespace

QWidget* make_curve_card(const Audit& audit, const AuditActions& actions) {
  QBoxLayout* column = audit_card_column(curve_heading(audit),
                                         curve_finding(audit) + tr(" Click a point to try it."));
  ChartView* chart = make_audit_chart(curve_heading(audit), audit_chart(audit));
  QObject::connect(chart, &ChartView::point_clicked, chart, actions.try_width);
  column->addWidget(chart);
  return holder(column, "card");
}

QWidget* make_figures_card(const AuditReport& report) {
  constexpr int kColumns = 3;
  auto* grid = new QGridLayout;
  grid->setContentsMargins(kAuditCardRoom.margins);
  int place = 0;
  for (const AuditFigure& figure : audit_figures(report)) {
    QLabel* value = named(make_label(figure.value, figure.alarming ? "alarm" : "figure"),
                          tr("Audit: %1").arg(figure.name), figure.tip);
    QLabel* name = make_paragraph(figure.name, "muted");
    name->setToolTip(value->toolTip());
    name->setAlignment(Qt::AlignTop);
    grid->addLayout(make_column({value, wide(name)}, {.spacing = 0}), place / kColumns,
                    place % kColumns);
    grid->setColumnStretch(place++ % kColumns, 1);
  }
  return holder(grid, "card");
}

QWidget* make_losses_card(const Audit& audit, const AuditActions& actions) {
  QBoxLayout* column = audit_card_column(tr("Where the misses go"), losses_note(audit));
  for (const AuditLoss& loss : audit_losses(audit)) {
    auto* row = new CountRow(loss.title, tr("List the queries with such a miss in Explore"));
    row->set_count(loss.count->pairs, loss.share, loss.figure);
    QObject::connect(row, &QAbstractButton::clicked, row,
                     [show = actions.show_cause, count = *loss.count] { show(count); });
    column->addWidget(row);
  }
  return holder(column, "card");
}

QWidget* make_finding_card(const Audit& audit, const AuditFinding& finding,
                           const AuditActions& actions) {
  const QString title = to_qt(finding.title);
  QBoxLayout* column = make_column(
      {make_paragraph(title, "heading"), make_paragraph(to_qt(finding.sentence), "small")},
      kAuditCardRoom);
  if (!finding.change.empty())
    column->addWidget(make_code_line(tr("Line to change: %1").arg(title), finding.change));

  QBoxLayout* buttons = make_row({}, {.spacing = 6, .margins = {0, 2, 0, 0}});
  const auto add = [&](const QString& name, const QString& text, const QString& tip,
                       const char* kind, const std::function<void()>& act) {
    QPushButton* button = named(make_button(text, tip, kind), name + ": " + title);
    buttons->addWidget(on_click(button, button, act));
  };
  if (finding.width) {
    add(tr("Mend"), tr("Try %1 %2").arg(to_qt(width_name(audit.config))).arg(*finding.width),
        tr("Search with it here, and audit again"), "primary",
        [act = actions.try_width, width = *finding.width] { act(width); });
  }
  if (finding.kind == AuditFinding::Kind::kQuantised && actions.give_originals) {
    add(tr("Originals"), tr("Give the originals…"),
        tr("Choose the vectors that were put into the index, and audit against them"), "primary",
        actions.give_originals);
  }
  if (finding.repairable && actions.repair) {
    add(tr("Repair"), tr("Repair…"), tr("Write a new index in which this is mended"),
        finding.width ? nullptr : "primary", actions.repair);
  }
  if (finding.example != kNoRow) {
    add(tr("Example"), tr("Show an example"), tr("Open a search that shows it in Explore"), nullptr,
        [act = actions.show_example, finding] { act(finding); });
  }
  buttons->addStretch();
  column->addLayout(buttons);
  return holder(column, "card");
}

QWidget* make_quantisation_card(const QuantisationStudy& study) {
  QBoxLayout* column =
      audit_card_column(tr("What smaller codes would cost"), quantisation_note(study));
  column->addLayout(make_word_table(quantisation_table(study)));
  return holder(column, "card");
}

QWidget* make_repair_card(const AuditReport& report, const AuditActions& actions) {
  const Repair& repair = *report.repair;
  QBoxLayout* top =
      make_row({wide(named(make_paragraph(repair_headline(repair), "figure"), tr("Repair")))});
  if (actions.open_repaired) {
    QPushButton* open = make_button(tr("Audit the new index"),
                                    tr("Open the file that was written, in place of this one"));
    top->addWidget(on_click(open, open, actions.open_repaired));
  }
  QBoxLayout* words = make_column({make_word_table(repair_table(repair)), gap(4)}, {.spacing = 3});
  for (const std::string& step : repair.steps)
    words->addWidget(make_paragraph("• " + capitalised(to_qt(step)), "small"));
  words->addWidget(make_code_line(tr("Code that loads it"), repair.load));
  words->addStretch();
  QBoxLayout* both = make_row({wide(words)}, {.spacing = 24});
  if (Chart chart = repair_chart(repair); !chart.empty()) {
    both->insertWidget(0, make_audit_chart(tr("Recall before and after"), std::move(chart)), 1,
                       Qt::AlignTop);
  }
  return holder(
      make_column({top, make_paragraph(repair_method(repair, report.repaired_file), "muted"), both},
                  kAuditCardRoom),
      "card");
}

}  // namespace joinscope
