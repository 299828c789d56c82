#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <QTimer>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "core/api/explain.hpp"

namespace joinscope {

/// What one press of an arrow key passes: an event, or a node with all its neighbours.
enum class Stride : std::uint8_t { kEvent, kNode };

/// A position in a trace. To drive two views with one head, give it the longer run.
class PlayHead : public QObject {
  Q_OBJECT

 public:
  explicit PlayHead(QObject* parent = nullptr);

  /// Pauses, and goes to the last step.
  void set_run(QueryRunPtr run);
  [[nodiscard]] const QueryRunPtr& run() const { return run_; }
  [[nodiscard]] std::span<const TraceEvent> events() const;

  /// The place of the event that has just happened.
  [[nodiscard]] std::size_t step() const { return step_; }
  [[nodiscard]] std::size_t last_step() const;
  [[nodiscard]] bool at_end() const { return step_ == last_step(); }
  /// These all pause.
  void go_to(std::size_t step);
  void forward();
  void back();
  void next_phase();
  void previous_phase();
  /// Goes to the next event that is `wanted`, from the start if need be. False if there is none.
  bool run_to(const std::function<bool(const TraceEvent&)>& wanted);

  [[nodiscard]] bool playing() const { return timer_.isActive(); }
  /// From the end, it starts over.
  void set_playing(bool playing);
  /// Strides a second.
  [[nodiscard]] double speed() const { return speed_; }
  void set_speed(double speed);
  [[nodiscard]] Stride stride() const { return stride_; }
  void set_stride(Stride stride);

 signals:
  /// The step or the run has changed.
  void moved();
  /// Playing, the speed or the stride has changed.
  void mode_changed();

 private:
  [[nodiscard]] bool ends_stride(std::size_t step) const;
  [[nodiscard]] std::size_t after(std::size_t step) const;
  void move_to(std::size_t step);
  void tick();

  QueryRunPtr run_;
  std::size_t step_ = 0;
  Stride stride_ = Stride::kEvent;
  double speed_ = 15;
  QTimer timer_;
  QElapsedTimer clock_;
  double strides_due_ = 0;
};

}  // namespace joinscope
