#pragma once

#include <QObject>
#include <memory>

#include "core/api/matching.hpp"
#include "core/api/thresholds.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

using FindingsPtr = std::shared_ptr<const Findings>;
using MatchingPtr = std::shared_ptr<const Matching>;

/// The questions that Results answers. The first three are a join under a threshold.
enum class Topic : std::uint8_t { kDuplicates, kLeakage, kNewBatch, kMatching, kSuspects };

/// The rows that must not resemble any others: those with `value` in `column`.
struct HeldOut {
  QString column;
  QString value;

  [[nodiscard]] Conditions conditions() const;
};

/// Keeps the answer to the chosen question in line with the join, the keep rule and the user's
/// verdicts, while Results is showing.
class Cleaning : public QObject {
  Q_OBJECT

 public:
  Cleaning(AppState& state, QObject* parent);

  [[nodiscard]] AppState& state() const { return state_; }
  /// It follows the sides and the conditions, so Undo brings an earlier one back.
  [[nodiscard]] Topic topic() const;
  [[nodiscard]] bool has_threshold() const { return topic() < Topic::kMatching; }
  /// Changes the sides to fit. The two topics of two tables need a second set.
  void set_topic(Topic next);
  [[nodiscard]] const HeldOut& held_out() const { return held_out_; }
  /// Asks for leakage.
  void hold_out(const HeldOut& rows);

  /// Of the topic: the last that finished, or null. It is kept for show while a newer one is on its
  /// way.
  [[nodiscard]] std::shared_ptr<const Outcome> outcome() const { return answer().last(); }
  [[nodiscard]] FindingsPtr cleaned() const { return outcome() ? outcome()->findings : nullptr; }
  [[nodiscard]] MatchingPtr matching() const { return outcome() ? outcome()->matching : nullptr; }
  [[nodiscard]] bool current() const { return answer().value() != nullptr; }
  [[nodiscard]] bool failed() const { return !answer().error().isEmpty(); }

  /// kFirst in place of a rule that these rows cannot follow.
  [[nodiscard]] KeepRule rule() const { return can_follow(rule_) ? rule_ : KeepRule::kFirst; }
  [[nodiscard]] bool can_follow(KeepRule rule) const;
  /// `column` is as after --keep-by, and decides in place of the rule.
  void set_rule(KeepRule rule, const QString& column = {});
  /// Without any files.
  [[nodiscard]] task::Dedup dedup_task() const;
  /// With the file of known matches.
  [[nodiscard]] const task::Match& match_task() const { return match_; }
  void set_match_task(task::Match match);

  /// The user's word on a pair or, with kNoRow, on keeping a query.
  [[nodiscard]] std::optional<bool> verdict_on(RowId query, RowId row) const;
  /// Takes back the same verdict, and else gives it.
  void mark(const RowPair& pair, bool same);
  /// Takes back a verdict to the contrary, and else gives it.
  void set_kept(RowId query, bool keep);

 signals:
  void changed();

 private:
  [[nodiscard]] const Derived<Outcome>& answer() const;
  [[nodiscard]] Section saved() const;
  void restore(const Section& section);
  void follow_join();
  void follow_change();

  AppState& state_;
  KeepRule rule_ = KeepRule::kFirst;
  QString keep_by_;
  task::Match match_;
  HeldOut held_out_;
  bool wants_matching_ = false;
  bool wants_suspects_ = false;
  Derived<Outcome> cleaned_;
  Derived<Outcome> matched_;
  Derived<Outcome> suspected_;
};

}  // namespace joinscope
