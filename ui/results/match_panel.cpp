#include "ui/results/match_panel.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "ui/files/file_dialogs.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

Chart chart_of_scores(const Matching& matching) {
  Chart chart{{tr("Score: likeness and lead over rivals")}, {tr("Pairs"), Unit::kCount}};
  chart.empty_text = tr("No two rows are alike.");
  if (matching.partners.empty()) return chart;
  const auto [lowest, highest] = std::ranges::minmax(matching.partners, {}, &Partner::score);
  const double step = std::max((highest.score - lowest.score) / 36.0, 0.01);
  const double origin = std::min<double>(matching.threshold, highest.score + step);
  std::map<double, double> bins;
  for (const Partner& one : matching.partners) ++bins[std::floor((one.score - origin) / step)];
  chart.series = {{{}, Mark::kBars, {theme().colours().accent}},
                  {{}, Mark::kBars, {theme().colours().data_cloud}}};
  for (const auto& [bin, count] : bins) {
    const double low = origin + bin * step;
    chart.series.at(bin >= 0 ? 0 : 1)
        .points.push_back({.x = low + step / 2, .y = count, .x_extent = Extent{low, low + step}});
  }
  chart.rules = {{Qt::Vertical, origin, tr("match"), theme().colours().text}};
  return chart;
}

Chart chart_of_quality(const Matching& matching) {
  Chart chart{{tr("Threshold on the score")},
              {.title = tr("Share"), .unit = Unit::kShare, .low = 0, .high = 1}};
  const auto add = [&](const QString& name, double MatchQuality::*figure, const QColor& colour) {
    ChartSeries series{name, Mark::kCurve, {colour}};
    for (const MatchQuality& point : matching.known->curve)
      series.points.push_back({point.threshold, point.*figure});
    series.dashed = figure == &MatchQuality::recall;
    series.line_width = figure == &MatchQuality::f1 ? 2.6 : 1.4;
    chart.series.push_back(std::move(series));
  };
  add(tr("Precision"), &MatchQuality::precision, theme().colours().muted);
  add(tr("Match recall"), &MatchQuality::recall, theme().colours().muted);
  add(tr("F1"), &MatchQuality::f1, theme().colours().accent);
  if (matching.matches > 0 && !matching.known->curve.empty())
    chart.rules = {{Qt::Vertical,
                    std::min(matching.threshold, matching.known->curve.front().threshold),
                    {},
                    theme().colours().text}};
  return chart;
}

QString note_on(const Matching& matching) {
  if (const auto& known = matching.known) {
    return tr("Precision %1, match recall %2 and F1 %3, against %4.")
        .arg(format_percent(known->quality.precision), format_percent(known->quality.recall),
             format_percent(known->quality.f1),
             format_count(known->pairs.size(), tr("known match"), tr("known matches")));
  }
  QStringList parts;
  for (const auto& [subject, share] : matching.weights) {
    if (parts.size() < 4 && share > 0.02)
      parts << to_qt(subject) + ' ' + format_value(share, Unit::kShare, 2);
  }
  return tr("Judged by %1.").arg(parts.join(", "));
}

}  // namespace

MatchPanel::MatchPanel(Cleaning& cleaning)
    : cleaning_(cleaning), chart_(named(new ChartView, tr("Threshold of the matches"))) {
  chart_->set_compact(true);
  chart_->setFixedHeight(theme().scaled(170));
  QPushButton* known =
      on_click(make_button(tr("Known matches…"),
                           tr("Measure against a table of two columns of ids, the queries' first")),
               this, &MatchPanel::choose_known_matches);
  setLayout(make_column({heading_, chart_, note_, make_row({many_, kStretch, known})},
                        {.spacing = 6, .margins = {10, 8, 10, 8}}));
  connect(many_, &QCheckBox::clicked, this, [this](bool many) {
    cleaning_.set_match_task({.many = many, .truth = cleaning_.match_task().truth});
  });
  connect(&cleaning, &Cleaning::changed, this, &MatchPanel::show_matching);
  connect(&theme(), &Theme::changed, this, &MatchPanel::show_matching);
}

void MatchPanel::choose_known_matches() {
  const QStringList paths =
      ask_open_paths(*window(), tr("Open the known matches"), input_filters());
  if (paths.isEmpty()) return;
  const Transaction files;
  Transaction::note_input(to_path(paths.first()));
  cleaning_.state().note_opened(files.opened());
  cleaning_.set_match_task({.many = cleaning_.match_task().many, .truth = to_path(paths.first())});
}

void MatchPanel::show_matching() {
  if (cleaning_.topic() != Topic::kMatching) return;
  const MatchingPtr matching = cleaning_.matching();
  many_->setChecked(cleaning_.match_task().many);
  heading_->setText(matching && matching->known ? tr("Against the known matches")
                                                : tr("Your marks move the threshold"));
  note_->setText(matching ? note_on(*matching) : QString());
  chart_->set_chart(!matching         ? Chart{.empty_text = tr("Comparing the rows…")}
                    : matching->known ? chart_of_quality(*matching)
                                      : chart_of_scores(*matching));
}

}  // namespace joinscope
