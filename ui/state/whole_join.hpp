#pragma once

#include <memory>
#include <optional>

#include "core/api/run.hpp"
#include "core/api/traffic.hpp"
#include "ui/state/derived.hpp"

namespace joinscope {

/// The outcome of a join of all queries, with the parts of it that views read most.
struct JoinRun {
  Outcome outcome;
  JoinInputs inputs;
  /// No other job had a share in its time.
  bool timed_alone = false;

  Method config = outcome.method;
  Question question = outcome.document.spec.asked();
  const JoinResult& result = *outcome.result;
};

using JoinRunPtr = std::shared_ptr<const JoinRun>;

/// The whole join in the background, followed by its recall. AppState drives it.
class WholeJoin {
 public:
  WholeJoin(Jobs& jobs, const std::function<void()>& changed);

  /// The last that finished, or null. It is kept for show while a newer one is on its way.
  [[nodiscard]] const JoinRunPtr& run() const { return run_.last(); }
  /// Whether run() has the current settings.
  [[nodiscard]] bool current() const { return run_.value() != nullptr; }
  /// run() if so, and else null.
  [[nodiscard]] JoinRunPtr current_run() const { return run_.value(); }

  /// These belong to run(), and come a little later.
  [[nodiscard]] std::shared_ptr<const QueryRecalls> recalls() const { return recalls_.value(); }
  [[nodiscard]] TruthPtr truth() const { return recalls() ? recalls()->truth : nullptr; }
  [[nodiscard]] std::optional<RecallEstimate> recall() const {
    return recalls() ? std::optional(recalls()->recall) : std::nullopt;
  }
  /// Null unless run() shares work.
  [[nodiscard]] std::shared_ptr<const Savings> savings() const { return savings_.value(); }
  /// The time of run() with no other job beside it, if that is known.
  [[nodiscard]] std::optional<double> seconds_alone() const;

 private:
  friend class AppState;

  /// `key` stands for the document. `plan` is null for a fixed method.
  void follow(const std::pair<Project, JoinSpec>& key, const Document& document,
              const std::shared_ptr<const Outcome>& plan, bool may_start);
  void clear();

  Derived<JoinRun> run_;
  Derived<QueryRecalls> recalls_;
  Derived<Savings> savings_;
  /// A short join that was disturbed is repeated, once the user has paused.
  Derived<double> timing_;
  /// The last run that was not narrowed from another, whose pairs may serve again.
  JoinRunPtr widest_;
};

}  // namespace joinscope
