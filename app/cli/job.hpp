#pragma once

#include <optional>

#include "app/options/input_options.hpp"
#include "app/options/settings_options.hpp"

namespace joinscope::cli {

/// INPUTS and SETTINGS.
struct JobOptions {
  InputOptions inputs;
  SettingsOptions settings;
};

void add_job_options(CLI::App& command, JobOptions& options);

/// A join as the flags describe it, with `auto` and `--matches-per-query` settled.
struct Job {
  ProjectPtr project;
  double threshold = 0;
  JoinConfig config;
  /// Set where `auto` chose the configuration.
  std::optional<double> estimated_recall;
  double planning_seconds = 0;
};

/// Opens the inputs, and tells the user of warnings and of what `auto` chose.
Job open_job(const JobOptions& options, const Progress& progress);

}  // namespace joinscope::cli
