#include "ui/sets/describe_sets.hpp"

#include <algorithm>

#include "core/api/rows.hpp"

namespace joinscope {
namespace {

double stored_coverage(const Catalog& catalog, SetPair pair) {
  const auto map = catalog.map_of(pair);
  if (!map->partial()) return 1;
  return static_cast<double>(map->covered.size()) /
         static_cast<double>(live_rows(*catalog.sets[pair.queries].set));
}

QString arrow_label(SetPair pair, double coverage, std::size_t bytes) {
  return (pair.queries == pair.data ? tr("to itself: ") : QString()) + format_percent(coverage) +
         " · " + format_bytes(bytes);
}

DiagramArrow arrow_without_map(const Catalog& catalog, SetPair pair) {
  if (find_route(catalog, {pair}).kind == NnMapRoute::Kind::kNone) pair = pair.swapped();
  const NnMapRoute route = find_route(catalog, {pair});
  if (route.kind == NnMapRoute::Kind::kNone) pair = pair.swapped();
  DiagramArrow arrow{pair, DiagramArrow::Kind::kNoMap};
  arrow.tip = pair_title(catalog, pair) + ": " + to_qt(describe(catalog, route));
  if (route.kind == NnMapRoute::Kind::kComposed) {
    arrow.label = tr("via %1").arg(to_qt(catalog.sets[route.sets[1]].name).left(16));
  } else if (catalog.sets.size() <= 5) {
    arrow.label = tr("no NN-Map");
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
  return tr("%1, top %2, %3 of the queries, %4")
      .arg(map->witnesses.exact ? tr("exact") : tr("found by search"))
      .arg(map->witnesses.width)
      .arg(format_percent(stored_coverage(catalog, pair)), format_bytes(map->bytes()));
}

QString route_summary(const Catalog& catalog, const JoinSpec& spec) {
  const NnMapRoute route = find_route(catalog, spec);
  if (route.kind != NnMapRoute::Kind::kNone) return to_qt(describe(catalog, route));
  return tr("a top-%1 NN-Map that is built when first needed")
      .arg(spec.map.value_or(NnMapOptions()).width);
}

QString update_summary(const QString& set, const EditReport& report) {
  QString text = report.added > 0
                     ? tr("Added %1 to %2").arg(count_of_rows(report.added), set)
                     : tr("Deleted %1 from %2").arg(count_of_rows(report.deleted), set);
  text += tr(" in %1, updating %2 and %3.")
              .arg(format_value(report.seconds, Unit::kSeconds),
                   format_count(report.indexes, tr("index"), tr("indexes")),
                   format_count(report.maps, tr("NN-Map"), tr("NN-Maps")));
  if (report.maps > 0) {
    text += tr(" %1 got new witnesses.")
                .arg(count_of_queries(report.upkeep.searched + report.upkeep.improved));
  }
  return text;
}

Diagram make_diagram(const Catalog& catalog, const JoinSpec& joined, const NnMapPilot& pilot,
                     std::span<const NnMapChoice> choices) {
  Diagram diagram{.joined = joined.sides};
  for (const auto& [name, set, coordinates] : catalog.sets) {
    diagram.sets.push_back({to_qt(name), count_of_rows(live_rows(*set))});
  }
  if (const IndexPtr united = catalog.union_index(joined.index);
      united && catalog.sets.size() > 1) {
    diagram.union_title =
        tr("One index over all sets, %1").arg(format_bytes(graph_of(*united).bytes()));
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
                              tr("%1: planned").arg(pair_title(catalog, pair))});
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
