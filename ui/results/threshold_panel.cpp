#include "ui/results/threshold_panel.hpp"

#include <algorithm>

#include "ui/render/chart_view.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/results/nearness.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {

ThresholdPanel::ThresholdPanel(Cleaning& cleaning)
    : state_(cleaning.state()),
      histogram_(named(new ChartView, tr("Distances to the nearest row"))) {
  histogram_->set_compact(true);
  histogram_->setFixedHeight(theme().scaled(150));
  setLayout(make_column({make_label(tr("Drag the line to choose a threshold"), "heading"),
                         histogram_, note_, make_row({wide(marks_), use_fit_})},
                        {.spacing = 6, .margins = {10, 8, 10, 8}}));

  connect(histogram_, &ChartView::rule_dragged, this, &ThresholdPanel::drag_to);
  connect(use_fit_, &QPushButton::clicked, this, [this] {
    state_.set_threshold(fit_threshold(*state_.project(), state_.spec()).value().threshold);
  });
  connect(&state_, &AppState::settings_changed, this, &ThresholdPanel::show_all);
  connect(&state_, &AppState::advice_changed, this, &ThresholdPanel::show_all);
  connect(&state_, &AppState::verdicts_changed, this, &ThresholdPanel::show_fit);
  connect(&theme(), &Theme::changed, this, &ThresholdPanel::show_histogram);
  show_all();
}

void ThresholdPanel::drag_to(double shown, bool released) {
  // To the digits that a hand can mean.
  const double rounded = QString::number(shown, 'g', 3).toDouble();
  dragged_ =
      std::max(Nearness(state_.workload()).distance(rounded), state_.workload().metric->least);
  if (released) state_.set_threshold(*std::exchange(dragged_, std::nullopt));
  show_all();
}

void ThresholdPanel::show_all() {
  show_histogram();
  show_fit();
}

void ThresholdPanel::show_histogram() {
  const Nearness nearness(state_.workload());
  Chart chart{{tr("%1 to the nearest row").arg(nearness.title())}, {tr("Rows"), Unit::kCount}};
  chart.empty_text =
      state_.nearest() ? tr("No row has another to be near.") : tr("Finding nearest rows…");
  const auto sample = state_.nearest();
  note_->clear();
  if (sample && sample->size() > 0) {
    const Colours& colours = theme().colours();
    chart.series = {{{}, Mark::kBars, {colours.accent}}, {{}, Mark::kBars, {colours.data_cloud}}};
    for (const HistogramBin& bin : sample->histogram()) {
      const double middle = (bin.low + bin.high) / 2;
      const double one = nearness.shown(bin.low);
      const double other = nearness.shown(bin.high);
      chart.series.at(middle < threshold() ? 0 : 1)
          .points.push_back({.x = nearness.shown(middle),
                             .y = static_cast<double>(bin.count),
                             .x_extent = Extent{std::min(one, other), std::max(one, other)}});
    }
    chart.x.low = chart.x.high = nearness.shown(state_.threshold());
    const double shown = nearness.shown(threshold());
    chart.rules = {{Qt::Vertical, shown, format_value(shown, Unit::kPlain, 4), colours.text, true}};
    const QString share = format_value(sample->share_with_match(threshold()), Unit::kShare, 2);
    const QString rows = state_.workload().self_join() ? tr("rows") : tr("queries");
    note_->setText(sample->size() == sample->queries()
                       ? tr("%1 of the %2 have a match.").arg(share, rows)
                       : tr("%1 of a sample of %2 %3 have a match.")
                             .arg(share, format_count(sample->size()), rows));
  }
  histogram_->set_chart(std::move(chart));
}

void ThresholdPanel::show_fit() {
  const auto fit =
      state_.project() ? fit_threshold(*state_.project(), state_.spec()) : std::nullopt;
  use_fit_->setVisible(fit && fit->threshold != state_.threshold());
  marks_->setVisible(fit.has_value());
  if (!fit) return;
  const QString value =
      format_value(Nearness(state_.workload()).shown(fit->threshold), Unit::kPlain, 4);
  marks_->setText(
      fit->errors == 0
          ? tr("A threshold of %1 fits all your marks.").arg(value)
          : tr("A threshold of %1 fits all your marks but %2.").arg(value).arg(fit->errors));
}

}  // namespace joinscope
