// What fronts may know of the parts that they cannot see into.

#include "core/api/project.hpp"
#include "core/graph/index.hpp"
#include "core/join/ground_truth.hpp"

namespace joinscope {

TruthPtr true_pairs(const Project& project, const JoinSpec& spec, const Progress& progress) {
  return project.truth(spec)->at(spec.asked(), progress);
}

bool affords_exact(const Project& project, const JoinSpec& spec) {
  return project.truth(spec)->affords_all();
}

std::vector<Match> true_matches(const Project& project, const JoinSpec& spec, RowId query) {
  return project.truth(spec)->of_query(spec.asked(), query);
}

const Graph& graph_of(const Index& index) {
  return index.graph;
}

IndexFacts facts_of(const Index& index) {
  IndexFacts facts{index.options, index.build_seconds};
  for (const Space::Part& part : index.space.parts()) facts.sets.push_back(part.set);
  return facts;
}

NodeRoles roles_in(const Workload& workload, const Index& index) {
  return {workload, index.space};
}

}  // namespace joinscope
