#include "core/project/edits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/api/project.hpp"
#include "core/api/rows.hpp"
#include "core/graph/update.hpp"
#include "core/library/library_index.hpp"
#include "core/nnmap/owner_lists.hpp"
#include "core/nnmap/upkeep.hpp"
#include "core/project/cache/artifact_store.hpp"
#include "core/projection/pca.hpp"
#include "core/support/error.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/text/encoder.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {
namespace {

using Coordinates = std::vector<Point2>;

/// `known` with a place for each new row of `set`: that of a near row which has one.
Coordinates with_new_rows_placed(Coordinates known, const VectorSetPtr& set,
                                 const Progress& progress) {
  constexpr std::size_t kMostCompared = 4096;
  const std::size_t before = known.size();
  const std::vector<RowId> placed = Random(1).sample(before, kMostCompared);
  const Space space({set});
  known.resize(set->rows());
  const auto place = [&](std::size_t begin, std::size_t end, int) {
    std::vector<float> squares(placed.size());
    for (std::size_t row = before + begin; row < before + end; ++row) {
      space.squared(set->row(row), placed, squares.data());
      known[row] = known[placed[std::ranges::min_element(squares) - squares.begin()]];
    }
  };
  parallel_for(known.size() - before, 64, place, progress);
  return known;
}

/// Makes one edit to a copy of the catalog, and brings the spec along.
class Editor {
 public:
  Editor(const Project& project, JoinSpec spec, const Progress& progress)
      : project_(project),
        catalog_(project.catalog()),
        spec_(std::move(spec)),
        progress_(progress) {}

  Edited finish() {
    report_.seconds = clock_.seconds();
    return {now(), std::move(spec_), std::move(report_)};
  }

  /// New rows go through the transforms of the data's index, as its queries do.
  void operator()(edit::AddSet add) {
    if (const auto& index = catalog_.sets.at(spec_.sides.data).set->info().saved.index) {
      if (auto prepared = prepared_queries(*index, *add.rows)) add.rows = std::move(prepared);
    }
    add_set(add);
  }

  void add_set(const edit::AddSet& add) {
    check_new_name(add.name);
    // A copy, as sets are told apart by their address.
    const VectorSetPtr set =
        admit(share(*embedded_like(*catalog_.sets.front().set, add.rows, progress_)));
    catalog_.sets.push_back({add.name, set});
    if (add.graph) catalog_.indexes.push_back(imported_index(set, *add.graph));
    if (add.as_queries) spec_ = spec_.between({catalog_.sets.size() - 1, spec_.sides.data});
  }

  void operator()(const edit::CopyRows& copy) {
    const NamedSet from = catalog_.sets.at(copy.set);
    const std::vector<RowId> rows = live_rows_among(*from.set, copy.rows);
    add_set({copy.name, share(from.set->select(rows))});
    if (!from.coordinates) return;
    Coordinates places;
    for (const RowId row : rows) places.push_back(from.coordinates->at(row));
    catalog_.sets.back().coordinates = std::make_shared<const Coordinates>(std::move(places));
  }

  void operator()(const edit::RenameSet& rename) {
    if (rename.name != catalog_.sets.at(rename.set).name) check_new_name(rename.name);
    catalog_.sets[rename.set].name = rename.name;
  }

  void operator()(const edit::RemoveSet& remove) {
    const SetId set = remove.set;
    if (catalog_.sets.size() == 1) throw Error("a project keeps at least one set");
    std::erase_if(catalog_.indexes, [&](const IndexPtr& index) {
      return index->space.first_of(catalog_.sets.at(set).set).has_value();
    });
    std::erase_if(catalog_.maps, [&](const PairNnMap& kept) {
      return kept.pair.queries == set || kept.pair.data == set;
    });
    std::erase_if(catalog_.verdicts, [&](const Verdict& given) {
      return given.sides.queries == set || given.sides.data == set;
    });
    catalog_.sets.erase(catalog_.sets.begin() + static_cast<std::ptrdiff_t>(set));

    // Where one side goes, the other joins itself.
    SetPair sides = spec_.sides;
    if (sides.queries == set) sides.queries = sides.data;
    if (sides.data == set) sides.data = sides.queries;
    if (sides.data == set) sides.data = sides.queries = set == 0 ? 1 : 0;
    spec_ = spec_.between(sides);
    spec_.via.clear();
    const auto move_down = [&](SetPair& pair) {
      for (SetId* side : {&pair.queries, &pair.data}) *side -= *side > set ? 1 : 0;
    };
    move_down(spec_.sides);
    for (PairNnMap& kept : catalog_.maps) move_down(kept.pair);
    for (Verdict& given : catalog_.verdicts) move_down(given.sides);
  }

  void operator()(const edit::InsertRows& insert) {
    take_over_built();
    const VectorSetPtr host = catalog_.sets.at(insert.set).set;
    change_rows(
        insert.set,
        admit(share(with_rows_appended(*host, *embedded_like(*host, insert.rows, progress_)))));
    NamedSet& named = catalog_.sets[insert.set];
    if (named.coordinates) {
      named.coordinates = std::make_shared<const Coordinates>(
          with_new_rows_placed(*named.coordinates, named.set, progress_.silent()));
      report_.warnings.emplace_back(
          "the new rows have no coordinates of their own, so each is drawn on a row near it");
    }
    // New rows pass no filter.
    for (auto [side, filter] : {std::tie(spec_.sides.queries, spec_.query_filter),
                                std::tie(spec_.sides.data, spec_.data_filter)}) {
      if (side != insert.set || !filter) continue;
      RowMask grown = *filter;
      grown.resize(named.set->rows());
      filter = std::make_shared<const RowMask>(std::move(grown));
    }
  }

  void operator()(const edit::DeleteRows& removal) {
    take_over_built();
    change_rows(removal.set,
                share(with_rows_deleted(*catalog_.sets.at(removal.set).set, removal.rows)));
  }

  void operator()(const edit::UniteSets& unite) {
    take_over_built();
    const IndexOptions options = catalog_.options_for({catalog_.sets.size() - 1, 0}, spec_.index);
    const auto is_replaced = [&](const IndexPtr& index) {
      return (index->space.parts().size() > 1 || catalog_.sets.size() == 1) &&
             build_settings(index->options) == build_settings(options);
    };
    const Space space(vectors());
    IndexPtr united;
    for (const IndexPtr& index : catalog_.indexes) {
      const std::size_t to_beat = united ? united->space.size() : space.size() / 2;
      if (!unite.rebuild && is_replaced(index) && index->space.size() > to_beat) united = index;
    }
    if (!united) {
      if (options.kind == IndexKind::kImported)
        throw Error("an imported graph cannot be built anew: choose another kind of index");
      united = std::make_shared<const Index>(build_index(space, options, progress_));
    }
    for (const VectorSetPtr& set : vectors()) {
      if (!united->space.first_of(set))
        united = std::make_shared<const Index>(update_index(*united, {nullptr, set}, progress_));
    }
    std::erase_if(catalog_.indexes, is_replaced);
    catalog_.indexes.push_back(united);
  }

  void operator()(const edit::BuildNnMap& build) {
    catalog_.put_map(build.pair, std::make_shared<const StoredNnMap>(now().build_map(
                                     spec_.whole(build.pair), build.options, progress_)));
    if (build.pair == spec_.sides) follow_stored_maps();
  }

  void operator()(const edit::DropNnMap& drop) {
    if (!catalog_.map_of(drop.pair)) {
      throw Error(fmt::format("there is no map from '{}' to '{}'",
                              catalog_.sets.at(drop.pair.queries).name,
                              catalog_.sets.at(drop.pair.data).name));
    }
    catalog_.put_map(drop.pair, nullptr);
  }

  void operator()(const edit::ReplaceNnMaps& replace) {
    catalog_.maps.clear();
    for (const edit::BuildNnMap& build : replace.maps) (*this)(build);
    follow_stored_maps();
  }

  void operator()(const edit::Judge& judge) {
    const Workload sides = catalog_.workload(spec_.sides);
    if (judge.query >= sides.queries->rows() ||
        (judge.row != kNoRow && judge.row >= sides.data->rows()))
      throw Error("there is no such row");
    std::erase_if(catalog_.verdicts, [&](const Verdict& given) {
      return given == Verdict{spec_.sides, judge.query, judge.row, given.yes} ||
             given == Verdict{spec_.sides.swapped(), judge.row, judge.query, given.yes};
    });
    if (judge.yes) catalog_.verdicts.push_back({spec_.sides, judge.query, judge.row, *judge.yes});
  }

  void operator()(const edit::SetCoordinates& own) {
    const auto place = [&](SetId set, const VectorSetPtr& columns, std::string_view name) {
      NamedSet& named = catalog_.sets[set];
      named.coordinates =
          std::make_shared<const Coordinates>(own_points(columns.get(), *named.set, name));
    };
    place(spec_.sides.data, own.data, "data");
    if (spec_.sides.queries != spec_.sides.data) place(spec_.sides.queries, own.queries, "queries");
  }

 private:
  [[nodiscard]] Project now() const { return Project(catalog_, project_.store()); }

  [[nodiscard]] std::vector<VectorSetPtr> vectors() const {
    std::vector<VectorSetPtr> sets(catalog_.sets.size());
    std::ranges::transform(catalog_.sets, sets.begin(), &NamedSet::set);
    return sets;
  }

  void check_new_name(const std::string& name) const {
    if (name.empty()) throw UsageError("a set needs a name");
    if (std::ranges::count(catalog_.sets, name, &NamedSet::name) > 0)
      throw UsageError(fmt::format("there is a set '{}' already", name));
  }

  void follow_stored_maps() {
    spec_.map.reset();
    spec_.via.clear();
  }

  /// A graph that is updated can no longer be built again, so it moves from the store to the
  /// catalog.
  void take_over_built() {
    for (const IndexRole role : kIndexRoles) {
      if (project_.has_index(spec_, role)) project_.index(spec_, role, progress_);
    }
    catalog_ = project_.with_built(spec_);
    clock_ = {};
  }

  /// Brings `newcomer` and the catalog's sets to one form. Floats among bytes turn all sets into
  /// floats, which leaves every distance, and so every graph, as it is.
  VectorSetPtr admit(const VectorSetPtr& newcomer) {
    std::vector<VectorSetPtr> before = vectors();
    before.push_back(newcomer);
    const std::vector<VectorSetPtr> after =
        prepare_sets(before, catalog_.metric, before.front()->is_normalized(), report_.warnings);
    if (after.front() == before.front()) return after.back();
    for (SetId set = 0; set < catalog_.sets.size(); ++set) catalog_.sets[set].set = after[set];
    for (IndexPtr& index : catalog_.indexes) {
      std::vector<VectorSetPtr> parts;
      for (const Space::Part& part : index->space.parts())
        parts.push_back(after[std::ranges::find(before, part.set) - before.begin()]);
      index = std::make_shared<const Index>(
          Index{Space(parts), index->graph, index->options, index->build_seconds});
    }
    return after.back();
  }

  void change_rows(SetId set, VectorSetPtr after) {
    const SetChange change{catalog_.sets[set].set, std::move(after)};
    report_.added = change.after->rows() - change.rows_before();
    report_.deleted = change.deleted().size();
    catalog_.sets[set].set = change.after;

    const auto steps = static_cast<double>(catalog_.indexes.size() + catalog_.maps.size());
    const auto next_step = [&] {
      const auto done = static_cast<double>(report_.indexes + report_.maps);
      return progress_.part(done / steps, (done + 1) / steps);
    };
    for (IndexPtr& index : catalog_.indexes) {
      if (!index->space.first_of(change.before)) continue;
      index = std::make_shared<const Index>(update_index(*index, change, next_step()));
      ++report_.indexes;
    }
    for (auto& [pair, map] : catalog_.maps) {
      if (pair.queries != set && pair.data != set) continue;
      const IndexPtr index = now().index(spec_.whole(pair), IndexRole::kData, progress_.silent());
      const bool partial = map->partial();
      const auto kept = project_.store()->peek<OwnerLists>({"owners", {map}});
      OwnerLists owners = kept ? *kept : OwnerLists();
      map = std::make_shared<const StoredNnMap>(update_map(
          *map, owners, change, catalog_.workload(pair), *index, report_.upkeep, next_step()));
      project_.store()
          ->slot<OwnerLists>({"owners", {map}})
          ->set(std::make_shared<const OwnerLists>(std::move(owners)));
      // All that it covered is gone.
      if (partial && !map->partial()) map = nullptr;
      ++report_.maps;
    }
    std::erase_if(catalog_.maps, [](const PairNnMap& kept) { return !kept.map; });
  }

  const Project& project_;
  Catalog catalog_;
  JoinSpec spec_;
  const Progress& progress_;
  EditReport report_;
  Stopwatch clock_;
};

}  // namespace

Edited Project::apply(const Edit& edit, const JoinSpec& spec, const Progress& progress) const {
  Editor editor(*this, spec, progress);
  std::visit(editor, edit);
  return editor.finish();
}

}  // namespace joinscope
