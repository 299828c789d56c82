#include "core/api/document.hpp"

#include "core/project/cache/artifact_store.hpp"

namespace joinscope {

EditReport Document::apply(const Edit& edit, const Progress& progress) {
  const Workload before = workload();
  Edited edited = project.apply(edit, spec, progress);
  project = std::move(edited.project);
  spec = std::move(edited.spec);
  const Workload after = workload();
  if (after.queries == before.queries && after.data == before.data) return edited.report;
  step.reset();
  // Rows keep their numbers through an update, but mean nothing in another set.
  if (std::holds_alternative<edit::RemoveSet>(edit) || (query && !after.asks(*query)))
    query.reset();
  return edited.report;
}

void Document::ask(const JoinSpec& next) {
  if (next.sides != spec.sides) query.reset();
  if (next != spec) step.reset();
  other_threshold = threshold();
  spec = next;
}

void Document::leave_nearest() {
  const std::optional<double> kept = threshold();
  spec.question.reset();
  if (kept) spec.question = Within{*kept};
}

Document document_of(const Workload& workload, const IndexOptions& index,
                     const std::shared_ptr<ArtifactStore>& store) {
  Catalog catalog{workload.metric, {{"data", workload.data}}};
  if (!workload.self_join()) catalog.sets.push_back({"queries", workload.queries});
  const JoinSpec spec{.sides = {catalog.sets.size() - 1, 0},
                      .query_filter = workload.query_filter,
                      .data_filter = workload.data_filter,
                      .index = index,
                      .automatic = true};
  Document document{Project(std::move(catalog), store), spec};
  for (const std::string& warning : workload.warnings)
    document.notices.push_back({NoticeCode::kDoubtfulInput, warning});
  return document;
}

}  // namespace joinscope
