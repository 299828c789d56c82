#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "core/join/model/config.hpp"
#include "core/project/project.hpp"

namespace CLI {
class App;
}

namespace joinscope {

/// The SETTINGS flags of both programs, as typed.
struct SettingsOptions {
  std::optional<double> threshold;
  std::optional<double> min_similarity;
  std::optional<double> matches_per_query;
  std::optional<std::string> method;
  bool merged = false;
  bool bridge = false;
  std::optional<Sharing> sharing;
  std::optional<Hybrid> hybrid;
  std::optional<std::size_t> greedy_beam;
  std::optional<std::size_t> hybrid_beam;
  std::optional<std::size_t> convergence;
  std::optional<double> ood_cutoff;
  std::optional<double> margin;
  double target_recall = 0.99;

  [[nodiscard]] bool has_threshold() const {
    return threshold || min_similarity || matches_per_query;
  }
  /// Whether any flag would change a preset.
  [[nodiscard]] bool has_switches() const;
  /// `config` with the switches that were given. Throws UsageError if they cannot work together.
  [[nodiscard]] JoinConfig applied_to(JoinConfig config) const;
  /// What --method and the switches say, over a project's `stored` settings or else over `inlj`.
  /// Nothing means `auto`.
  [[nodiscard]] std::optional<JoinConfig> chosen_config(
      const std::optional<JoinConfig>& stored) const;
  /// Nothing if no flag gives one.
  [[nodiscard]] std::optional<double> chosen_threshold(const Project& project,
                                                       const Progress& progress) const;
};

void add_settings_options(CLI::App& app, SettingsOptions& options);

}  // namespace joinscope
