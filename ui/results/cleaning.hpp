#pragma once

#include <QObject>
#include <memory>

#include "core/api/thresholds.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

using FindingsPtr = std::shared_ptr<const Findings>;

/// Keeps the groups and the clean set in line with the join, the keep rule and the user's verdicts,
/// while Results is showing.
class Cleaning : public QObject {
  Q_OBJECT

 public:
  Cleaning(AppState& state, QObject* parent);

  [[nodiscard]] AppState& state() const { return state_; }
  /// The last that finished, or null. It is kept for show while a newer one is on its way.
  [[nodiscard]] FindingsPtr cleaned() const {
    return outcome_.last() ? outcome_.last()->findings : nullptr;
  }
  [[nodiscard]] bool current() const { return outcome_.value() != nullptr; }
  /// Of cleaned().
  [[nodiscard]] std::span<const Notice> notices() const { return outcome_.last()->notices; }

  /// kFirst in place of a rule that these rows cannot follow.
  [[nodiscard]] KeepRule rule() const { return can_follow(rule_) ? rule_ : KeepRule::kFirst; }
  [[nodiscard]] bool can_follow(KeepRule rule) const;
  void set_rule(KeepRule rule);

  /// The user's word on a pair or, with kNoRow, on keeping a query.
  [[nodiscard]] std::optional<bool> verdict_on(RowId query, RowId row) const;
  /// Takes back the same verdict, and else gives it.
  void mark(const RowPair& pair, bool same);
  /// Takes back a verdict to the contrary, and else gives it.
  void set_kept(RowId query, bool keep);

 signals:
  void changed();

 private:
  void follow_join();

  AppState& state_;
  KeepRule rule_ = KeepRule::kFirst;
  Derived<Outcome> outcome_;
};

}  // namespace joinscope
