#include "ui/shell/join_figures.hpp"

#include <algorithm>

#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {

JoinFigures::JoinFigures(AppState& state) : state_(state), join_(state.join()) {
  setLayout(make_row({}, {.spacing = 14}));
  recall_ = add_figure(tr("recall"));
  pairs_ = add_figure(tr("pairs"));
  distances_ = add_figure(tr("distances a query"));
  time_ = add_figure(tr("join time"));
  distances_.value->setToolTip(
      tr("The mean number of distance computations for one query, with those that order the "
         "queries for work sharing"));
  connect(&state, &AppState::settings_changed, this, &JoinFigures::show_figures);
  connect(&state, &AppState::join_changed, this, &JoinFigures::show_figures);
  show_figures();
}

JoinFigures::Figure JoinFigures::add_figure(const QString& name) {
  const Figure figure{make_label({}, "figure"), make_label(name, "muted")};
  figure.value->setAccessibleName(name);
  // Room for the usual figures, so that a dragged slider beside them keeps its place.
  figure.value->setMinimumWidth(76);
  static_cast<QHBoxLayout*>(layout())->addLayout(
      make_column({figure.value, figure.caption}, {.spacing = 0}));
  return figure;
}

void JoinFigures::show_figures() {
  setEnabled(join_.current());
  show_recall();
  if (!join_.run()) {
    for (const Figure& figure : {pairs_, distances_, time_}) figure.value->setText("–");
    return;
  }
  const JoinResult& result = join_.run()->result;
  const auto queries = static_cast<double>(std::max<std::size_t>(result.stats.queries, 1));
  const auto pairs = static_cast<double>(result.pairs.size());
  pairs_.value->setText(format_count(pairs));
  pairs_.value->setToolTip(tr("%1 pairs a query").arg(format_number(pairs / queries)));
  const auto& order = join_.run()->inputs.tree;
  const std::uint64_t distances = result.stats.distances + (order ? order->distances : 0);
  distances_.value->setText(format_number(static_cast<double>(distances) / queries));
  if (join_.run()->outcome.narrowed) {
    time_.value->setText("–");
    time_.value->setToolTip(tr("These pairs were taken from the join at a wider threshold"));
    return;
  }
  const std::optional<double> alone = join_.seconds_alone();
  time_.value->setText((alone ? "" : "≈ ") +
                       format_value(alone.value_or(result.stats.seconds), Unit::kSeconds, 2));
  time_.value->setToolTip(
      (alone ? tr("One run on %1, building the index not included")
             : tr("One run on %1, which other work shared"))
          .arg(format_count(result.stats.threads, tr("thread"), tr("threads"))));
}

void JoinFigures::show_recall() {
  const auto recall = join_.recall();
  const bool estimated = recall && recall->estimated;
  const bool low = state_.under_target();
  recall_.caption->setText(low         ? tr("recall, too low")
                           : estimated ? tr("recall, estimated")
                                       : tr("search recall"));
  set_kind(recall_.value, low ? "alarm" : "figure");
  if (!recall) {
    recall_.value->setText(join_.run() ? "…" : "–");
    recall_.value->setToolTip({});
    return;
  }
  recall_.value->setText((estimated ? "≈ " : "") + format_percent(recall->value));
  QStringList tips;
  if (!estimated)
    tips << tr("The share of the %1 true pairs that were found")
                .arg(format_count(join_.truth()->join_size()));
  for (const Notice& notice : join_.run()->outcome.notices) {
    if (notice.code == NoticeCode::kDecodedVectors ||
        (estimated && notice.code == NoticeCode::kSampledRecall))
      tips << capitalised(to_qt(notice.text));
  }
  recall_.value->setToolTip(plain_tooltip(tips.join('\n')));
}

}  // namespace joinscope
