#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <iterator>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/cli/job.hpp"
#include "app/cli/warnings.hpp"
#include "core/api/explain.hpp"
#include "core/api/files.hpp"
#include "core/api/join.hpp"
#include "core/api/project.hpp"

namespace joinscope::cli {
namespace {

using ExplainJson = nlohmann::ordered_json;

/// The double that prints with the float's digits, and not with those of its binary expansion.
double as_printed(float value) {
  return ExplainJson::parse(fmt::format("{}", value)).get<double>();
}

ExplainJson ids_json(const VectorSet& set, std::span<const RowId> rows) {
  ExplainJson ids = ExplainJson::array();
  for (const RowId row : rows) ids.push_back(id_of(set, row));
  return ids;
}

ExplainJson place_json(const Workload& workload, RowRef place) {
  const VectorSet& set = place.side == Side::kData ? *workload.data : *workload.queries;
  return {{"set", name_of(place.side)},
          {"row", place.side == Side::kOther ? place.row : id_of(set, place.row)}};
}

/// Under k, only the flags that stand in place of --ef.
std::vector<std::string> fix_flags(const Workload& workload, const Question& question,
                                   const Fix& fix) {
  if (!question.is_nearest() || fix.config.exact()) return to_flags(fix.config);
  return {fmt::format("--{}", width_name(fix.config)),
          std::to_string(search_width(workload, fix.config))};
}

/// The threshold, or else k.
ExplainJson::object_t::value_type question_of(const Job& job) {
  if (job.spec.is_nearest()) return {"k", job.spec.asked().k()};
  return {"threshold", job.spec.asked().threshold()};
}

ExplainJson miss_json(const Workload& workload, const Question& question, const Miss& miss,
                      const Fix& fix) {
  ExplainJson path = ExplainJson::array();
  for (const PathNode& node : miss.path) {
    path.push_back(place_json(workload, node.row));
    path.back()["distance"] = as_printed(node.distance);
    path.back()["in_range"] = node.in_range;
  }
  return {{"row", id_of(*workload.data, miss.row)},
          {"distance", as_printed(miss.distance)},
          {"cause", name_of(miss.cause)},
          {"fix", fix_flags(workload, question, fix)},
          {"explanation", miss.sentence},
          {"advice", fix.advice},
          {"fix_distance_computations", fix.distances},
          {"lost_at_step", miss.lost_at},
          {"path", path}};
}

ExplainJson explain_query(const Job& job, RowId query, const Progress& progress,
                          std::optional<std::int64_t> asked = {}) {
  const QueryRunPtr run = run_query(job.project, job.spec, query, progress);
  const Workload& workload = run->inputs.workload;
  const Trace& trace = run->trace();
  const std::vector<Miss> misses = explain(*run, progress);
  std::vector<RowId> rows(misses.size());
  std::ranges::transform(misses, rows.begin(), &Miss::row);
  const std::vector<Fix> fixes = find_fixes(job.project, job.spec, query, rows, progress);

  const auto rows_of = [](std::span<const Match> matches) {
    std::vector<RowId> list(matches.size());
    std::ranges::transform(matches, list.begin(), &Match::row);
    return list;
  };
  std::vector<Match> found;
  std::ranges::merge(trace.matches, run->found_by_partner, std::back_inserter(found), {},
                     &Match::row, &Match::row);
  ExplainJson missed = ExplainJson::array();
  for (std::size_t i = 0; i < misses.size(); ++i) {
    missed.push_back(miss_json(workload, job.spec.asked(), misses[i], fixes[i]));
  }
  ExplainJson json{
      {"query", id_of(*workload.queries, query)},
      {"method", describe(job.spec.config)},
      question_of(job),
      {"distance_computations", trace.work.distances()},
      {"found", ids_json(*workload.data, rows_of(trace.is_nearest() ? ranked(found) : found))},
      {"found_by_partner", ids_json(*workload.data, rows_of(run->found_by_partner))},
      {"missed", missed}};
  if (!asked) return json;
  const auto row = row_with_id(*workload.data, *asked);
  if (!row) throw Error(fmt::format("there is no data row {}", *asked));
  const RowStanding standing = standing_of(workload, trace, *row);
  json["asked"] = {{"row", id_of(*workload.data, *row)},
                   {"distance", as_printed(standing.distance)},
                   {"nearest", standing.rank},
                   {"returned", standing.returned},
                   {"explanation", standing.sentence}};
  return json;
}

void explain_join(const Job& job, bool each, const Progress& progress) {
  const JoinInputs inputs = job.project.prepare(job.spec, progress);
  const PairTable found = join(job.project, job.spec, progress).pairs;
  const PairTable truth = job.project.truth(job.spec)->of_queries(job.spec.asked(), {}, progress);
  if (each) {
    std::vector<RowId> queries = disputed_queries(inputs.workload, found, truth);
    std::ranges::sort(queries);

    for (const RowId query : queries) {
      print_json(explain_query(job, query, progress));
    }
    return;
  }
  ExplainJson causes = ExplainJson::array();
  for (const CauseCount& count :
       count_causes(inputs, job.spec.config, job.spec.asked(), found, truth, progress)) {
    causes.push_back({{"cause", name_of(count.cause)},
                      {"pairs", count.pairs},
                      {"queries", ids_json(*inputs.workload.queries, count.queries)}});
  }
  print_json({{"method", describe(job.spec.config)},
              question_of(job),
              {"pairs", found.size()},
              {"exact_pairs", truth.size()},
              {"recall", measure_recall(found, truth).value()},
              {"causes", causes}});
}

void add_explain_command(CLI::App& app) {
  struct Options {
    JobOptions job;
    std::optional<std::int64_t> query;
    std::optional<std::int64_t> row;
    bool each = false;
  };
  auto options = std::make_shared<Options>();
  CLI::App& command = *app.add_subcommand("explain", "Say why matches were missed, as JSON");
  add_job_options(command, options->job);
  auto* query = command.add_option("--query", options->query,
                                   "The query row; without it, count the whole join's causes");
  command.add_option("--row", options->row, "Also say where this data row stands for the query")
      ->needs(query);
  command.add_flag("--each", options->each, "Explain every query that has a miss, a line each")
      ->excludes(query);
  command.callback([options] {
    const Progress progress = console_progress();
    const Job job = open_job(options->job, progress);
    if (options->query) {
      print_json(explain_query(job, query_row(job, *options->query), progress, options->row));
    } else {
      explain_join(job, options->each, progress);
    }
  });
}

ExplainJson side_json(const Workload& workload, const Trace& trace, const Trace& other) {
  const OwnSteps own = steps_only_in(trace, other);
  ExplainJson found = ExplainJson::array();
  for (const OwnStep& step : own.found) found.push_back(id_of(*workload.data, step.row.row));
  ExplainJson visited = ExplainJson::array();
  for (const OwnStep& step : own.visited) visited.push_back(place_json(workload, step.row));
  return {{"method", describe(trace.config)},
          {"pairs", trace.matches.size()},
          {"distance_computations", trace.work.distances()},
          {"only_found", found},
          {"only_visited", visited}};
}

void add_compare_command(CLI::App& app) {
  struct Options {
    JobOptions job;
    std::string baseline;
    std::int64_t query = 0;
  };
  auto options = std::make_shared<Options>();
  CLI::App& command =
      *app.add_subcommand("compare", "Say what only one of two methods visits or finds, as JSON");
  add_job_options(command, options->job);
  command.add_option("--baseline", options->baseline, "The preset to compare --method with")
      ->required();
  command.add_option("--query", options->query, "The query row")->required();
  command.callback([options] {
    const Progress progress = console_progress();
    const Method baseline = find_preset(options->baseline).config;
    const Job job = open_job(options->job, progress);
    const RowId query = query_row(job, options->query);
    const Trace a = trace(job.project, job.spec, query, false, progress);
    const Trace b = trace(job.project, job.spec.with(baseline), query, false, progress);
    const Workload workload = job.workload();
    print_json({{"query", options->query},
                question_of(job),
                {"candidate", side_json(workload, a, b)},
                {"baseline", side_json(workload, b, a)}});
  });
}

ExplainJson health_json(const Workload& workload, const Index& index) {
  const GraphHealth health = check_health(workload, index);
  const NodeRoles roles(workload, index.space);
  const auto places = [&](const std::vector<NodeId>& nodes) {
    ExplainJson list = ExplainJson::array();
    for (const NodeId node : nodes) list.push_back(place_json(workload, roles.locate(node)));
    return list;
  };
  return {{"index", name_of(index.options.kind)},
          {"nodes", health.nodes},
          {"edges", health.edges},
          {"mean_degree", health.mean_degree()},
          {"degree_histogram", health.degree_histogram},
          {"unreachable", places(health.unreachable)},
          {"without_incoming_edges", places(health.without_incoming)},
          {"queries_without_data_neighbour",
           ids_json(*workload.queries, health.without_data_neighbour)}};
}

void add_health_command(CLI::App& app) {
  struct Options {
    InputOptions inputs;
    bool merged = false;
  };
  auto options = std::make_shared<Options>();
  CLI::App& command = *app.add_subcommand("health", "Check a graph for weak spots, as JSON");
  add_input_options(command, options->inputs);
  command.add_flag("--merged", options->merged, "Check the index over both sets, not the data's");
  command.callback([options] {
    const Progress progress = console_progress();
    const Document opened = open_and_warn(options->inputs, progress);
    const IndexRole role = options->merged ? IndexRole::kMerged : IndexRole::kData;
    print_json(health_json(opened.workload(), *opened.project.index(opened.spec, role, progress)));
  });
}

void write_places(RecordWriter& writer, Side side, const VectorSet& set,
                  std::span<const Point2> points) {
  for (RowId row = 0; row < points.size(); ++row) {
    writer.add(name_of(side));
    writer.add(id_of(set, row));
    writer.add(points[row].x);
    writer.add(points[row].y);
  }
}

void add_projection_command(CLI::App& app) {
  struct Options {
    InputOptions inputs;
    std::string kind = "pca";
    std::string output;
  };
  auto options = std::make_shared<Options>();
  CLI::App& command = *app.add_subcommand("projection", "Write a 2-D map of both sets, as CSV");
  add_input_options(command, options->inputs);
  command.add_option("--kind", options->kind, "How to make the map (pca)")
      ->check(CLI::IsMember({"pca", "tsne"}));
  command.add_option("--output", options->output, "A .csv, .tsv or .jsonl file");
  command.callback([options] {
    const Progress progress = console_progress();
    const Document opened = open_and_warn(options->inputs, progress);
    const Workload workload = opened.workload();
    RecordWriter writer(options->output, {"set", "row", "x", "y"});
    const Projection map = *opened.project.projection(
        opened.spec, options->kind == "pca" ? ProjectionKind::kPca : ProjectionKind::kTsne,
        progress);
    write_places(writer, Side::kData, *workload.data, map.data);
    write_places(writer, Side::kQuery, *workload.queries, map.queries);
    writer.commit();
    tell(describe(map));
  });
}

}  // namespace

void add_explain_commands(CLI::App& app) {
  add_explain_command(app);
  add_compare_command(app);
  add_health_command(app);
  add_projection_command(app);
}

}  // namespace joinscope::cli
