#pragma once

#include <optional>

#include "app/options/input_options.hpp"
#include "app/options/pair_options.hpp"
#include "app/options/settings_options.hpp"
#include "core/analysis/planner/planner.hpp"

namespace joinscope::cli {

/// INPUTS and SETTINGS.
struct JobOptions {
  InputOptions inputs;
  SettingsOptions settings;
  PairOptions sides;
};

void add_job_options(CLI::App& command, JobOptions& options);

/// A join as the flags describe it, with `auto` and `--matches-per-query` settled.
struct Job {
  ProjectPtr project;
  double threshold = 0;
  JoinConfig config;
  /// Set where `auto` chose the configuration.
  std::optional<Plan> plan;
  double planning_seconds = 0;
  /// The project's sides are the user's, exchanged.
  bool swapped = false;
  /// All else that the inputs brought, for saving them again.
  SavedState saved;
};

/// Opens the inputs, and tells the user of warnings and of what `auto` chose.
Job open_job(const JobOptions& options, const Progress& progress);

/// The row that `--query` names. Throws Error if there is none.
RowId query_row(const Job& job, std::int64_t id);

}  // namespace joinscope::cli
