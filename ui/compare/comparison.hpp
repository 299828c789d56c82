#pragma once

#include <QObject>
#include <array>

#include "core/api/brought_trace.hpp"
#include "core/api/centred_layout.hpp"
#include "core/api/explain.hpp"
#include "core/api/search_tree.hpp"
#include "ui/render/marker.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// Side 0 is the window's spec. Side 1 asks the same of a method and a graph of its own.
inline constexpr std::array kSideNames{"A", "B"};

struct ComparedRun {
  QueryRunPtr run;
  OwnSteps own;
  std::shared_ptr<const CentredLayout> layout;
  std::shared_ptr<const SearchTree> tree;
  /// The nearest, whose way the tree points out.
  std::optional<Miss> miss;
};

struct ComparedRuns : std::array<ComparedRun, 2> {
  /// Set where side 1 is the log of another engine.
  std::optional<BroughtRun> brought;
};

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
  /// Side 1 replays this log on side 0's graph from now on. With null it is a method again.
  void set_log(VisitLogPtr log);
  [[nodiscard]] const VisitLogPtr& log() const { return log_; }
  /// The method's own look, unless both sides have that method.
  [[nodiscard]] Style style(std::size_t side) const;

  /// Null at first. They stay for show while newer ones are on their way.
  [[nodiscard]] const std::shared_ptr<const ComparedRuns>& runs() const { return runs_.last(); }
  [[nodiscard]] bool current() const { return runs_.value() != nullptr; }
  /// What to show in place of a traversal, if there is anything to say.
  [[nodiscard]] QString obstacle() const;
  /// Runs over the longer of the two traces.
  [[nodiscard]] PlayHead& head() { return head_; }
  /// Null unless they are current.
  [[nodiscard]] std::shared_ptr<const ComparedJoins> joins() const { return joins_.value(); }

 signals:
  void configs_changed();
  /// runs(), current() or obstacle().
  void runs_changed();
  void joins_changed();

 private:
  /// Derives side 1 from side 0 and what was chosen for it, asks for both, and signals what is new.
  void follow();
  [[nodiscard]] Method other_config() const;
  [[nodiscard]] bool other_is_built();
  void restore(const Section& section);

  AppState& state_;
  JoinSpec other_;
  /// Unset, side 1 has a method that differs from side 0's, and the same graph.
  std::optional<Method> chosen_config_;
  std::optional<IndexKind> chosen_kind_;
  VisitLogPtr log_;
  bool active_ = false;
  PlayHead head_;
  Derived<JoinInputs> built_;
  Derived<ComparedRuns> runs_;
  Derived<ComparedJoins> joins_;
  /// As they were when they were last signalled.
  std::tuple<std::shared_ptr<const ComparedRuns>, bool, QString> told_runs_;
  std::shared_ptr<const ComparedJoins> told_joins_;
};

/// The two sides in figures, and the matches that only one found. Choosing one of those goes to the
/// step that found it.
QWidget* make_difference_panel(Comparison& comparison);

}  // namespace joinscope
