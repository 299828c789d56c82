#pragma once

#include <QObject>
#include <optional>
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
  [[nodiscard]] const QueryRunPtr& run() const { return run_; }
  /// Ascending by row.
  [[nodiscard]] const std::vector<Miss>& misses() const { return misses_; }
  /// At first the nearest miss. Null if there is none.
  [[nodiscard]] const Miss* chosen() const;
  /// Does nothing for a row that was not missed.
  void choose(RowId row);
  /// The next farther from the query, and after the farthest the nearest.
  void choose_next();
  /// For chosen(), once it has been found by running it.
  [[nodiscard]] const std::optional<Fix>& fix() const { return fix_; }
  [[nodiscard]] bool seeking_fix() const { return fix_job_.running(); }
  void seek_fix();

 signals:
  /// run() and misses().
  void explained();
  /// chosen() or fix().
  void choice_changed();

 private:
  void explain();
  void accept(const QueryRunPtr& run, std::vector<Miss> misses);

  AppState& state_;
  QueryRunPtr run_;
  std::vector<Miss> misses_;
  /// It outlasts a change of settings, so that one sees what has become of the row.
  RowId chosen_row_ = kNoRow;
  std::optional<Fix> fix_;
  Job explain_job_;
  Job fix_job_;
};

}  // namespace joinscope
