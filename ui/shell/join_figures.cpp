#include "ui/shell/join_figures.hpp"

#include <algorithm>

#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

JoinFigures::JoinFigures(AppState& state) : state_(state), join_(state.join()) {
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(14);
  recall_ = add_figure(tr("recall"));
  pairs_ = add_figure(tr("pairs"));
  distances_ = add_figure(tr("distances a query"));
  time_ = add_figure(tr("join time"));
  distances_.value->setToolTip(tr("The mean number of distance computations for one query"));
  connect(&state, &AppState::settings_changed, this, &JoinFigures::show_figures);
  connect(&join_, &WholeJoin::changed, this, &JoinFigures::show_figures);
  show_figures();
}

JoinFigures::Figure JoinFigures::add_figure(const QString& name) {
  const Figure figure{make_label({}, "figure"), make_label(name, "muted")};
  figure.value->setAccessibleName(name);
  // Room for the usual figures, so that a dragged slider beside them keeps its place.
  figure.value->setMinimumWidth(76);
  auto* column = new QVBoxLayout;
  column->setSpacing(0);
  column->addWidget(figure.value);
  column->addWidget(figure.caption);
  static_cast<QHBoxLayout*>(layout())->addLayout(column);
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
  distances_.value->setText(format_number(static_cast<double>(result.stats.distances) / queries));
  if (join_.run()->narrowed) {
    time_.value->setText("–");
    time_.value->setToolTip(tr("These pairs were taken from the join at a wider threshold"));
    return;
  }
  time_.value->setText((join_.timed_alone() ? "" : "≈ ") +
                       format_value(join_.seconds(), Unit::kSeconds, 2));
  time_.value->setToolTip(
      (join_.timed_alone() ? tr("One run on %1, building the index not included")
                           : tr("One run on %1, which other work shared"))
          .arg(format_count(result.stats.threads, tr("thread"), tr("threads"))));
}

void JoinFigures::show_recall() {
  const auto& recall = join_.recall();
  const bool estimated = recall && recall->estimated;
  const bool low = state_.under_target();
  recall_.caption->setText(low         ? tr("recall, too low")
                           : estimated ? tr("recall, estimated")
                                       : tr("recall"));
  set_kind(recall_.value, low ? "alarm" : "figure");
  if (!recall) {
    recall_.value->setText(join_.run() ? "…" : "–");
    recall_.value->setToolTip({});
    return;
  }
  recall_.value->setText((estimated ? "≈ " : "") + format_percent(recall->value));
  const Truth& truth = *join_.truth();
  recall_.value->setToolTip(
      estimated ? tr("From a sample of %1 queries. The 95% interval is %2 to %3.")
                      .arg(format_count(static_cast<double>(truth.sample->size())),
                           format_percent(recall->low), format_percent(recall->high))
                : tr("The share of the %1 true pairs that were found")
                      .arg(format_count(truth.join_size())));
}

}  // namespace joinscope
