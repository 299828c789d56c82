#include <gmock/gmock.h>

#include "core/api/project.hpp"
#include "core/api/samples.hpp"
#include "core/join/ground_truth.hpp"
#include "core/project/file/project_file.hpp"
#include "core/support/random.hpp"
#include "core/vectors/set_change.hpp"
#include "tests/support/fixtures.hpp"
#include "tests/support/plain_join.hpp"

namespace joinscope {
namespace {

/// What a person would expect to find in a set, kept apart from the project.
struct ExpectedSet {
  std::string name;
  std::vector<std::vector<float>> rows;
  RowMask deleted;
  bool imported = false;
  /// Of the rows that it had when they were given.
  std::vector<Point2> coordinates;
};

std::vector<std::vector<float>> rows_of(const VectorSet& set) {
  std::vector rows(set.rows(), std::vector<float>(set.dimension()));
  for (RowId row = 0; row < set.rows(); ++row) set.original().copy_row(row, rows[row]);
  return rows;
}

class RandomEdits : public testing::TestWithParam<int> {
 protected:
  VectorSetPtr new_rows(std::size_t least, std::size_t dimension = 5) {
    return test::clustered(least + random_.below(30), dimension, random_.next());
  }

  RowMask some_rows(SetId set) {
    RowMask rows(expected_[set].rows.size());
    std::generate(rows.begin(), rows.end(), [this] { return random_.below(8) == 0; });
    return rows;
  }

  void add_set() {
    const VectorSetPtr rows = new_rows(40);
    const bool imported = random_.below(2) == 0;
    const std::string name = "set " + std::to_string(random_.next());
    rig_.apply(edit::AddSet{
        name, rows,
        imported ? std::make_shared<Graph>(build_index(Space({rows}), {.seed = 77}).graph)
                 : nullptr});
    expected_.push_back({name, rows_of(*rows), RowMask(rows->rows()), imported});
  }

  void remove_set(SetId set) {
    if (expected_.size() < 3) return;
    rig_.apply(edit::RemoveSet{set});
    std::erase_if(maps_, [&](const auto& map) {
      return map.first.first == expected_[set].name || map.first.second == expected_[set].name;
    });
    expected_.erase(expected_.begin() + static_cast<std::ptrdiff_t>(set));
    unions_.clear();
  }

  void insert_rows(SetId set) {
    const VectorSetPtr rows = new_rows(1);
    rig_.apply(edit::InsertRows{set, rows});
    std::ranges::copy(rows_of(*rows), std::back_inserter(expected_[set].rows));
    expected_[set].deleted.resize(expected_[set].rows.size());
  }

  void delete_rows(SetId set) {
    const RowMask rows = some_rows(set);
    rig_.apply(edit::DeleteRows{set, rows});
    for (RowId row = 0; row < rows.size(); ++row)
      expected_[set].deleted[row] = expected_[set].deleted[row] || rows[row];
  }

  void give_coordinates(SetId set) {
    std::vector<std::vector<float>> places;
    expected_[set].coordinates.clear();
    for (std::size_t row = 0; row < expected_[set].rows.size(); ++row) {
      places.push_back({static_cast<float>(random_.normal()), static_cast<float>(row)});
      expected_[set].coordinates.push_back({places[row][0], places[row][1]});
    }
    rig_.ask(rig_.spec.between({set, set}));
    rig_.apply(edit::SetCoordinates{test::set_of(places)});
  }

  void take_a_step() {
    const SetId set = random_.below(expected_.size());
    const SetId other = random_.below(expected_.size());
    JoinSpec& spec = rig_.spec;
    switch (random_.below(13)) {
      case 0:
        add_set();
        unions_.clear();
        break;
      case 1:
        remove_set(set);
        break;
      case 2:
        insert_rows(set);
        break;
      case 3:
        delete_rows(set);
        break;
      case 4:
        give_coordinates(set);
        break;
      case 5:
        rig_.apply(edit::UniteSets{random_.below(2) == 0});
        unions_.push_back(spec.index);
        break;
      case 6: {
        const NnMapOptions shape{1 + random_.below(3), true};
        rig_.apply(edit::BuildNnMap{{set, other}, shape});
        maps_[{expected_[set].name, expected_[other].name}] = shape.width;
        break;
      }
      case 7:
        spec.index.kind = index_kinds().at(random_.below(index_kinds().size()));
        break;
      case 8:
        spec.index.seed = 1 + random_.below(3);
        break;
      case 9:
        rig_.ask(spec.between({set, other}));
        break;
      case 10:
        spec.data_filter = std::make_shared<RowMask>(some_rows(spec.sides.data));
        rig_.ask(spec.swapped());
        break;
      case 11:
        // Everything that can be rebuilt is dropped.
        rig_.project = Project(rig_.catalog());
        break;
      default:
        reopen();
    }
  }

  void reopen() {
    const std::vector<PairTable> before = graph_joins(rig_);
    save_project(folder_ / "p.joinscope", rig_);
    rig_ = test::Rig(load_project(folder_ / "p.joinscope"));
    EXPECT_EQ(graph_joins(rig_), before);
  }

  [[nodiscard]] double threshold() const { return metric_ == Metric::kL2 ? 2 : 0.1; }

  [[nodiscard]] std::vector<PairTable> graph_joins(const test::Rig& rig) const {
    std::vector<PairTable> found;
    for (const char* method : {"sws", "mi-adapt", "nnmap"})
      found.push_back(
          join(rig.project, rig.spec.with(find_preset(method).config).at(threshold())).pairs);
    return found;
  }

  void expect_nothing_lost() const {
    const Catalog& catalog = rig_.catalog();
    ASSERT_EQ(catalog.sets.size(), expected_.size());
    for (SetId id = 0; id < expected_.size(); ++id) {
      const NamedSet& set = catalog.sets[id];
      const ExpectedSet& expected = expected_[id];
      EXPECT_EQ(set.name, expected.name);
      EXPECT_EQ(rows_of(*set.set), expected.rows);
      for (RowId row = 0; row < expected.rows.size(); ++row)
        ASSERT_EQ(set.set->excluded(row), expected.deleted[row]);
      EXPECT_EQ(catalog.index_of({id, id}, {.kind = IndexKind::kImported}) != nullptr,
                expected.imported);
      ASSERT_EQ(set.coordinates != nullptr, !expected.coordinates.empty());
      if (!set.coordinates) continue;
      ASSERT_EQ(set.coordinates->size(), expected.rows.size());
      EXPECT_TRUE(std::ranges::equal(std::span(*set.coordinates).first(expected.coordinates.size()),
                                     expected.coordinates));
    }
    for (const IndexOptions& options : unions_) EXPECT_NE(catalog.union_index(options), nullptr);
    for (const auto& [names, width] : maps_) {
      const auto map = catalog.map_of({catalog.find(names.first), catalog.find(names.second)});
      ASSERT_NE(map, nullptr);
      EXPECT_EQ(std::pair(map->witnesses.width, map->witnesses.exact), std::pair(width, true));
    }
  }

  /// A fresh project gets the expected rows in one piece.
  void expect_results_of_a_fresh_project() const {
    const auto fresh_set = [&](SetId id) {
      return share(test::set_of(expected_[id].rows)->with_deleted(expected_[id].deleted));
    };
    const JoinSpec spec = rig_.spec.at(threshold());
    Workload fresh = make_workload(
        spec.sides.queries == spec.sides.data ? nullptr : fresh_set(spec.sides.queries),
        fresh_set(spec.sides.data), metric_);
    fresh.query_filter = spec.query_filter;
    fresh.data_filter = spec.data_filter;
    const test::PairList truth = test::brute_force(fresh, threshold());
    // With a beam that holds the whole graph, a search finds whatever can be reached.
    const Walk thorough{.hybrid = Hybrid::kForce, .bridge = true, .hybrid_beam = 100'000};
    Walk merged = thorough;
    merged.merged = true;
    for (const Method& config : std::vector<Method>{Exact{}, thorough, merged}) {
      EXPECT_EQ(test::pairs_of(join(rig_.project, spec.with(config)).pairs), truth)
          << describe(config);
    }
    EXPECT_EQ(test::pairs_of(rig_.project.truth(spec)->at(threshold())->pairs), truth);
    EXPECT_EQ(graph_joins(rig_), graph_joins(test::Rig({Project(rig_.catalog()), rig_.spec})))
        << "the store holds something stale";
  }

  Random random_{static_cast<std::uint64_t>(GetParam())};
  Metric metric_ = GetParam() % 2 == 0 ? Metric::kL2 : Metric::kCosine;
  VectorSetPtr first_ = new_rows(60);
  test::Rig rig_{make_workload(nullptr, first_, metric_)};
  std::vector<ExpectedSet> expected_{{"data", rows_of(*first_), RowMask(first_->rows())}};
  std::vector<IndexOptions> unions_;
  /// Their widths, by the names of their sets.
  std::map<std::pair<std::string, std::string>, std::size_t> maps_;
  test::TempFolder folder_;
};

TEST_P(RandomEdits, LoseNothingAndGiveTheResultsOfAFreshProject) {
  add_set();
  for (int step = 0; step < 40 && !HasFailure(); ++step) {
    SCOPED_TRACE(step);
    take_a_step();
    expect_nothing_lost();
    expect_results_of_a_fresh_project();
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomEdits, testing::Range(0, 8));

}  // namespace

}  // namespace joinscope
