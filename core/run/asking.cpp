#include "core/run/asking.hpp"

#include <fmt/format.h>

#include "core/analysis/planner/least_width.hpp"
#include "core/api/document.hpp"
#include "core/api/nn_maps.hpp"
#include "core/api/rows.hpp"
#include "core/api/samples.hpp"
#include "core/api/thresholds.hpp"
#include "core/io/row_list.hpp"
#include "core/support/error.hpp"
#include "core/support/memory_limit.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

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

JoinSpec spec_on(const SidesRequest& request, const Document& document) {
  const Catalog& catalog = document.project.catalog();
  SetPair sides = document.spec.sides;
  if (!request.query_set.empty()) sides.queries = catalog.find(request.query_set);
  if (!request.data_set.empty()) sides.data = catalog.find(request.data_set);
  JoinSpec spec = document.spec.between(sides);
  narrow_side(request.query_rows, *catalog.sets[sides.queries].set, "queries", spec.query_filter);
  narrow_side(request.data_rows, *catalog.sets[sides.data].set, "data", spec.data_filter);
  if (request.conditions.given()) spec.conditions = request.conditions;
  return request.swap && sides.queries != sides.data ? spec.swapped() : spec;
}

void apply_sides(const SidesRequest& request, Document& document, const Progress& progress) {
  JoinSpec spec = spec_on(request, document);
  if (request.map.empty() && request.via.empty()) return document.ask(spec);
  const NnMapOptions shape = with_changes(NnMapOptions(), request.map);
  spec = spec.with(find_preset("nnmap").config);
  spec.via.clear();
  for (const std::string& name : request.via)
    spec.via.push_back(document.project.catalog().find(name));
  // The catalog holds NN-Maps of whole sets.
  spec.map = request.via.empty() && spec.filtered() ? std::optional(shape) : std::nullopt;
  document.ask(spec);
  if (spec.map) return;
  if (request.via.empty())
    return void(document.apply(edit::BuildNnMap{spec.sides, shape}, progress));
  for (const SetPair hop : hops_of(document.project.catalog(), spec)) {
    const auto stored = document.project.catalog().map_of(hop);
    if (!stored || (shape.exact && !stored->witnesses.exact))
      document.apply(edit::BuildNnMap{hop, shape}, progress);
  }
}

Method with_switches(const Method& method, const OptionChanges& switches) {
  const Method changed = with_changes(method, switches);
  if (const auto reason = refusal(changed)) throw UsageError(*reason);
  return changed;
}

void check(const Request& request) {
  const OpenRequest& inputs = request.inputs;
  const SettingsRequest& settings = request.settings;
  const auto count = [](std::initializer_list<bool> given) {
    return std::ranges::count(given, true);
  };
  const bool has_data = !inputs.data.file.empty() || request.in_memory.data.given();
  if (count({has_data, !inputs.project_file.empty(), !inputs.sample.empty()}) > 1)
    throw UsageError("give only one of --data, --project and --sample");
  if (!has_data && (request.in_memory.queries.given() ||
                    !(inputs.queries.file + inputs.queries.metadata + inputs.data.graph +
                      inputs.data.metadata + inputs.data.originals)
                         .empty())) {
    throw UsageError(
        "queries, a graph, originals and metadata go with --data: a project or a sample brings its "
        "own");
  }
  if (!inputs.sample.empty()) find_sample(inputs.sample);
  if (inputs.no_cache && !inputs.cache_folder.empty())
    throw UsageError("give only one of --no-cache and --cache-dir");
  if (request.threads == 0U || request.threads > 1024U)
    throw UsageError("--threads lies between 1 and 1024");
  if (request.memory && *request.memory < MemoryLimit::kLeast)
    throw UsageError(fmt::format("--memory is at least {}MiB", MemoryLimit::kLeast >> 20U));

  if (count({settings.threshold.has_value(), settings.min_similarity.has_value(),
             settings.min_product.has_value(), settings.matches_per_query.has_value()}) > 1) {
    throw UsageError(
        "give only one of --threshold, --min-similarity, --min-product and --matches-per-query");
  }
  if (settings.k && settings.has_threshold() && !std::holds_alternative<task::Join>(request.task))
    throw UsageError("give only one of -k and a threshold: only join and knn take both");
  if (settings.k == 0U || settings.k > 1'000'000'000U)
    throw UsageError("k is at least 1, and at most a billion");
  if (const double target = settings.target_recall.value_or(1);
      std::isnan(target) || target < 0 || target > 1)
    throw UsageError("--target-recall lies between 0 and 1");
  // An experiment gives the switches to those of its methods that have a use for them.
  if (std::holds_alternative<task::Sweep>(request.task) ||
      std::holds_alternative<task::Cost>(request.task))
    return;
  if (settings.method == "auto" && !settings.switches.empty())
    throw UsageError("auto sets the switches itself: name another --method to set them by hand");
  if (settings.method && settings.method != "auto")
    with_switches(find_preset(*settings.method).config, settings.switches);
}

Document open_inputs(const Request& request, const Progress& progress) {
  OpenRequest inputs = request.inputs;
  if (request.settings.min_similarity) inputs.default_metric = Metric::kCosine;
  if (request.settings.min_product) inputs.default_metric = Metric::kProduct;
  if (std::holds_alternative<task::Match>(request.task)) {
    inputs.data.options.prefers_texts = inputs.queries.options.prefers_texts = true;
  }
  return open_project(inputs, progress, request.in_memory);
}

void apply_settings(const SettingsRequest& settings, Document& document, const Progress& progress) {
  const Workload workload = document.workload();
  JoinSpec spec = document.spec;
  if (settings.threshold) {
    spec.question = Within{Threshold(workload, *settings.threshold).value()};
  } else if (settings.min_similarity) {
    if (workload.metric != Metric::kCosine)
      throw UsageError("--min-similarity needs --metric cosine");
    spec.question = Within{threshold_for_similarity(*settings.min_similarity)};
  } else if (settings.min_product) {
    if (workload.metric != Metric::kProduct) throw UsageError("--min-product needs --metric ip");
    spec.question =
        Within{Threshold(workload, threshold_for_similarity(*settings.min_product, workload.metric))
                   .value()};
  } else if (settings.matches_per_query) {
    spec.question = Within{ThresholdAdvice(workload, spec.index.seed, progress)
                               .threshold_for(*settings.matches_per_query)};
  }
  spec.target_recall = settings.target_recall.value_or(spec.target_recall);
  if (settings.k || settings.has_threshold())
    spec.limit = settings.k && settings.has_threshold() ? spec.threshold() : std::nullopt;
  if (settings.k) spec.question = Nearest{*settings.k};
  const Workload asked = document.project.workload(spec);
  // A method that a project was saved with may be one for the other kind of question.
  const bool unfit = !spec.automatic && refusal(spec.config, asked, spec.question);
  const bool has_own = spec.index.kind == IndexKind::kImported ||
                       workload.data->info().saved.centres || document.request.index;
  if (spec.is_nearest() && !settings.method &&
      (unfit || (spec.automatic && (has_own || !settings.switches.empty())))) {
    spec = spec.with(settings.switches.contains("ef") || document.request.index
                         ? Method()
                         : library_config(asked));
  }
  if (!settings.method && settings.switches.contains("nprobe") && !spec.config.probes())
    spec = spec.with(find_preset("partition").config);
  if (settings.method == "auto") {
    spec.automatic = true;
  } else if (settings.method || !settings.switches.empty()) {
    spec = spec.with(with_switches(
        settings.method ? find_preset(*settings.method).config : spec.config, settings.switches));
  }
  if (const auto reason =
          spec.automatic ? std::nullopt : refusal(spec.config, asked, spec.question))
    throw UsageError(*reason);
  const bool has_width = settings.switches.contains("ef") || settings.switches.contains("nprobe");
  if (spec.is_nearest() && settings.target_recall && !has_width && !spec.automatic &&
      search_width(asked, spec.config) > 0) {
    const WidthSearch widths(document.project, spec, progress);
    const auto least = widths.least(*settings.target_recall);
    if (!least)
      throw Error(
          fmt::format("no {} up to {} reaches recall {} on this index: `audit` says why, and "
                      "--method exact reaches it",
                      width_name(spec.config), widths.widest(), *settings.target_recall));
    spec.config = with_width(spec.config, least->width);
  }
  document.ask(spec);
}

}  // namespace joinscope
