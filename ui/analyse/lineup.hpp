#pragma once

#include <QObject>
#include <QString>
#include <set>
#include <string>
#include <vector>

#include "core/api/experiments.hpp"
#include "ui/render/marker.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// The runs of one experiment, kept to compare later ones with.
struct Pin {
  QString experiment;
  QString title;
  std::vector<SweepRun> runs;
};

/// Who takes part in the timed experiments: the chosen methods and the pinned runs. Both are kept
/// in the project file.
class Lineup : public QObject {
  Q_OBJECT

 public:
  explicit Lineup(AppState& state);

  /// Every preset and "auto": the paper's first, in the order in which they are measured.
  static std::vector<std::string> all_methods();

  [[nodiscard]] bool chosen(const std::string& method) const { return chosen_.contains(method); }
  void choose(const std::string& method, bool chosen);
  /// Why a method cannot be timed here: it does not fit the metric or k, or it is the exact join
  /// and too dear for the truth.
  [[nodiscard]] std::optional<QString> obstacle(const std::string& method) const;
  /// The chosen methods without an obstacle, and the current switches if they are no preset's.
  [[nodiscard]] std::vector<RunSpec> contenders() const { return contenders(state_.config()); }
  [[nodiscard]] std::vector<RunSpec> contenders(const Method& current) const;
  /// Those of them that search a graph.
  [[nodiscard]] std::vector<RunSpec> graph_contenders() const;

  [[nodiscard]] const std::vector<Pin>& pins() const { return pins_; }
  /// It gets a number if its title is taken.
  void pin(Pin pinned);
  void unpin(std::size_t place);

 signals:
  void changed();

 private:
  [[nodiscard]] Section save() const;
  void restore(const Section& section);

  AppState& state_;
  std::set<std::string> chosen_;
  std::vector<Pin> pins_;
};

/// The look of a preset, or of "auto".
Style curve_style(const std::string& method);

}  // namespace joinscope
