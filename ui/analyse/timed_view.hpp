#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "ui/analyse/experiment_view.hpp"
#include "ui/analyse/lineup.hpp"
#include "ui/analyse/run_book.hpp"

namespace joinscope {

inline double threshold_of(const SweepRun& run) {
  return run.question.threshold();
}

/// An experiment that plots timed joins. A click on a point loads its settings, and the runs can be
/// pinned and exported as `sweep` prints them.
class TimedView : public ExperimentView {
 public:
  [[nodiscard]] bool uses_lineup() const override { return true; }
  [[nodiscard]] QString hint() const override {
    return tr("Point at a run for its figures, and click it to load its settings.");
  }

 protected:
  /// Where a run goes in one chart, or nothing if it is not in it.
  using Placing = std::function<std::optional<ChartPoint>(const SweepRun&)>;
  /// The setting along which a curve runs.
  using Knob = std::function<double(const SweepRun&)>;

  TimedView(AppState& state, RunBook& book, Lineup& lineup, const QString& name, QString title,
            const QString& question);

  /// The most telling first.
  [[nodiscard]] virtual std::vector<RunRequest> requests() const = 0;
  /// With the requests that have been measured, of which there is at least one.
  virtual void draw_runs(const std::vector<SweepRun>& runs) = 0;
  /// What sets a pin apart beside its index; by default the threshold.
  [[nodiscard]] virtual QString pin_detail() const;

  /// Measured ahead of the requests, and neither pinned nor exported.
  [[nodiscard]] virtual std::optional<RunRequest> marked_request() const { return std::nullopt; }
  /// The name of the curve that a run with curve_config() belongs to.
  [[nodiscard]] virtual QString curve_name(const SweepRun& run) const;
  /// What a click on a run does.
  virtual void load(const SweepRun& run);
  /// What the points of one curve have in common.
  [[nodiscard]] virtual Method curve_config(Method config) const { return config; }

  [[nodiscard]] bool busy() const override { return book_.busy(); }
  ChartCard& add_run_card(const QString& name, const QString& heading, int row, int column);
  /// Gives the point the run's tip and the click that loads its settings.
  ChartPoint linked(ChartPoint point, const SweepRun& run);
  /// A curve for each method among the runs, and faint ones for this experiment's pins.
  void add_curves(Chart& chart, const std::vector<SweepRun>& runs, const Placing& place,
                  const Knob& knob);
  [[nodiscard]] ChartRule threshold_rule() const;

  RunBook& book_;
  Lineup& lineup_;

 private:
  void start() override;
  void stop() override;
  void forget() override;

  void draw() override;
  [[nodiscard]] std::vector<RunRequest> all_requests() const;
  [[nodiscard]] std::vector<SweepRun> measured_runs() const;
  void export_runs();

  std::vector<ChartCard*> run_cards_;
  /// What this view has asked of the book. Only one view does at a time.
  std::vector<RunRequest> asked_;
  /// By the ids of the points.
  std::vector<SweepRun> plotted_;
  QPushButton* pin_button_;
  QPushButton* export_button_;
};

/// The name of the curve that a run belongs to.
QString curve_title(const SweepRun& run);

/// Settings in a row that give the same recall share one label, such as "8–512".
void merge_labels(std::vector<ChartPoint>& points);

/// "99.2%", and for an estimate "about 99.2% (98.1% to 99.7%)".
QString recall_text(const RecallEstimate& recall);

/// "12.3 ms (12.1 ms to 13 ms over 9 runs, 2 threads)".
QString timing_text(const Timing& time);

/// At `x`, the time with its spread, or the recall with its interval.
ChartPoint time_point(double x, const SweepRun& run);
ChartPoint recall_point(double x, const SweepRun& run);

ChartAxis time_axis();
ChartAxis distances_axis();
/// Titled as an estimate if any of these is.
ChartAxis recall_axis(const std::vector<SweepRun>& runs);

}  // namespace joinscope
