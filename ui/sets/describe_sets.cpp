#include "ui/sets/describe_sets.hpp"

#include <algorithm>

#include "core/api/project.hpp"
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

double stored_coverage(const Catalog& catalog, SetPair pair) {
  const auto map = catalog.map_of(pair);
  if (!map->partial()) return 1;
  return static_cast<double>(map->covered.size()) /
         static_cast<double>(live_rows(*catalog.sets[pair.queries].set));
}

QString arrow_label(SetPair pair, double coverage, std::size_t bytes) {
  return (pair.queries == pair.data ? SetDiagram::tr("to itself: ") : QString()) +
         format_percent(coverage) + " · " + size_text(bytes);
}

DiagramArrow arrow_without_map(const Catalog& catalog, SetPair pair) {
  if (find_route(catalog, {pair}).kind == NnMapRoute::Kind::kNone) pair = pair.swapped();
  const NnMapRoute route = find_route(catalog, {pair});
  if (route.kind == NnMapRoute::Kind::kNone) pair = pair.swapped();
  DiagramArrow arrow{pair,
                     DiagramArrow::Kind::kNoMap,
                     0,
                     {},
                     pair_title(catalog, pair) + ": " + to_qt(describe(catalog, route))};
  if (route.kind == NnMapRoute::Kind::kComposed) {
    arrow.label = SetDiagram::tr("via %1").arg(to_qt(catalog.sets[route.sets[1]].name).left(16));
  } else if (catalog.sets.size() <= 5) {
    arrow.label = SetDiagram::tr("no NN-Map");
  }
  return arrow;
}

}  // namespace

QString set_name(const Catalog& catalog, SetId set) {
  return to_qt(catalog.sets.at(set).name);
}

QString pair_title(const Catalog& catalog, SetPair pair) {
  return set_name(catalog, pair.queries) + " → " + set_name(catalog, pair.data);
}

QString map_summary(const Catalog& catalog, SetPair pair) {
  const auto map = catalog.map_of(pair);
  return SetDiagram::tr("%1, top %2, %3 of the queries, %4")
      .arg(map->witnesses.exact ? SetDiagram::tr("exact") : SetDiagram::tr("found by search"))
      .arg(map->witnesses.width)
      .arg(format_percent(stored_coverage(catalog, pair)), size_text(map->bytes()));
}

QString route_summary(const Catalog& catalog, const JoinSpec& spec) {
  const NnMapRoute route = find_route(catalog, spec);
  if (route.kind != NnMapRoute::Kind::kNone) return to_qt(describe(catalog, route));
  return SetDiagram::tr("a top-%1 NN-Map that is built when first needed")
      .arg(spec.map.value_or(NnMapOptions()).width);
}

QString update_summary(const QString& set, const EditReport& report) {
  QString text =
      report.added > 0
          ? SetDiagram::tr("Added %1 to %2").arg(counted(report.added, "row", "rows"), set)
          : SetDiagram::tr("Deleted %1 from %2").arg(counted(report.deleted, "row", "rows"), set);
  text += SetDiagram::tr(" in %1, updating %2 and %3.")
              .arg(format_value(report.seconds, Unit::kSeconds),
                   counted(report.indexes, "index", "indexes"),
                   counted(report.maps, "NN-Map", "NN-Maps"));
  if (report.maps > 0) {
    text += SetDiagram::tr(" %1 got new witnesses.")
                .arg(counted(report.upkeep.searched + report.upkeep.improved, "query", "queries"));
  }

  return text;
}

Diagram make_diagram(const Catalog& catalog, const JoinSpec& joined, const NnMapPilot& pilot,
                     std::span<const NnMapChoice> choices) {
  Diagram diagram{.joined = joined.sides};
  for (const auto& [name, set, coordinates] : catalog.sets) {
    diagram.sets.push_back({to_qt(name), counted(live_rows(*set), "row", "rows")});
  }
  if (const IndexPtr united = catalog.union_index(joined.index);
      united && catalog.sets.size() > 1) {
    diagram.union_title =
        SetDiagram::tr("One index over all sets, %1").arg(size_text(united->graph.bytes()));
  }
  for (const auto& [pair, map] : catalog.maps) {
    const double coverage = stored_coverage(catalog, pair);
    diagram.arrows.push_back({pair, DiagramArrow::Kind::kStored, coverage,
                              arrow_label(pair, coverage, map->bytes()),
                              pair_title(catalog, pair) + ": " + map_summary(catalog, pair)});
  }
  for (std::size_t i = 0; i < choices.size(); ++i) {
    const SetPair pair = pilot.pairs[i];
    const auto stored = catalog.map_of(pair);
    if (choices[i].covered == 0 || (stored && stored->bytes() == choices[i].bytes)) continue;
    diagram.arrows.push_back({pair, DiagramArrow::Kind::kPlanned, choices[i].coverage,
                              arrow_label(pair, choices[i].coverage, choices[i].bytes),
                              SetDiagram::tr("%1: planned").arg(pair_title(catalog, pair))});
  }
  for (const JoinDemand& demand : even_demand(catalog)) {
    const bool drawn = std::ranges::any_of(diagram.arrows, [&](const DiagramArrow& arrow) {
      return arrow.pair == demand.pair || arrow.pair == demand.pair.swapped();
    });
    if (!drawn) diagram.arrows.push_back(arrow_without_map(catalog, demand.pair));
  }
  return diagram;
}

}  // namespace joinscope
