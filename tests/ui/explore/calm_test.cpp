// The picture has the room, and nothing shows that does not apply.

#include <QLabel>
#include <QListWidget>
#include <QTableView>

#include "core/api/samples.hpp"
#include "tests/ui/support/window_test.hpp"
#include "ui/explore/query_model.hpp"
#include "ui/render/map_view.hpp"
#include "ui/widgets/match_list.hpp"

namespace joinscope {
namespace {

using testing::HasSubstr;

class CalmTest : public test::WindowTest {
 protected:
  CalmTest() { open(test::opened_gap()); }

  [[nodiscard]] bool shows(const QString& name) const {
    return std::ranges::any_of(window_->findChildren<QWidget*>(), [&](const QWidget* widget) {
      return widget->isVisible() && widget->accessibleName() == name;
    });
  }
};

TEST_F(CalmTest, ThePictureHasHalfOfTheWindowHoweverManyNoticesThereAre) {
  ASSERT_TRUE(shows("Shortfall"));
  const QSize picture = find<MapView>()->size();
  EXPECT_GE(2 * picture.width() * picture.height(), 1366 * 768);
  type(find<QWidget>("Go to a query"), "7");
  action("Paste a query vector")->trigger();
  settle();
  EXPECT_THAT(text_of("Notice"), HasSubstr("Copy a query's numbers first"));
  EXPECT_EQ(find<QAbstractButton>("All notices")->text(), "1 more");
  EXPECT_EQ(find<MapView>()->size(), picture);
  click("All notices");
  EXPECT_TRUE(shows("Notice") && shows("Shortfall"));
  click("Dismiss");
  EXPECT_FALSE(shows("Notice"));
}

TEST_F(CalmTest, TheNoticesCollapseUntilSomethingNewGoesWrong) {
  click("Collapse the notices");
  choose("Method", "INLJ");
  ASSERT_TRUE(state_.under_target());
  EXPECT_FALSE(shows("Notices"));
  EXPECT_EQ(find<QAbstractButton>("Show the notices")->property("kind"), "error");
  click("Show the notices");
  EXPECT_TRUE(shows("Shortfall"));
  click("Collapse the notices");
  action("Paste a query vector")->trigger();
  settle();
  EXPECT_TRUE(shows("Notice"));
}

TEST_F(CalmTest, AMethodWithoutAGraphShowsNoGraphNoSwitchesAndNoQueue) {
  press(Qt::Key_Q);
  show_tab("Set-up");
  const QStringList parts{"Graph: NSG", "Hybrid: Force", "Queue"};
  for (const QString& part : parts) EXPECT_TRUE(shows(part)) << part.toStdString();
  choose("Method", "Partition");
  for (const QString& part : parts) EXPECT_FALSE(shows(part)) << part.toStdString();
  EXPECT_THAT(text_of("Index in use"), HasSubstr("cells"));
  EXPECT_ANY_THROW(show_tab("Graph"));
}

TEST_F(CalmTest, AQueryWithoutChildrenHasNoBoxForThem) {
  show_tab("Sharing");
  click("Turn on soft sharing");
  const QueryTree& tree = *state_.inputs()->tree;
  type(find<QWidget>("Go to a query"), QString::number(tree.order.back()));
  EXPECT_FALSE(shows("Children"));
  click("Go to the parent");
  EXPECT_GT(find<QListWidget>("Children")->count(), 0);
}

TEST_F(CalmTest, TheCardIsAboutTheRowThatWasClickedLast) {
  const QueryRunPtr run = state_.run();
  ASSERT_FALSE(run->missed.empty() || run->trace().matches.empty());
  auto* list = find<MatchList>();
  const auto click_row = [&](std::size_t place) {
    const QModelIndex index = list->model()->index(static_cast<int>(place), 0);
    list->scrollTo(index);
    click(list->viewport(), list->visualRect(index).center());
    return index.data().toString().section(" · ", 0, 0).toStdString();
  };
  const std::string match = click_row(run->missed.size());
  EXPECT_THAT(text_of("Where the row stands"), HasSubstr(match + " ("));
  EXPECT_FALSE(shows("Cause"));
  const std::string miss = click_row(0);
  EXPECT_THAT(text_of("Cause"), HasSubstr(miss + ":"));
  EXPECT_FALSE(shows("Where the row stands"));
}

TEST_F(CalmTest, TheTableCallsWorkWhatTheQuerysFiguresCallIt) {
  const QAbstractItemModel* model = find<QTableView>("Queries")->model();
  EXPECT_EQ(model->headerData(QueryModel::kSteps, Qt::Horizontal), "Distances");
  const QString work =
      model->index(static_cast<int>(state_.query()), QueryModel::kSteps).data().toString();
  EXPECT_THAT(text_of("The query's figures"), HasSubstr(work.toStdString() + " distances"));
}

TEST_F(CalmTest, TheNameOfASelectionIsReadWhole) {
  show_tab("Graph");
  click("Queries without a data neighbour");
  const auto* chip = find<QLabel>("Selection");
  EXPECT_TRUE(chip->wordWrap());
  EXPECT_GE(chip->height(), chip->heightForWidth(chip->width()));
}

}  // namespace
}  // namespace joinscope
