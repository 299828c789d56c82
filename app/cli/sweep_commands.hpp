#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "app/cli/job.hpp"
#include "core/api/experiments.hpp"

/// The parts of add_sweep_commands().
namespace joinscope::cli {

/// The flags of the commands that time several methods.
struct TimedJobOptions {
  JobOptions job;
  std::vector<std::string> methods;
  TimingOptions timing;
};

void add_timed_job_options(CLI::App& command, TimedJobOptions& options);

/// The named methods with the switches that were given. Without a name, the paper's six.
std::vector<RunSpec> chosen_methods(const TimedJobOptions& options);

/// Puts the job's question to them. One that does not fit it is refused if it was named, and else
/// left out.
void fit_methods(std::vector<RunSpec>& specs, const TimedJobOptions& options, const Job& job);

/// The inputs and the threshold, without settling on a method.
Job open_without_method(JobOptions options, const Progress& progress);

nlohmann::ordered_json number_or_null(const std::optional<double>& number);

void add_cost_command(CLI::App& app);
void add_ood_command(CLI::App& app);
void add_versus_command(CLI::App& app);
void add_advise_command(CLI::App& app);

}  // namespace joinscope::cli
