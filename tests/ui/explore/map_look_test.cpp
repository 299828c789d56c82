// The default map, its colours and its scenery, in each workspace that has one.
#include <QMenu>
#include <QToolButton>

#include "core/api/samples.hpp"
#include "tests/ui/explore/explore_test.hpp"

namespace joinscope {
namespace {

using testing::Contains;
using testing::Each;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

class MapLookTest : public test::ExploreTest {
 protected:
  /// 400 rows in three clusters. Each has a text, a price, and a picture of 4 x 4 pixels.
  void open_shop() {
    const VectorSetPtr rows =
        generate({.queries = 1, .data = 400, .dimension = 16, .clusters = 3}).data;
    const std::vector<std::string> labels = rows->labels().strings();
    SetInfo info;
    info.image_width = info.image_height = 4;
    SideColumn price("price", ColumnType::kInteger);
    std::vector<std::string> names;
    for (std::size_t row = 0; row < labels.size(); ++row) {
      price.add(std::to_string(row * row));
      names.push_back((labels[row] == labels[0] ? "the kettle " : "the sofa ") +
                      std::to_string(row));
    }
    info.columns.add(std::move(price));
    info.columns.set_texts(ColumnRole::kName, names);
    const Workload workload = make_workload(nullptr, share(rows->with_info(std::move(info))));
    open(workload, test::threshold_for(workload, 2), "exact");
    show_map();
  }

  void show_map() {
    click("View: Map");
    press(Qt::Key_A);
  }

  void take_from_menu(const QString& button, const QString& text) {
    QMenu* menu = find<QToolButton>(button)->menu();
    menu->popup({});
    action(text)->trigger();
    menu->close();
    settle();
  }

  static std::vector<std::string> words_on(const DataMap& map) {
    std::vector<std::string> words;
    for (const MapLabel& label : map.scenery().labels) words.push_back(label.text.toStdString());
    return words;
  }
};

TEST_F(MapLookTest, QueriesLieAmongTheDataUntilTheGapIsAskedFor) {
  EXPECT_EQ(map().cloud()->map->kind, ProjectionKind::kTsneOfData);
  EXPECT_THAT(map().note().toStdString(), HasSubstr("by their nearest rows"));
  take_from_menu("Layers", "The gap between queries and data");
  EXPECT_EQ(map().cloud()->map->kind, ProjectionKind::kTsne);
  EXPECT_THAT(map().note().toStdString(), Not(HasSubstr("by their nearest rows")));
}

TEST_F(MapLookTest, AProjectKeepsItsProjectionAndItsLook) {
  const std::vector<Point2> queries = map().cloud()->map->queries;
  take_from_menu("Layers", "Density contours");
  answer_with_path(in_folder("a.joinscope"));
  press(Qt::Key_S, Qt::ControlModifier);
  const Document stored = open_project({.project_file = folder_ / "a.joinscope", .no_cache = true});
  EXPECT_EQ(stored.project.built_projection(stored.spec, stored.projection)->queries, queries);

  click("Projection: PCA");
  press(Qt::Key_S, Qt::ControlModifier);
  open(test::opened_gap(30, 200));
  EXPECT_EQ(state_.projections().kind(), ProjectionKind::kTsneOfData);
  EXPECT_TRUE(state_.projections().look().contours);
  drop({in_folder("a.joinscope")});
  EXPECT_EQ(map().cloud()->map->kind, ProjectionKind::kPca);
  EXPECT_THAT(map().scenery().shapes, IsEmpty());
}

TEST_F(MapLookTest, NoTsneIsMadeUntilAMapShows) {
  click("Analyse");
  open(test::opened_gap(30, 200));
  ASSERT_EQ(state_.workspace(), Workspace::kAnalyse);
  EXPECT_FALSE(state_.project()->built_projection(state_.spec(), ProjectionKind::kTsneOfData));
  click("Explore");
  click("View: Map");
  EXPECT_EQ(map().cloud()->map->kind, ProjectionKind::kTsneOfData);
}

TEST_F(MapLookTest, WordsAndThumbnailsFollowTheZoom) {
  open_shop();
  EXPECT_THAT(words_on(map()), Contains("kettle"));
  EXPECT_THAT(map().scenery().shapes, Not(IsEmpty()));
  ASSERT_THAT(map().scenery().pictures, Not(IsEmpty()));
  const MapPicture picture = map().scenery().pictures.front();
  EXPECT_EQ(picture.at, map().place_of(*picture.row));

  map().set_camera({*map().place_of({Side::kData, 0}), 30 * map().camera().scale});
  settle();
  EXPECT_THAT(words_on(map()), Contains("the kettle 0"));
  EXPECT_THAT(words_on(map()), Each(StartsWith("the kettle ")));
  EXPECT_THAT(map().scenery().shapes, IsEmpty());
  take_from_menu("Layers", "Thumbnails");
  EXPECT_THAT(map().scenery().pictures, IsEmpty());
}

TEST_F(MapLookTest, AColumnColoursTheMapsOfEveryWorkspace) {
  open_shop();
  choose("Colouring", "Colour by “price”");
  for (const char* workspace : {"Explore", "Results", "Compare"}) {
    click(workspace);
    if (workspace == std::string_view("Compare")) click("View: Map");
    const DataMap& shown = *find<DataMap>();
    EXPECT_EQ(shown.cloud()->data.of(0), theme().ramp(0).rgb()) << workspace;
    EXPECT_EQ(shown.cloud()->data.of(399), theme().ramp(1).rgb()) << workspace;
    EXPECT_EQ(shown.colour_keys().at(3).text, "159201") << workspace;
    EXPECT_THAT(words_on(shown), Not(IsEmpty())) << workspace;
  }
}

TEST_F(MapLookTest, AnInvertedFileShowsItsCellsAndThoseThatWereProbed) {
  drop({QString::fromStdString(test::test_file("data/formats/faiss/IVF3_Flat.faiss"))});
  click("Explore");
  click("Question: Top k");
  show_map();
  const std::vector<std::uint32_t>& cells = state_.workload().data->info().saved.cells;
  const Cloud::Tint& tint = map().cloud()->data;
  for (std::size_t row = 0; row < cells.size(); ++row)
    EXPECT_EQ(tint.of(row) == tint.of(0), cells[row] == cells[0]) << row;
  EXPECT_THAT(words_on(map()), Contains(StartsWith("1st: cell ")));
}

TEST_F(MapLookTest, TheSpanningTreeLeavesWithTheSharingTabUnlessItWasAskedFor) {
  choose("Method", "SWS");
  open_tab(2);
  EXPECT_THAT(map().cloud()->links, Not(IsEmpty()));
  open_tab(1);
  EXPECT_THAT(map().cloud()->links, IsEmpty());
  press(Qt::Key_S);
  EXPECT_THAT(map().cloud()->links, Not(IsEmpty()));
}

}  // namespace
}  // namespace joinscope
