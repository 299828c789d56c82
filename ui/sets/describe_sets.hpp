#pragma once

#include <span>

#include "core/api/experiments.hpp"
#include "core/api/nn_maps.hpp"
#include "core/api/project.hpp"
#include "ui/sets/set_diagram.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

QString set_name(const Catalog& catalog, SetId set);
/// "queries → data".
QString pair_title(const Catalog& catalog, SetPair pair);

/// "exact, top 8, 25% of the queries, 160 kB".
QString map_summary(const Catalog& catalog, SetPair pair);

/// The NN-Map that the spec's joins start from: "maps composed through b".
QString route_summary(const Catalog& catalog, const JoinSpec& spec);
QString update_summary(const QString& set, const EditReport& report);
/// For an edit whose outcome is known beforehand.
inline auto saying(const QString& outcome) {
  return [outcome](const Edited& /*edited*/) { return QString(outcome); };
}

/// The stored NN-Maps, the `choices` for the pilot's pairs where they differ, and what serves the
/// rest.
Diagram make_diagram(const Catalog& catalog, const JoinSpec& joined, const NnMapPilot& pilot,
                     std::span<const NnMapChoice> choices);

}  // namespace joinscope
