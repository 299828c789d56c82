#include "ui/audit/audit_html.hpp"

#include "core/support/version.hpp"
#include "ui/audit/audit_charts.hpp"
#include "ui/figure/figure_files.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// The charts are drawn in the window's theme, so the page takes its colours too.
constexpr const char* kAuditHead = R"(<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 Inter, system-ui, sans-serif; max-width: 52em; margin: 2em auto;
 padding: 0 1em; overflow-wrap: anywhere; background: %1; color: %2 }
h1 { font-size: 1.6em; line-height: 1.25; margin: 0 } h2 { font-size: 1.2em; margin: 2em 0 0 }
h3 { font-size: 1em; margin: 1.2em 0 0 } p { margin: .3em 0 }
small, th { color: %3; font-weight: 400 } small { display: block; margin: .2em 0 }
.figures { display: flex; flex-wrap: wrap; gap: .6em 2.2em; margin: 1.4em 0 }
.figures b { font-size: 1.4em } .alarm { color: %4 } svg { max-width: 100%; height: auto }
table { border-collapse: collapse; width: 100%; margin: .6em 0 }
td, th { border-bottom: 1px solid #8884; padding: .3em 0 .3em 1em; text-align: right }
td:first-child, th:first-child { padding-left: 0; text-align: left }
.bar { display: block; height: .5em; background: %5 }
pre { white-space: pre-wrap; background: #8882; padding: .6em 1em; margin: .4em 0 }
</style>
)";

/// An element that holds `text` as text.
QString html_element(const char* tag, const QString& text) {
  return QString("<%1>%2</%1>\n").arg(tag, text.toHtmlEscaped());
}

QString html_chart(const Chart& chart, const QString& title) {
  return chart.empty() ? QString() : QString::fromStdString(chart_svg(chart, {760, 340}, title));
}

QString html_word_table(const WordTable& table) {
  QString html = "<table>";
  for (const QStringList& row : table) {
    html += "<tr>";
    for (const QString& cell : row)
      html += html_element(&row == &table.front() ? "th" : "td", cell);
    html += "</tr>";
  }
  return html + "</table>\n";
}

QString html_audit_figures(const AuditReport& report) {
  QString html = R"(<div class="figures">)";
  for (const AuditFigure& figure : audit_figures(report)) {
    html += (figure.alarming ? R"(<div class="alarm">)" : "<div>") +
            html_element("b", figure.value) + html_element("small", figure.name) + "</div>";
  }
  return html + "</div>\n";
}

QString html_losses(const Audit& audit) {
  if (audit.misses.empty()) return {};
  QString html = html_element("h2", tr("Where the misses go")) +
                 html_element("small", losses_note(audit)) + "<table>";
  for (const AuditLoss& loss : audit_losses(audit)) {
    html += "<tr>" + html_element("td", loss.title) + html_element("td", loss.figure) +
            R"(<td style="width:25%"><span class="bar" style="width:)" +
            QString::number(100 * loss.share, 'f', 1) + R"(%"></span></td></tr>)";
  }
  return html + "</table>\n";
}

QString html_findings(const Audit& audit) {
  if (audit.findings.empty()) return {};
  QString html = html_element("h2", tr("Findings, the worst first"));
  for (const AuditFinding& finding : audit.findings) {
    html += html_element("h3", to_qt(finding.title)) + html_element("p", to_qt(finding.sentence));
    if (!finding.change.empty()) html += html_element("pre", to_qt(finding.change));
  }
  return html;
}

QString html_repair(const Repair& repair, const QString& file) {
  QString html = html_element("h2", repair_headline(repair)) +
                 html_element("small", repair_method(repair, file)) +
                 html_chart(repair_chart(repair), tr("Recall before and after")) +
                 html_word_table(repair_table(repair)) + "<ul>";
  for (const std::string& step : repair.steps) html += html_element("li", capitalised(to_qt(step)));
  return html + "</ul>" + html_element("pre", to_qt(repair.load));
}

}  // namespace

std::string audit_html(const AuditReport& report) {
  const Audit& audit = *report.audit;
  const Colours& colours = theme().colours();
  const QString title = tr("Audit of %1").arg(report.title);
  QString html = QString(kAuditHead)
                     .arg(colours.canvas.name(), colours.text.name(), colours.muted.name(),
                          colours.danger.name(), theme().style(Role::kMissed).colour.name());
  html += html_element("title", title) + html_element("small", title) +
          html_element("h1", audit_headline(audit)) + html_element("small", audit_method(report)) +
          html_audit_figures(report);
  if (!audit.curve.empty()) {
    html += html_element("h2", curve_heading(audit)) + html_element("small", curve_finding(audit)) +
            html_chart(audit_chart(audit), curve_heading(audit));
  }
  html += html_losses(audit) + html_findings(audit);
  if (report.repair) html += html_repair(*report.repair, report.repaired_file);
  if (report.quantisation && !report.quantisation->costs.empty()) {
    html += html_element("h2", tr("What smaller codes would cost")) +
            html_element("small", quantisation_note(*report.quantisation)) +
            html_word_table(quantisation_table(*report.quantisation));
  }
  html += html_element("small", tr("Made by JoinScope %1").arg(to_qt(version())));
  return (html + "</html>\n").toStdString();
}

}  // namespace joinscope
