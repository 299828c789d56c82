#include "ui/results/threshold_panel.hpp"

#include <algorithm>

#include "ui/render/chart_view.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/results/pair_card.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {

ThresholdPanel::ThresholdPanel(Cleaning& cleaning)
    : cleaning_(cleaning),
      state_(cleaning.state()),
      histogram_(named(new ChartView, tr("Distances to the nearest row"))) {
  histogram_->set_compact(true);
  histogram_->setFixedHeight(theme().scaled(150));
  setLayout(make_column(
      {make_label(tr("Drag the line to choose a threshold"), "heading"), histogram_, note_,
       wide(make_card(true)), wide(make_card(false)), make_row({wide(marks_), use_fit_})},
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

PairCard* ThresholdPanel::make_card(bool inside) {
  const std::size_t side = inside ? 1 : 0;
  auto* card = new PairCard(cleaning_, inside ? tr("Just inside") : tr("Just outside"), false);
  card->setMinimumHeight(theme().scaled(150));
  for (const bool further : {false, true}) {
    const QString text = further ? tr("%1: the next pair") : tr("%1: the pair before");
    const Qt::Key key = inside ? Qt::Key_I : Qt::Key_O;
    QAction* step = add_command(
        this, text.arg(card->accessibleName()), further ? "chevron-right" : "chevron-left",
        further ? QKeySequence(key) : QKeySequence(Qt::SHIFT | key), [this, side, further] {
          std::size_t& skipped = skipped_.at(side);
          skipped = further ? skipped + 1 : std::max<std::size_t>(skipped, 1) - 1;
          show_examples();
        });
    card->add_control(make_tool_button(step));
  }
  return cards_.at(side) = card;
}

void ThresholdPanel::drag_to(double threshold, bool released) {
  // To the digits that a hand can mean.
  dragged_ =
      QString::number(std::max(threshold, state_.workload().metric->least), 'g', 3).toDouble();
  if (released) state_.set_threshold(*std::exchange(dragged_, std::nullopt));
  show_all();
}

void ThresholdPanel::show_all() {
  skipped_ = {};
  show_histogram();
  show_examples();
  show_fit();
}

void ThresholdPanel::show_histogram() {
  Chart chart{{tr("Distance to the nearest row")}, {tr("Rows"), Unit::kCount}};
  chart.empty_text =
      state_.nearest() ? tr("No row has another to be near.") : tr("Finding nearest rows…");
  const auto sample = state_.nearest();
  note_->clear();
  if (sample && sample->size() > 0) {
    const Colours& colours = theme().colours();
    chart.series = {{{}, Mark::kBars, {colours.accent}}, {{}, Mark::kBars, {colours.data_cloud}}};
    for (const HistogramBin& bin : sample->histogram()) {
      const double middle = (bin.low + bin.high) / 2;
      chart.series.at(middle < threshold() ? 0 : 1)
          .points.push_back({.x = middle,
                             .y = static_cast<double>(bin.count),
                             .x_extent = Extent{bin.low, bin.high}});
    }
    chart.x.low = chart.x.high = state_.threshold();
    chart.rules = {{Qt::Vertical, threshold(), format_value(threshold(), Unit::kPlain, 4),
                    colours.text, true}};
    const QString share = format_value(sample->share_with_match(threshold()), Unit::kShare, 2);
    const QString rows = state_.workload().self_join() ? tr("rows") : tr("queries");
    note_->setText(sample->size() == sample->queries()
                       ? tr("%1 of the %2 have a match.").arg(share, rows)
                       : tr("%1 of a sample of %2 %3 have a match.")
                             .arg(share, format_count(sample->size()), rows));
  }
  histogram_->set_chart(std::move(chart));
}

void ThresholdPanel::show_examples() {
  const auto sample = state_.nearest();
  for (std::size_t side = 0; side < 2; ++side) {
    const bool inside = side == 1;
    const auto pairs = !sample  ? std::span<const RowPair>()
                       : inside ? sample->inside(threshold())
                                : sample->outside(threshold());
    if (pairs.empty()) {
      cards_.at(side)->show_pair({kNoRow, kNoRow},
                                 !sample  ? QString()
                                 : inside ? tr("The sample has none. Drag the line to the right.")
                                          : tr("Every sampled row has a match."));
      continue;
    }
    const std::size_t skipped = skipped_.at(side) = std::min(skipped_.at(side), pairs.size() - 1);
    cards_.at(side)->show_pair(pairs[inside ? pairs.size() - 1 - skipped : skipped]);
  }
}

void ThresholdPanel::show_fit() {
  const auto fit =
      state_.project() ? fit_threshold(*state_.project(), state_.spec()) : std::nullopt;
  use_fit_->setVisible(fit && fit->threshold != state_.threshold());
  if (!fit) return marks_->setText(tr("Mark some pairs, and get a threshold that fits them."));
  const QString value = format_value(fit->threshold, Unit::kPlain, 6);
  marks_->setText(
      fit->errors == 0
          ? tr("A threshold of %1 fits all your marks.").arg(value)
          : tr("A threshold of %1 fits all your marks but %2.").arg(value).arg(fit->errors));
}

}  // namespace joinscope
