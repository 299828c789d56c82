#pragma once

#include <span>

#include "core/project/collection_updates.hpp"
#include "core/project/map_plan.hpp"
#include "ui/sets/set_diagram.hpp"

namespace joinscope {

/// "queries → data".
QString pair_title(const Collection& collection, SetPair pair);

/// "exact, top 8, 25% of the queries, 160 kB".
QString map_summary(const Collection& collection, SetPair pair);

QString update_summary(const QString& set, const UpdateReport& report);

/// The stored maps, the `choices` for the pilot's pairs where they differ, and what serves the
/// rest.
Diagram make_diagram(const Collection& collection, SetPair joined, const MapPilot& pilot,
                     std::span<const MapChoice> choices);

}  // namespace joinscope
