#pragma once

#include <QObject>
#include <memory>

#include "core/api/results.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// A whole join with what it comes to.
struct Cleaned {
  Findings findings;
  std::shared_ptr<const RowMask> dropped;
};

using CleanedPtr = std::shared_ptr<const Cleaned>;

/// Keeps the groups and the clean set in line with the join, the keep rule and the user's verdicts,
/// while Results is showing.
class Cleaning : public QObject {
  Q_OBJECT

 public:
  Cleaning(AppState& state, QObject* parent);

  [[nodiscard]] AppState& state() const { return state_; }
  /// The last that finished, or null. It is kept for show while a newer one is on its way.
  [[nodiscard]] const CleanedPtr& cleaned() const { return cleaned_; }
  [[nodiscard]] bool current() const { return current_; }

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
  void outdate();

  AppState& state_;
  KeepRule rule_ = KeepRule::kFirst;
  /// What the job is working on, or has.
  JoinRunPtr run_;
  CleanedPtr cleaned_;
  bool current_ = false;
  Job job_;
};

}  // namespace joinscope
