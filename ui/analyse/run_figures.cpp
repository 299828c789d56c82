#include "ui/analyse/run_figures.hpp"

#include <algorithm>

#include "ui/widgets/method_box.hpp"

namespace joinscope {
namespace {

QString threads_text(int threads) {
  return format_count(threads, tr("thread"), tr("threads"));
}

bool any_estimated(const Runs& runs) {
  return std::ranges::any_of(runs, [](const SweepRun& run) { return run.recall.estimated; });
}

}  // namespace

RunAxis cost_axis(CostAxis cost) {
  const auto value = [cost](const SweepRun& run) { return cost_of(run, cost); };
  if (cost == CostAxis::kDistances)
    return {{tr("Distance computations a query"), Unit::kPlain, true}, value};
  RunAxis time{{tr("Join time"), Unit::kSeconds, true}, value};
  time.whiskers = [](const SweepRun& run) { return Extent{run.time.fastest, run.time.slowest}; };
  return time;
}

RunAxis recall_axis(const Runs& runs) {
  const QString title = any_estimated(runs) ? tr("Recall (estimate)") : tr("Recall");
  RunAxis recall{{.title = title, .unit = Unit::kShare, .low = 0.99, .high = 1}};
  recall.value = [](const SweepRun& run) { return run.recall.value; };
  recall.whiskers = [](const SweepRun& run) -> std::optional<Extent> {
    if (!run.recall.estimated) return std::nullopt;
    return Extent{run.recall.low, run.recall.high};
  };
  return recall;
}

RunAxis only(RunAxis axis, bool (*belongs)(const SweepRun&)) {
  axis.value = [value = axis.value, belongs](const SweepRun& run) {
    return belongs(run) ? value(run) : std::nullopt;
  };
  return axis;
}

QString truth_note(const Truth& truth) {
  if (truth.exact())
    return tr("Recall is exact, over all %1.").arg(count_of_queries(truth.queries));
  return tr("Recall and distances are estimates, from a seeded sample of %1 out of %2.")
      .arg(format_count(truth.sample->size()), count_of_queries(truth.queries));
}

QString config_title(const Method& config, const Question& question) {
  const Preset& method = nearest_preset(config);
  QString flags = to_qt(describe(config).substr(method.name.size()));
  return title_of(method, question) + flags.replace(" --", ", ").replace("-beam", " beam");
}

QString curve_title(const SweepRun& run) {
  return run.method == "auto" ? tr("Auto") : config_title(run.config, run.question);
}

QString recall_phrase(const RecallEstimate& recall) {
  if (!recall.estimated) return format_percent(recall.value);
  return tr("about %1 (%2 to %3)")
      .arg(format_percent(recall.value), format_percent(recall.low), format_percent(recall.high));
}

QString timing_phrase(const Timing& time) {
  const auto seconds = [](double value) { return format_value(value, Unit::kSeconds); };
  if (time.repeats == 0) return tr("%1, as recorded at the time").arg(seconds(time.median));
  return tr("%1 (%2 to %3 over %4 runs, %5)")
      .arg(seconds(time.median), seconds(time.fastest), seconds(time.slowest),
           format_count(time.repeats), threads_text(time.threads));
}

QString run_tip(const SweepRun& run) {
  const QString title = config_title(run.config, run.question);
  const QString asked =
      run.question.is_nearest()
          ? tr("k = %1").arg(run.question.k())
          : tr("Threshold %1").arg(format_value(run.question.threshold(), Unit::kPlain, 6));
  return tr("%1\n%2: %3 pairs, recall %4\n%5\n%6 distances a query, %7 data rows")
      .arg(run.method == "auto" ? tr("Auto: %1").arg(title) : title, asked, format_count(run.pairs),
           recall_phrase(run.recall), timing_phrase(run.time),
           format_value(run.distances_per_query()), format_count(run.data_rows));
}

QString timing_note(const Runs& runs, std::size_t wanted) {
  const auto [least, most] =
      std::ranges::minmax(runs, {}, [](const SweepRun& run) { return run.time.repeats; });
  QString repeats = format_count(most.time.repeats);
  if (least.time.repeats != most.time.repeats)
    repeats = tr("%1 to %2").arg(format_count(least.time.repeats), repeats);
  QString note =
      tr("%1 of %2 joins measured. A time is the median of %3 runs on %4; whiskers span them. ")
          .arg(format_count(runs.size()), format_count(wanted), repeats,
               threads_text(most.time.threads));
  note += any_estimated(runs) ? tr("Recall is estimated from a sample, with its 95% interval.")
                              : tr("Recall is exact.");
  // Where so many times are spread so widely, their ranking may be chance.
  const auto noisy = [](const SweepRun& run) { return run.time.slowest > 2 * run.time.fastest; };
  if (4 * std::ranges::count_if(runs, noisy) > std::ssize(runs))
    note += tr(" Times vary widely here: trust the distance counts.");
  return note;
}

}  // namespace joinscope
