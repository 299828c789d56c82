// Opening, editing and saving: open_project(), Project::apply() and save_project().
#pragma once

#include "core/join/model/inputs.hpp"
#include "core/join/model/method.hpp"
#include "core/join/model/node_roles.hpp"
#include "core/join/model/recall_figures.hpp"
#include "core/project/catalog.hpp"
#include "core/project/document.hpp"
#include "core/project/edits.hpp"
#include "core/project/file/project_file.hpp"
#include "core/project/inputs/generators.hpp"
#include "core/project/inputs/open.hpp"
#include "core/project/inputs/samples.hpp"
#include "core/project/nn_map_route.hpp"
#include "core/project/project.hpp"
#include "core/projection/projection.hpp"
#include "core/vectors/row_filter.hpp"
#include "core/vectors/row_ids.hpp"
#include "core/vectors/set_change.hpp"
#include "core/vectors/threshold.hpp"
#include "core/vectors/vector_set.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// The true pairs of the spec's question: of all queries where that takes seconds, and else of a
/// seeded sample. The project keeps them, and they serve for tighter thresholds too.
TruthPtr true_pairs(const Project& project, const JoinSpec& spec, const Progress& progress = {});
/// Whether they are of all queries.
bool affords_exact(const Project& project, const JoinSpec& spec);
/// All true partners of one query, ascending by row.
std::vector<Match> true_matches(const Project& project, const JoinSpec& spec, RowId query);

const Graph& graph_of(const Index& index);

struct IndexFacts {
  IndexOptions options;
  /// How long the build took, whenever that was; 0 if unknown.
  double build_seconds = 0;
  /// Whose rows its nodes are, one set after the other.
  std::vector<VectorSetPtr> sets;
};

IndexFacts facts_of(const Index& index);

/// Which of its nodes are the workload's data, and which its queries.
NodeRoles roles_in(const Workload& workload, const Index& index);

}  // namespace joinscope
