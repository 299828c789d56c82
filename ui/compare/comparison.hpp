#pragma once

#include <QObject>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "core/api/explain.hpp"
#include "ui/render/marker.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// Side 0 is the window's spec. Side 1 asks the same of a method and a graph of its own.
inline constexpr std::array kSideNames{"A", "B"};

struct ComparedRun {
  QueryRunPtr run;
  OwnSteps own;
  std::shared_ptr<const CentredLayout> layout;
};

using ComparedRuns = std::array<ComparedRun, 2>;

struct ComparedJoins {
  std::array<RecallEstimate, 2> recall;
  std::array<double, 2> distances_per_query{};
  /// The most disputed first.
  std::vector<RowId> disputed;
};

/// The selected query and the whole join under two specs. It works only while active, so
/// that no index is built for a workspace that nobody looks at.
class Comparison : public QObject {
  Q_OBJECT

 public:
  explicit Comparison(AppState& state);

  void set_active(bool active);
  [[nodiscard]] const JoinSpec& spec(std::size_t side) const {
    return side == 0 ? state_.spec() : other_;
  }
  void set_config(std::size_t side, const Method& config);
  void set_index_kind(std::size_t side, IndexKind kind);
  void swap_sides();
  /// The method's own look, unless both sides have that method.
  [[nodiscard]] Style style(std::size_t side) const;

  /// Null at first. They stay for show while newer ones are on their way.
  [[nodiscard]] const std::shared_ptr<const ComparedRuns>& runs() const { return runs_; }
  [[nodiscard]] bool current() const { return current_; }
  /// What to show in place of a traversal, if there is anything to say.
  [[nodiscard]] QString obstacle() const;
  /// Runs over the longer of the two traces.
  [[nodiscard]] PlayHead& head() { return head_; }
  /// Only while they are current.
  [[nodiscard]] const std::optional<ComparedJoins>& joins() const { return joins_; }

 signals:
  void configs_changed();
  /// runs(), current() or obstacle().
  void runs_changed();
  void joins_changed();

 private:
  /// Derives side 1 from side 0 and what was chosen for it.
  void follow();
  [[nodiscard]] Section save() const;
  void restore(const Section& section);
  void outdate_runs();
  void outdate_joins();
  /// Starts whatever is missing and can start.
  void refresh();
  void trace_other();
  void join_other();

  AppState& state_;
  JoinSpec other_;
  /// Unset, side 1 has a method that differs from side 0's, and the same graph.
  std::optional<Method> chosen_config_;
  std::optional<IndexKind> chosen_kind_;
  bool active_ = false;

  QString failure_;
  std::shared_ptr<const ComparedRuns> runs_;
  bool current_ = false;
  std::optional<ComparedJoins> joins_;
  bool join_started_ = false;
  PlayHead head_;
  Job prepare_job_;
  Job trace_job_;
  Job join_job_;
};

}  // namespace joinscope
