#pragma once

#include "ui/analyse/experiment_view.hpp"

namespace joinscope {

/// An experiment that plots timed joins. A click on a point loads its settings, and the runs can be
/// pinned and exported as `sweep` prints them. Its maker sets `requests` and adds the plots.
class TimedView : public ExperimentView {
 public:
  /// Gets the requests that have been measured, of which there is at least one.
  using Plot = std::function<Figure(const Runs&)>;
  /// A setting that varies along a curve, or 0 for a run that has none.
  using Setting = std::function<std::size_t(const SweepRun&)>;

  TimedView(Bench& bench, Experiment experiment, int columns = 2);

  /// The most telling first.
  std::function<RunRequests()> requests;
  /// Measured ahead of the requests, and neither pinned nor exported.
  std::function<std::optional<RunRequest>()> marked_request = [] { return std::nullopt; };
  /// What the runs of one curve have in common, and the curve's name for a run with that method.
  std::function<Method(Method)> curve_config = std::identity();
  std::function<QString(const SweepRun&)> curve_name = curve_title;
  /// What a click on a run loads beside its method and its threshold.
  std::function<void(const SweepRun&)> also_load;
  /// Whether a pin's title names the threshold or k that it was taken at.
  bool pins_name_question = true;

  ChartCard& add_plot(const QString& name, const QString& heading, Plot plot);

  /// A curve for each method among the runs, and faint ones for this experiment's pins. The points
  /// follow x, or else `setting`, which then labels them.
  Chart curves(const Runs& runs, const RunAxis& x, const RunAxis& y, const Setting& setting = {});
  std::optional<ChartPoint> point_of(const SweepRun& run, const RunAxis& x, const RunAxis& y);
  /// Gives the point the run's tip and the click that loads its settings.
  ChartPoint linked(ChartPoint point, const SweepRun& run);

 private:
  void stop() override;
  void forget() override { bench_.book.forget(asked_); }
  [[nodiscard]] bool busy() const override { return bench_.book.busy(); }
  void ask() override;
  void draw() override;
  [[nodiscard]] Runs measured_runs() const;
  void load(const SweepRun& run);
  void pin();
  void export_runs();

  int columns_;
  std::vector<std::pair<ChartCard*, Plot>> plots_;
  /// What this view has asked of the book. Only one view does at a time.
  RunRequests asked_;
  /// By the ids of the points.
  Runs plotted_;
  QPushButton* pin_button_;
  QPushButton* export_button_;
};

}  // namespace joinscope
