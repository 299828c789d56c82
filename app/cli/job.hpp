#pragma once

#include <optional>

#include "app/options/input_options.hpp"
#include "app/options/pair_options.hpp"
#include "app/options/settings_options.hpp"
#include "core/api/join.hpp"

namespace joinscope::cli {

/// INPUTS and SETTINGS.
struct JobOptions {
  InputOptions inputs;
  SettingsRequest settings;
  SidesRequest sides;
  Asks asks = Asks::kEither;
  /// `auto` may exchange the sides.
  bool may_swap = false;
};

void add_job_options(CLI::App& command, JobOptions& options, Asks asks = Asks::kEither);

/// A join as the flags describe it, with `auto` and `--matches-per-query` settled.
struct Job : Document {
  /// Set where `auto` chose the configuration.
  std::optional<Plan> plan;
  /// The spec's sides are the user's, exchanged.
  bool swapped = false;
};

/// Opens the inputs, and tells the user of warnings and of what `auto` chose.
Job open_job(const JobOptions& options, const Progress& progress);

/// The recall on a small sample, where fixed switches walk a graph. Warns if it is under the
/// target.
std::optional<double> check_recall(const Job& job, const Progress& progress);

/// Warns if `recall` is under the target, and says what helps.
void warn_of_recall(const Job& job, double recall);

/// The row that `--query` names. Throws Error if there is none.
RowId query_row(const Job& job, std::int64_t id);

}  // namespace joinscope::cli
