#include "ui/sets/describe_sets.hpp"

#include <algorithm>

#include "core/project/collection_maps.hpp"
#include "core/vectors/set_change.hpp"
#include "ui/render/chart_data.hpp"
#include "ui/render/format.hpp"

namespace joinscope {
namespace {

QString size_text(std::size_t bytes) {
  return format_value(static_cast<double>(bytes), Unit::kBytes);
}

QString counted(std::size_t count, const char* one, const char* many) {
  return format_count(static_cast<double>(count), SetDiagram::tr(one), SetDiagram::tr(many));
}

double stored_coverage(const Collection& collection, SetPair pair) {
  const auto map = collection.map_of(pair);
  if (!map->partial()) return 1;
  return static_cast<double>(map->covered.size()) /
         static_cast<double>(live_rows(*collection.sets[pair.queries].set));
}

QString arrow_label(SetPair pair, double coverage, std::size_t bytes) {
  return (pair.queries == pair.data ? SetDiagram::tr("to itself: ") : QString()) +
         format_percent(coverage) + " · " + size_text(bytes);
}

DiagramArrow arrow_without_map(const Collection& collection, SetPair pair) {
  if (find_route(collection, pair).kind == MapRoute::Kind::kNone) pair = pair.swapped();
  const MapRoute route = find_route(collection, pair);
  if (route.kind == MapRoute::Kind::kNone) pair = pair.swapped();
  DiagramArrow arrow{pair,
                     DiagramArrow::Kind::kNoMap,
                     0,
                     {},
                     pair_title(collection, pair) + ": " + to_qt(describe(collection, route))};
  if (route.kind == MapRoute::Kind::kComposed) {
    arrow.label = SetDiagram::tr("via %1").arg(to_qt(collection.sets[route.sets[1]].name).left(16));
  } else if (collection.sets.size() <= 5) {
    arrow.label = SetDiagram::tr("no map");
  }
  return arrow;
}

}  // namespace

QString pair_title(const Collection& collection, SetPair pair) {
  return to_qt(collection.sets[pair.queries].name) + " → " + to_qt(collection.sets[pair.data].name);
}

QString map_summary(const Collection& collection, SetPair pair) {
  const auto map = collection.map_of(pair);
  return SetDiagram::tr("%1, top %2, %3 of the queries, %4")
      .arg(map->witnesses.exact ? SetDiagram::tr("exact") : SetDiagram::tr("found by search"))
      .arg(map->witnesses.width)
      .arg(format_percent(stored_coverage(collection, pair)), size_text(map->bytes()));
}

QString update_summary(const QString& set, const UpdateReport& report) {
  QString text =
      report.added > 0
          ? SetDiagram::tr("Added %1 to %2").arg(counted(report.added, "row", "rows"), set)
          : SetDiagram::tr("Deleted %1 from %2").arg(counted(report.deleted, "row", "rows"), set);
  text +=
      SetDiagram::tr(" in %1, updating %2 and %3.")
          .arg(format_value(report.seconds, Unit::kSeconds),
               counted(report.indexes, "index", "indexes"), counted(report.maps, "map", "maps"));
  if (report.maps > 0) {
    text += SetDiagram::tr(" %1 got new witnesses.")
                .arg(counted(report.upkeep.searched + report.upkeep.improved, "query", "queries"));
  }
  for (const std::string& warning : report.warnings) text += " " + to_qt(warning);
  return text;
}

Diagram make_diagram(const Collection& collection, SetPair joined, const MapPilot& pilot,
                     std::span<const MapChoice> choices) {
  Diagram diagram{.joined = joined};
  for (const auto& [name, set] : collection.sets) {
    diagram.sets.push_back({to_qt(name), counted(live_rows(*set), "row", "rows")});
  }
  if (const IndexPtr united = collection.union_index(); united && collection.sets.size() > 1) {
    diagram.union_title =
        SetDiagram::tr("One index over all sets, %1").arg(size_text(united->graph.bytes()));
  }
  for (const auto& [pair, map] : collection.maps) {
    const double coverage = stored_coverage(collection, pair);
    diagram.arrows.push_back({pair, DiagramArrow::Kind::kStored, coverage,
                              arrow_label(pair, coverage, map->bytes()),
                              pair_title(collection, pair) + ": " + map_summary(collection, pair)});
  }
  for (std::size_t i = 0; i < choices.size(); ++i) {
    const SetPair pair = pilot.pairs[i];
    const auto stored = collection.map_of(pair);
    if (choices[i].covered == 0 || (stored && stored->bytes() == choices[i].bytes)) continue;
    diagram.arrows.push_back({pair, DiagramArrow::Kind::kPlanned, choices[i].coverage,
                              arrow_label(pair, choices[i].coverage, choices[i].bytes),
                              SetDiagram::tr("%1: planned").arg(pair_title(collection, pair))});
  }
  for (const JoinDemand& demand : even_demand(collection)) {
    const bool drawn = std::ranges::any_of(diagram.arrows, [&](const DiagramArrow& arrow) {
      return arrow.pair == demand.pair || arrow.pair == demand.pair.swapped();
    });
    if (!drawn) diagram.arrows.push_back(arrow_without_map(collection, demand.pair));
  }
  return diagram;
}

}  // namespace joinscope
