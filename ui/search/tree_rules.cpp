#include "ui/search/tree_rules.hpp"

#include "core/api/finds.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

std::vector<TreeRule> question_rules(const TreePlot& plot, std::size_t step) {
  const QueryRun& run = plot.run;
  const Trace& trace = run.trace();
  const QColor green = theme().style(Role::kMatch).colour;
  if (!trace.is_nearest()) {
    const Metric metric = run.inputs.workload.metric;
    QString name = tr("Threshold");
    if (metric->higher_is_nearer) {
      name += tr(" (%1 %2)")
                  .arg(to_qt(metric->seen_as),
                       format_value(metric->seen(trace.threshold), Unit::kPlain, 5));
    }
    return {{trace.threshold, name, green, false, true}};
  }
  const QString kth = to_qt(ordinal(trace.question.k()));
  const std::optional<double> limit = limit_at(run, step);
  const bool finished = plot.finished_at(step);
  const bool right = finished && run.missed.empty();
  std::vector<TreeRule> rules;
  if (limit && right) {
    rules.push_back({*limit, tr("%1 nearest").arg(kth), green, false, true});
  } else if (limit) {
    const QString name = finished ? tr("%1 returned") : tr("%1 so far");
    rules.push_back({*limit, name.arg(kth), theme().colours().muted});
  }
  if (const auto truth = farthest_truth(run); truth && !right)
    rules.push_back({*truth, tr("True %1 nearest").arg(kth), green, false, true});
  const std::optional<float> edge = plot.tree.beam_edge;
  if (finished && edge && limit && *edge > *limit) {
    const std::size_t ef = search_width(run.inputs.workload, trace.config);
    rules.push_back(
        {*edge, tr("Edge of the beam (ef %1)").arg(ef), theme().colours().warning, true});
  }
  return rules;
}

}  // namespace

std::optional<double> limit_at(const QueryRun& run, std::size_t step) {
  const Trace& trace = run.trace();
  if (!trace.is_nearest()) return trace.threshold;
  // It may return fewer than k rows, and then has no k-th.
  return run.replay.kth_at(step);
}

std::vector<TreeRule> tree_rules(const TreePlot& plot, std::size_t step) {
  std::vector<TreeRule> rules = question_rules(plot, step);
  const DistanceScale& scale = plot.tree.scale;
  const QColor& muted = theme().colours().muted;
  if (scale.compressed_above())
    rules.push_back({scale.high, tr("axis compressed above"), muted, true, false, true});
  if (scale.compressed_below())
    rules.push_back({scale.low, tr("axis compressed below"), muted, true, true, true});
  return rules;
}

}  // namespace joinscope
