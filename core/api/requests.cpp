#include "core/api/requests.hpp"

#include <fmt/format.h>

#include "core/analysis/planner/least_width.hpp"
#include "core/analysis/planner/threshold_advice.hpp"
#include "core/io/row_list.hpp"
#include "core/project/nn_map_route.hpp"
#include "core/support/error.hpp"
#include "core/vectors/row_filter.hpp"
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

JoinSpec SidesRequest::sides_in(const Document& document) const {
  const Catalog& catalog = document.project.catalog();
  SetPair sides = document.spec.sides;
  if (!query_set.empty()) sides.queries = catalog.find(query_set);
  if (!data_set.empty()) sides.data = catalog.find(data_set);
  JoinSpec spec = document.spec.between(sides);
  narrow_side(query_rows, *catalog.sets[sides.queries].set, "queries", spec.query_filter);
  narrow_side(data_rows, *catalog.sets[sides.data].set, "data", spec.data_filter);
  return swap && sides.queries != sides.data ? spec.swapped() : spec;
}

void SidesRequest::apply_to(Document& document, const Progress& progress) const {
  JoinSpec spec = sides_in(document);
  if (map.empty() && via.empty()) return document.ask(spec);
  const NnMapOptions shape = with_changes(NnMapOptions(), map);
  spec = spec.with(find_preset("nnmap").config);
  spec.via.clear();
  for (const std::string& name : via) spec.via.push_back(document.project.catalog().find(name));
  // The catalog holds NN-Maps of whole sets.
  spec.map = via.empty() && spec.filtered() ? std::optional(shape) : std::nullopt;
  document.ask(spec);
  if (spec.map) return;
  if (via.empty()) return void(document.apply(edit::BuildNnMap{spec.sides, shape}, progress));
  for (const SetPair hop : hops_of(document.project.catalog(), spec)) {
    const auto stored = document.project.catalog().map_of(hop);
    if (!stored || (shape.exact && !stored->witnesses.exact))
      document.apply(edit::BuildNnMap{hop, shape}, progress);
  }
}

Method SettingsRequest::applied_to(const Method& config) const {
  const Method changed = with_changes(config, switches);
  if (const auto reason = refusal(changed)) throw UsageError(*reason);
  return changed;
}

void SettingsRequest::check() const {
  if (method == "auto" && !switches.empty())
    throw UsageError("auto sets the switches itself: name another --method to set them by hand");
  if (method && method != "auto") static_cast<void>(applied_to(find_preset(*method).config));
}

void SettingsRequest::apply_to(Document& document, const Progress& progress) const {
  check();
  const Workload workload = document.workload();
  JoinSpec spec = document.spec;
  if (threshold) {
    spec.question = Within{Threshold(workload, *threshold).value()};
  } else if (min_similarity) {
    if (workload.metric != Metric::kCosine)
      throw UsageError("--min-similarity needs --metric cosine");
    spec.question = Within{threshold_for_similarity(*min_similarity)};
  } else if (min_product) {
    if (workload.metric != Metric::kProduct) throw UsageError("--min-product needs --metric ip");
    spec.question = Within{
        Threshold(workload, threshold_for_similarity(*min_product, workload.metric)).value()};
  } else if (matches_per_query) {
    spec.question = Within{
        ThresholdAdvice(workload, spec.index.seed, progress).threshold_for(*matches_per_query)};
  }
  spec.target_recall = target_recall.value_or(spec.target_recall);
  if (k) spec.question = Nearest{*k};
  const Workload asked = document.project.workload(spec);
  // A method that a project was saved with may be one for the other kind of question.
  const bool unfit = !spec.automatic && refusal(spec.config, asked, spec.question);
  const bool has_own = spec.index.kind == IndexKind::kImported ||
                       workload.data->info().saved.centres || document.request.index;
  if (spec.is_nearest() && !method &&
      (unfit || (spec.automatic && (has_own || !switches.empty())))) {
    spec = spec.with(switches.contains("ef") || document.request.index ? Method()
                                                                       : library_config(asked));
  }
  if (!method && switches.contains("nprobe") && !spec.config.probes())
    spec = spec.with(find_preset("partition").config);
  if (method == "auto") {
    spec.automatic = true;
  } else if (method || !switches.empty()) {
    spec = spec.with(applied_to(method ? find_preset(*method).config : spec.config));
  }
  if (const auto reason =
          spec.automatic ? std::nullopt : refusal(spec.config, asked, spec.question))
    throw UsageError(*reason);
  const bool has_width = switches.contains("ef") || switches.contains("nprobe");
  if (spec.is_nearest() && target_recall && !has_width && !spec.automatic &&
      search_width(asked, spec.config) > 0) {
    const auto least = WidthSearch(document.project, spec, progress).least(*target_recall);
    if (!least)
      throw Error(fmt::format(
          "no {} reaches recall {} on this index: `audit` says why, and --method exact reaches it",
          width_name(spec.config), *target_recall));
    spec.config = with_width(spec.config, least->width);
  }
  document.ask(spec);
}

}  // namespace joinscope
