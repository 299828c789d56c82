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
  /// Whether a method can be timed here: the exact join cannot where it is too dear for the truth.
  [[nodiscard]] bool affordable(const std::string& method) const;
  /// The chosen, affordable methods; and the current switches, if they are no preset's.
  [[nodiscard]] std::vector<RunSpec> contenders(double threshold) const;
  [[nodiscard]] std::vector<RunSpec> contenders(double threshold, const JoinConfig& current) const;

  [[nodiscard]] const std::vector<Pin>& pins() const { return pins_; }
  void pin(const QString& experiment, const QString& detail, std::vector<SweepRun> runs);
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
