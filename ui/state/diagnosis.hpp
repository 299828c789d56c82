#pragma once

#include <QObject>
#include <span>
#include <vector>

#include "core/api/explain.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// Why the selected query missed what it missed, and a fix for the miss that is chosen.
class Diagnosis : public QObject {
  Q_OBJECT

 public:
  explicit Diagnosis(AppState& state, QObject* parent = nullptr);

  /// The run that misses() belong to. Null while they are being worked out.
  [[nodiscard]] QueryRunPtr run() const { return misses_.value() ? run_ : nullptr; }
  /// Ascending by row.
  [[nodiscard]] std::span<const Miss> misses() const {
    return misses_.value() ? *misses_.last() : std::span<const Miss>();
  }
  /// At first the nearest miss. Null if there is none.
  [[nodiscard]] const Miss* chosen() const;
  /// Does nothing for a row that was not missed.
  void choose(RowId row);
  /// The next farther from the query, and after the farthest the nearest.
  void choose_next();
  /// For chosen(), once it has been found by running it.
  [[nodiscard]] std::shared_ptr<const Fix> fix() const { return fix_.value(); }
  [[nodiscard]] bool seeking_fix() const { return fix_.running(); }
  /// Also after a cancel.
  void seek_fix();

 signals:
  /// run() and misses().
  void explained();
  /// chosen() or fix().
  void choice_changed();

 private:
  void explain();

  AppState& state_;
  QueryRunPtr run_;
  /// It outlasts a change of settings, so that one sees what has become of the row.
  RowId chosen_row_ = kNoRow;
  Derived<std::vector<Miss>> misses_;
  Derived<Fix> fix_;
};

}  // namespace joinscope
