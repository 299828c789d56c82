#include "tests/ui/support/window_test.hpp"
#include "ui/render/chart_view.hpp"

namespace joinscope::test {
namespace {

class ChartWidget : public WindowTest {
 protected:
  ChartWidget() {
    view_.resize(400, 300);
    view_.set_chart(
        {{"Rows", Unit::kCount, true},
         {"Time", Unit::kSeconds},
         {{"=bars", Mark::kBars, {Qt::red}, {{.x = 10, .y = 0.5, .x_extent = Extent{5, 20}}}},
          {"dots", Mark::kPoints, {Qt::blue}, {{100, 1}, {1000, 4}, {0, 2}}, 12}}});
  }

  [[nodiscard]] QColor colour_at(QPointF place, double ratio = 1) const {
    return view_.picture(ratio).pixelColor((place * ratio).toPoint());
  }

  ChartView view_;
};

TEST_F(ChartWidget, VtkDrawsMarksWhereTheLayoutSaysAtAnyScale) {
  const QRectF bar = view_.chart_layout().bar(view_.chart().series[0].points[0]);
  for (const double ratio : {1.0, 1.5, 2.0}) {
    EXPECT_EQ(colour_at(bar.topLeft() + QPointF(2, 2), ratio), QColor(Qt::red));
    EXPECT_EQ(colour_at(bar.bottomRight() - QPointF(3, 3), ratio), QColor(Qt::red));
    EXPECT_NE(colour_at(bar.topLeft() + QPointF(2, -3), ratio), QColor(Qt::red));
    EXPECT_EQ(colour_at(view_.place_of(1, 1), ratio), QColor(Qt::blue));
  }
  const ChartScale& x = view_.chart_layout().x;
  EXPECT_NEAR(x.pixel(1000) - x.pixel(100), x.pixel(100) - x.pixel(10), 1e-9);
}

TEST_F(ChartWidget, TheLegendHidesASeriesAndTheAxesCloseIn) {
  QTest::mouseClick(&view_, Qt::LeftButton, {},
                    view_.chart_layout().legend.at(1).place.center().toPoint());
  EXPECT_LT(view_.chart_layout().y.range.high, 1);
  EXPECT_EQ(count_pixels(view_.picture(1), Qt::blue), 0);
}

TEST_F(ChartWidget, CsvHoldsEveryPointAndNoFormula) {
  EXPECT_EQ(to_csv(view_.chart()),
            "series,Rows,Rows from,Rows to,Time (s),Time (s) from,Time (s) to,note\n"
            "'=bars,10,5,20,0.5,,,\ndots,100,,,1,,,\ndots,1000,,,4,,,\ndots,0,,,2,,,\n");
}

TEST(ChartValues, ReadAsPeopleWriteThem) {
  EXPECT_EQ(format_value(0.01234, Unit::kSeconds), "12.3 ms");
  EXPECT_EQ(format_value(4.2e6, Unit::kBytes), "4.2 MB");
  EXPECT_EQ(format_value(53153, Unit::kCount), "53,153");
  EXPECT_EQ(format_value(0.999999, Unit::kShare), "99.99%");
  EXPECT_EQ(format_value(1, Unit::kShare), "100%");
  EXPECT_EQ(format_percent(0.9915), "99.15%");
  EXPECT_EQ(format_value(750, Unit::kPlain, 6), "750");
  EXPECT_EQ(format_value(1.19, Unit::kPlain, 6), "1.19");
}

}  // namespace
}  // namespace joinscope::test
