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
  /// and
  /// too dear for the truth.
  [[nodiscard]] std::optional<QString> obstacle(const std::string& method) const;
  [[nodiscard]] bool affordable(const std::string& method) const { return !obstacle(method); }
  /// The chosen, affordable methods; and the current switches, if they are no preset's.
  [[nodiscard]] std::vector<RunSpec> contenders() const;
  [[nodiscard]] std::vector<RunSpec> contenders(const Method& current) const;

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
