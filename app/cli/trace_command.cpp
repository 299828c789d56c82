#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/job.hpp"
#include "core/api/explain.hpp"
#include "core/api/files.hpp"
#include "core/api/join.hpp"

namespace joinscope::cli {
namespace {

struct TraceOptions {
  JobOptions job;
  std::int64_t query = 0;
  std::string output;
  bool cold = false;
};

void run_trace(const TraceOptions& options) {
  const Progress progress = console_progress();
  const Job job = open_job(options.job, progress);
  const RowId query = query_row(job, options.query);
  if (job.plan && job.spec.config.exact()) {
    tell("the exact join's trace is a scan: name a --method, such as mi-adapt, to see a search");
  }
  const Trace trace = joinscope::trace(job.project, job.spec, query, options.cold, progress);
  write_trace(options.output, trace, job.workload());
  tell(fmt::format("{}: query {} has {} matches after {} distances, in {} events",
                   describe(job.spec.config), options.query, trace.matches.size(),
                   trace.work.distances(), trace.events.size()));
}

}  // namespace

void add_trace_command(CLI::App& app) {
  const auto options = std::make_shared<TraceOptions>();
  CLI::App* command = app.add_subcommand("trace", "Print every step of one query as JSON Lines");
  add_job_options(*command, options->job);
  command->add_option("--query", options->query, "The query's row")->required();
  command->add_option("--output", options->output, "Write to this file");
  command->add_flag("--cold", options->cold, "Inherit no seeds under work sharing");
  command->callback([options] { run_trace(*options); });
}

}  // namespace joinscope::cli
