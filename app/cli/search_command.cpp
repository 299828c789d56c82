#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/console.hpp"
#include "app/cli/sets_editing.hpp"
#include "app/cli/warnings.hpp"
#include "app/options/pair_options.hpp"
#include "core/api/files.hpp"
#include "core/api/join.hpp"
#include "core/api/project.hpp"

namespace joinscope::cli {
namespace {

struct SearchCommandOptions {
  InputOptions inputs;
  SidesRequest sides;
  std::int64_t query = 0;
  TopKOptions top_k;
  std::string trace;
};

nlohmann::ordered_json cost_as_json(const SearchCost& cost) {
  return {{"distances", cost.distances}, {"recall", cost.recall}};
}

void run_search(const SearchCommandOptions& options) {
  const Progress progress = console_progress();
  Document opened = open_and_warn(options.inputs, progress);
  options.sides.apply_to(opened, progress);
  const Project& project = opened.project;
  const Workload workload = opened.workload();
  const std::optional<RowId> query = row_with_id(*workload.queries, options.query);
  if (!query || !workload.asks(*query)) {
    throw Error(fmt::format("there is no query {} that takes part", options.query));
  }
  const IndexPtr own = project.index(opened.spec, IndexRole::kData, progress);
  IndexPtr united = project.catalog().union_index(opened.spec.index);
  if (!united) united = project.index(opened.spec, IndexRole::kMerged, progress);

  const TopKSearch search = search_top_k(workload, *united, *query, options.top_k);
  if (!options.trace.empty()) write_trace(options.trace, search.trace, workload);
  if (options.trace == "-") return;
  const auto listed = [&](const std::vector<Match>& matches) {
    auto list = nlohmann::ordered_json::array();
    for (const Match& match : matches)
      list.push_back({{"row", id_of(*workload.data, match.row)}, {"distance", match.distance}});
    return list;
  };
  const SearchOverhead overhead =
      measure_search_overhead(workload, *own, *united, options.top_k, progress);
  print_json({{"query", options.query},
              {"nearest", listed(search.nearest)},
              {"missed", listed(search.missed)},
              {"distance_computations", search.trace.work.distances()},
              {"distances_to_other_sets", search.foreign_distances},
              {"overhead",
               {{"ratio", overhead.ratio()},
                {"share_of_union", overhead.share},
                {"sampled_queries", overhead.queries},
                {"own_index", cost_as_json(overhead.own)},
                {"union_index", cost_as_json(overhead.united)}}}});
}

}  // namespace

void add_search_command(CLI::App& app) {
  const auto options = std::make_shared<SearchCommandOptions>();
  CLI::App& command = *app.add_subcommand(
      "search", "Top-k search within one set on the union index, against the set's own index");
  command.add_option("--query", options->query, "The row to search for")
      ->type_name("ROW")
      ->required();
  const CLI::Range count(1, 1'000'000);
  command.add_option("-k,--top", options->top_k.k, "How many rows (10)")->check(count);
  command.add_option("--beam", options->top_k.beam, "Rows of the set that the search keeps (32)")
      ->check(count);
  command
      .add_option("--trace", options->trace, "Write its steps as `trace` does; - prints only them")
      ->type_name("FILE");
  add_set_choice(command, options->sides);
  add_filter_options(command, options->sides);
  add_input_options(command, options->inputs);
  command.callback([options] { run_search(*options); });
}

}  // namespace joinscope::cli
