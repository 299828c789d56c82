// The commands that measure methods against each other.

#include "app/commands/commands.hpp"
#include "core/api/studies.hpp"

namespace joinscope::cli {
namespace {

/// The flags that are added after these stand under a heading of their own.
void add_experiment_flags(CLI::App& app, Request& request, Asks asks = Asks::kEither) {
  add_join_flags(app, request, asks);
  app.option_defaults()->group("Experiment");
}

CLI::Option* add_list(CLI::App& app, const std::string& flag, auto& list, const std::string& help) {
  return app.add_option(flag, list, help)->delimiter(',');
}

void add_timing_flags(CLI::App& app, Request& request, auto& task) {
  add_experiment_flags(app, request);
  add_list(app, "--methods", task.methods, "Methods, with commas (the paper's six)")
      ->excludes("--method");
  app.add_option("--repeats", task.timing.repeats, "Timed runs after the warm-up (2 to 9)")
      ->check(positive_count(1000));
}

/// A list for each of the options that shape a graph.
void add_build_lists(CLI::App& app, SweepGrid& grid) {
  const auto take_kinds = [&grid](const std::vector<std::string>& names) {
    for (const std::string& name : names)
      grid.builds["kind"].emplace_back(std::string(name_of(index_kind_named(name))));
  };
  app.add_option_function<std::vector<std::string>>("--indexes", take_kinds,
                                                    "Kinds of graph, such as nsg,learned")
      ->delimiter(',')
      ->excludes("--index");
  for (const Option<IndexOptions>& option : options_of<IndexOptions>()) {
    if (option.flag.empty() || option.key == "seed") continue;
    const auto take = [&grid, &option](const std::vector<std::uint64_t>& values) {
      for (const std::uint64_t value : values)
        grid.builds[std::string(option.key)].emplace_back(option.as_count(value));
    };
    const std::string flag(option.flag);
    app.add_option_function<std::vector<std::uint64_t>>(flag + "s", take, "Values of " + flag)
        ->delimiter(',')
        ->excludes(flag);
  }
}

void declare_sweep(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Sweep>();
  SweepGrid& grid = task.grid;
  add_timing_flags(app, request, task);
  add_list(app, "--thresholds", grid.thresholds, "Thresholds, with commas between them")
      ->excludes("--threshold", "--min-similarity", "--min-product", "--matches-per-query", "-k");
  add_list(app, "--beams", grid.beams,
           "Queue sizes: the hybrid queue where there is hybrid search, else the greedy one")
      ->check(positive_count());
  add_list(app, "--convergences", grid.convergences, "Convergence thresholds")
      ->check(positive_count())
      ->excludes("--convergence");
  add_list(app, "--data-shares", task.data_shares,
           "Run on these shares of the data, such as 0.1,1");
  add_list(app, "--efs", grid.efs, "With -k: search widths (from k up)")->check(positive_count());
  add_list(app, "--nprobes", grid.nprobes, "How many cells to probe, as of a saved IVF index")
      ->check(positive_count());
  add_build_lists(app, grid);
  add_list(app, "--query-ratios", task.query_ratios,
           "Join half of the data with this share of the other half, such as 0.1,1");
  app.add_flag("--hold-out", task.hold_out,
               "Join half of the queries, and let a learned graph learn from the rest")
      ->excludes("--query-ratios");
  app.add_flag("--both-ways", grid.both_ways, "Make each run with the sides swapped too");
  app.add_flag("--phases", task.timing.phases, "Split each time by phase");
  app.add_option("--pareto", task.pareto, "Print only the best runs by recall and this cost")
      ->check(CLI::IsMember({"time", "distances"}));
}

void declare_cost(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Cost>();
  add_timing_flags(app, request, task);
  app.add_option("--rebuilds", task.rebuilds,
                 "Build each index this often for its time (0: use the recorded time)")
      ->check(CLI::Range(0, 100));
}

void add_query_flags(CLI::App& app, auto& task, const std::string& query_help) {
  app.add_flag("--per-query", task.per_query, "Print CSV with a row for each query");
  app.add_option("--query", task.query, query_help)->excludes("--per-query");
}

void declare_ood(CLI::App& app, Request& request) {
  add_experiment_flags(app, request, Asks::kThreshold);
  add_query_flags(app, request.task.emplace<task::Ood>(),
                  "Print the edges that make up this query's score");
}

void declare_versus(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Versus>();
  add_experiment_flags(app, request);
  app.add_option("--baseline", task.baseline, "The preset to compare --method with")->required();
  add_query_flags(app, task, "Print the steps at which this query meets its matches");
  const auto add_choice = [&](const std::string& flag, std::string& target, const auto& words) {
    app.add_option(flag, target, "Follow only the queries that compare in this way")
        ->check(CLI::IsMember(std::vector<std::string>(words.begin(), words.end())));
  };
  add_choice("--only-steps", task.steps, kStepWords);
  add_choice("--only-recall", task.recall, kRecallWords);
}

void declare_advise(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Advise>();
  add_input_flags(app, request);
  add_list(app, "--thresholds", task.thresholds, "Estimate the join at these thresholds");
  add_list(app, "--matches-per-query", task.matches,
           "Find the thresholds that give about this many matches a query");
}

constexpr std::array<Command, 5> kExperimentCommands{{
    {"advise", "Suggest thresholds, and estimate the size of their joins", declare_advise},
    {"sweep", "Time joins over a grid of settings, as CSV", declare_sweep},
    {"versus", "Compare two methods query by query", declare_versus},
    {"ood", "OOD scores, and recall by score under BFS and hybrid search", declare_ood},
    {"cost", "What the indexes cost, and when they have paid for themselves", declare_cost},
}};

}  // namespace

std::span<const Command> experiment_commands() {
  return kExperimentCommands;
}

}  // namespace joinscope::cli
