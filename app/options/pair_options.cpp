#include "app/options/pair_options.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "core/io/row_list.hpp"
#include "core/vectors/row_filter.hpp"

namespace joinscope {
namespace {

constexpr const char* kSidesGroup = "Sides";

void narrow_side(const RowChoice& choice, const VectorSet& set, std::string_view side,
                 std::shared_ptr<const RowMask>& filter) {
  if (!choice.given()) return;
  try {
    filter = std::make_shared<const RowMask>(choice.rows_of(set));
  } catch (const Error& failure) {
    throw Error(fmt::format("filtering the {}: {}", side, failure.what()));
  }
}

}  // namespace

RowMask RowChoice::rows_of(const VectorSet& set) const {
  RowMask rows(set.rows(), true);
  if (list) {
    rows = list->starts_with('@') ? read_row_list(set, list->substr(1)) : rows_in_list(set, *list);
  }
  if (labels.empty()) return rows;
  const RowMask labelled = rows_with_labels(set, labels);
  for (RowId row = 0; row < rows.size(); ++row) rows[row] = rows[row] && labelled[row];
  return rows;
}

void add_set_choice(CLI::App& app, PairOptions& options) {
  app.add_option("--query-set", options.query_set, "The project's set that asks")
      ->type_name("NAME")
      ->group(kSidesGroup);
  app.add_option("--data-set", options.data_set, "The project's set that answers")
      ->type_name("NAME")
      ->group(kSidesGroup);
}

void add_row_choice(CLI::App& app, const std::string& prefix, const std::string& rows_help,
                    RowChoice& choice) {
  app.add_option(prefix + "rows", choice.list, rows_help + ": 3,17,100-199 or @FILE")
      ->type_name("LIST")
      ->group(kSidesGroup);
  app.add_option(prefix + "label", choice.labels, "The same by label; may be repeated")
      ->type_name("LABEL")
      ->allow_extra_args(false)
      ->group(kSidesGroup);
}

void add_filter_options(CLI::App& app, PairOptions& options) {
  add_row_choice(app, "--query-", "Only these queries", options.query_rows);
  add_row_choice(app, "--data-", "Only these data rows", options.data_rows);
}

void add_map_flags(CLI::App& app, MapFlags& flags, bool with_coverage) {
  app.add_option("--map-width", flags.width, "Nearest rows that the NN-Map keeps for a query (1)")
      ->check(CLI::Range(std::size_t{1}, kMaxMapWidth))
      ->group(kSidesGroup);
  app.add_flag("--exact-map", flags.exact,
               "Build the NN-Map from every pair, so that it is certain")
      ->group(kSidesGroup);
  if (!with_coverage) return;
  app.add_option("--map-coverage", flags.coverage, "The share of the queries that it covers (1)")
      ->check(CLI::Range(1e-9, 1.0).description("FLOAT above 0, up to 1"))
      ->group(kSidesGroup);
}

void add_via_option(CLI::App& app, PairOptions& options) {
  app.add_option("--via", options.via, "Compose maps through this set; may be repeated")
      ->type_name("NAME")
      ->allow_extra_args(false)
      ->group(kSidesGroup);
}

void add_pair_options(CLI::App& app, PairOptions& options) {
  add_set_choice(app, options);
  add_filter_options(app, options);
  app.add_flag("--swap", options.swap, "Let the data ask and the queries answer")
      ->group(kSidesGroup);
  add_map_flags(app, options.map);
  add_via_option(app, options);
}

Workload chosen_workload(const PairOptions& options, const OpenedInputs& opened) {
  const Collection& collection = opened.collection;
  Workload workload = opened.project->workload();
  const auto choose = [&](const std::string& name, VectorSetPtr& side, auto& filter) {
    if (name.empty()) return;
    const VectorSetPtr& set = collection.sets[collection.find(name)].set;
    if (set != side) filter = nullptr;
    side = set;
  };
  choose(options.query_set, workload.queries, workload.query_filter);
  choose(options.data_set, workload.data, workload.data_filter);
  narrow_side(options.query_rows, *workload.queries, "queries", workload.query_filter);
  narrow_side(options.data_rows, *workload.data, "data", workload.data_filter);
  return options.swap && !workload.self_join() ? with_sides_swapped(workload) : workload;
}

MapRoute chosen_route(const PairOptions& options, Collection& collection, SetPair pair,
                      const DiskCache& cache, const Progress& progress) {
  if (options.via.empty()) return find_route(collection, pair);
  std::vector<SetId> between;
  between.reserve(options.via.size());
  for (const std::string& name : options.via) between.push_back(collection.find(name));
  return route_through(collection, pair, between, options.map.options(), cache, progress);
}

bool apply_pair_options(const PairOptions& options, OpenedInputs& opened,
                        const Progress& progress) {
  Collection& collection = opened.collection;
  const Workload workload = chosen_workload(options, opened);
  const Workload& before = opened.project->workload();
  const SetPair pair = collection.pair_of(workload);
  const DiskCache cache = opened.project->cache();
  if (pair != collection.pair_of(before)) {
    opened.query.reset();
    opened.step.reset();
    opened.projection.reset();
  }
  collection.keep_indexes_of(*opened.project);
  const MapRoute route = chosen_route(options, collection, pair, cache, progress);
  if (pair != collection.pair_of(before) || workload.query_filter != before.query_filter ||
      workload.data_filter != before.data_filter) {
    opened.project = open_pair(collection, pair, cache)->with(workload, collection.options);
  }
  Project& project = *opened.project;
  if (options.map.given() && options.via.empty()) {
    adopt_map(project, build_map(project, options.map.options(), progress), progress);
  } else {
    adopt_route(project, collection, route, progress);
  }
  if (options.map.given() || !options.via.empty()) opened.config = find_method("nnmap").config;
  return options.swap && !workload.self_join();
}

}  // namespace joinscope
