// The commands that look into a search.

#include "app/commands/commands.hpp"

namespace joinscope::cli {
namespace {

void declare_explain(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Explain>();
  add_join_flags(app, request);
  auto* query = app.add_option("--query", task.query,
                               "The query row; without it, count the whole join's causes");
  app.add_option("--row", task.row, "Also say where this data row stands for the query")
      ->needs(query);
  app.add_flag("--each", task.each, "Explain every query that has a miss, a line each")
      ->excludes(query);
}

void declare_trace(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Trace>();
  add_join_flags(app, request);
  auto* query = app.add_option("--query", task.query, "The query's row");
  add_table_output(app, task.output, ".jsonl", "the lines");
  app.add_flag("--cold", task.cold, "Inherit no seeds under work sharing")->needs(query);
  auto* build =
      app.add_option("--build", task.build, "Trace how this data row got its edges instead")
          ->type_name("ROW")
          ->excludes(query);
  auto* build_query =
      app.add_option("--build-query", task.build_query, "The same for a query, in the merged index")
          ->type_name("ROW")
          ->excludes(query, build);
  app.add_option("--edge-to", task.edge_to,
                 "With --build: only say why it has no edge to this data row")
      ->type_name("ROW")
      ->excludes(query);
  app.parse_complete_callback([=] {
    if (query->count() + build->count() + build_query->count() == 0)
      throw CLI::RequiredError("--query or --build");
  });
}

void declare_compare(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Compare>();
  add_join_flags(app, request);
  auto* baseline =
      app.add_option("--baseline", task.baseline, "The preset to compare --method with");
  auto* trace = add_file(app, "--trace", task.trace, "Or the ids that your own engine visited")
                    ->excludes(baseline);
  app.parse_complete_callback([=] {
    if (baseline->count() + trace->count() == 0) throw CLI::RequiredError("--baseline or --trace");
  });
  app.add_option("--query", task.query, "The query row")->required();
}

void declare_search(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Search>();
  app.add_option("--query", task.query, "The row to search for")->type_name("ROW")->required();
  app.add_option("-k,--top", task.k, "How many rows (10)")->check(positive_count(1'000'000));
  app.add_option("--beam", task.beam, "Rows of the set that the search keeps (32)")
      ->check(positive_count(1'000'000));
  add_file(app, "--trace", task.trace, "Write its steps as `trace` does; - prints only them");
  add_flags(app, request, {RequestOption::Group::kSets, RequestOption::Group::kFilters});
  add_input_flags(app, request);
}

void declare_health(CLI::App& app, Request& request) {
  add_input_flags(app, request);
  app.add_flag("--merged", request.task.emplace<task::Health>().merged,
               "Check the index over both sets, not the data's");
}

void declare_projection(CLI::App& app, Request& request) {
  auto& task = request.task.emplace<task::Project2d>();
  add_input_flags(app, request);
  app.add_option("--kind", task.kind, "How to make the map (pca)")
      ->check(CLI::IsMember({"pca", "tsne", "tsne-data"}));
  add_table_output(app, task.output);
}

constexpr std::array<Command, 6> kSearchCommands{{
    {"explain", "Say why matches were missed, as JSON", declare_explain},
    {"trace", "Print every step of one query as JSON Lines", declare_trace},
    {"compare", "Say what only one of two methods visits or finds, as JSON", declare_compare},
    {"search", "Top-k search within one set on the union index, against the set's own index",
     declare_search},
    {"health", "Check a graph for weak spots, as JSON", declare_health},
    {"projection", "Write a 2-D map of both sets, as CSV", declare_projection},
}};

}  // namespace

std::span<const Command> search_commands() {
  return kSearchCommands;
}

}  // namespace joinscope::cli
