#include "core/api/anonymous.hpp"

#include <map>

#include "core/graph/index.hpp"
#include "core/support/error.hpp"

namespace joinscope {

Document without_texts(const Document& document) {
  if (document.spec.conditions.given())
    throw UsageError("the texts cannot be left out while the join has conditions on their columns");
  std::map<VectorSetPtr, VectorSetPtr> bare;
  const auto bare_set = [&](const VectorSetPtr& set) {
    VectorSetPtr& known = bare[set];
    const SetInfo& info = set->info();
    if (!known) {
      known = share(set->with_info({.ids = info.ids,
                                    .status = info.status,
                                    .unsigned_ids = info.unsigned_ids,
                                    .saved = info.saved}));
    }
    return known;
  };

  const JoinSpec& spec = document.spec;
  Catalog catalog = document.project.with_built(spec);
  catalog.verdicts.clear();
  for (SetId id = 0; id < catalog.sets.size(); ++id) {
    catalog.sets[id].set = bare_set(catalog.sets[id].set);
    catalog.sets[id].name = "set " + std::to_string(id + 1);
  }
  for (IndexPtr& index : catalog.indexes) {
    std::vector<VectorSetPtr> sets;
    for (const Space::Part& part : index->space.parts()) sets.push_back(bare_set(part.set));
    Index copy = *index;
    copy.space = index->space.has_true_metric() ? Space(sets) : Space(sets).under(catalog.metric);
    index = std::make_shared<const Index>(std::move(copy));
  }

  Document result{Project(std::move(catalog), document.project.store()), spec};
  result.query = document.query;
  result.step = document.step;
  result.projection = document.projection;
  result.other_threshold = document.other_threshold;
  if (const ProjectionPtr map = document.project.built_projection(spec, document.projection))
    result.project.remember(spec, *map);
  return result;
}

}  // namespace joinscope
