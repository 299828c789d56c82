#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QPainter>
#include <QProcess>
#include <QSvgRenderer>
#include <QXmlStreamReader>

#include "tests/ui/support/window_test.hpp"
#include "ui/analyse/analyse_page.hpp"
#include "ui/figure/figure.hpp"
#include "ui/figure/svg.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/map_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/method_box.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;

/// All the text of an SVG, a line for each element.
std::string words_in_svg(const std::string& svg) {
  QXmlStreamReader xml(QByteArray::fromStdString(svg));
  QStringList words;
  while (!xml.atEnd()) {
    if (xml.readNext() == QXmlStreamReader::StartElement && xml.name() == u"text")
      words << xml.readElementText().trimmed();
  }
  EXPECT_FALSE(xml.hasError()) << xml.errorString().toStdString();
  return words.join(' ').toStdString();
}

/// As a reader other than our own painter shows it.
QImage rendered_svg(const std::string& svg) {
  QSvgRenderer renderer(QByteArray::fromStdString(svg));
  QImage image(renderer.viewBox().size(), QImage::Format_RGB32);
  image.fill(theme().colours().canvas);
  QPainter painter(&image);
  renderer.render(&painter);
  painter.end();
  return image;
}

/// Of the pixels that are not blank in either, the share that differ clearly.
double unlike_share(const QImage& one, const QImage& other) {
  const auto apart = [](QRgb a, QRgb b) {
    return std::abs(qRed(a) - qRed(b)) + std::abs(qGreen(a) - qGreen(b)) +
           std::abs(qBlue(a) - qBlue(b));
  };
  const QRgb blank = theme().colours().canvas.rgb();
  int inked = 0;
  int unlike = 0;
  for (int y = 0; y < one.height(); ++y) {
    for (int x = 0; x < one.width(); ++x) {
      inked += one.pixel(x, y) != blank || other.pixel(x, y) != blank ? 1 : 0;
      unlike += apart(one.pixel(x, y), other.pixel(x, y)) > 200 ? 1 : 0;
    }
  }
  return static_cast<double>(unlike) / inked;
}

std::string printed_by(const QString& program, const QStringList& arguments) {
  QProcess process;
  process.start(program, arguments);
  EXPECT_TRUE(process.waitForFinished(-1)) << program.toStdString();
  return process.readAllStandardOutput().toStdString();
}

class Figures : public WindowTest {
 protected:
  std::string exported(const QString& view, const std::string& file,
                       const QString& size = "two-columns") {
    emit action("Export a figure of")->menu()->aboutToShow();
    answer_with_figure(in_folder(file), size);
    action(view + "…")->trigger();
    settle();
    return std::filesystem::exists(folder_ / file) ? read_text(folder_ / file) : std::string();
  }
  [[nodiscard]] QString main_view() const { return find<MapView>()->accessibleName(); }
};

TEST_F(Figures, AMapsSvgShowsWhatTheWindowDoes) {
  open(opened_gap());
  auto* map = find<MapView>();
  const MapView::Pose pose(*map, {600, 400}, 1);
  EXPECT_LT(unlike_share(map->grab_frame(), rendered_svg(to_svg(pose.draw(), {}))), 0.05);
}

TEST_F(Figures, AChartsSvgShowsWhatVtkDraws) {
  ChartView view;
  view.resize(400, 300);
  const auto slice = [](double x, double low, double high) {
    return ChartPoint{.x = x, .y = high, .y_extent = Extent{low, high}};
  };
  view.set_chart(
      {.series = {
           {"bars",
            Mark::kBars,
            {Qt::red},
            {{.x = 1, .y = 2, .x_extent = Extent{0, 2}},
             {.x = 4, .y = 3, .x_extent = Extent{3, 5}}}},
           {"band", Mark::kBand, {Qt::darkGreen}, {slice(6, 1, 2), slice(7, 2, 2), slice(9, 1, 4)}},
           {"line", Mark::kLine, {Qt::blue}, {{0, 4}, {9, 5}}}}});
  EXPECT_LT(unlike_share(view.picture(1), rendered_svg(chart_svg(view.chart(), view.size()))),
            0.03);
}

TEST_F(Figures, HaveTitleMethodAndLegendAsTextAndLeaveTheViewAsItWas) {
  open(opened_gap());
  auto* map = find<MapView>();
  for (const bool zoomed : {false, true}) {
    if (zoomed) map->zoom(2, {50, 60});
    const QImage before = map->grab_frame();
    const std::string name = zoomed ? "near.svg" : "all.svg";
    const std::string svg = exported(main_view(), name, "one-column");
    EXPECT_THAT(svg, HasSubstr(R"(width="85mm")"));
    for (const QString& words :
         {main_view(), title_of(state_.config()), map->footer().legend.at(0).text})
      EXPECT_THAT(words_in_svg(svg), HasSubstr(words.toStdString()));
    EXPECT_EQ(map->grab_frame(), before);
  }
}

TEST_F(Figures, APdfHasItsSizeAndItsTextAndAPngItsPixels) {
  open(opened_gap());
  click("View: Map");
  exported(main_view(), "view.pdf", "6x4in");
  EXPECT_THAT(printed_by("pdfinfo", {in_folder("view.pdf")}), HasSubstr("432 x 288 pts"));
  EXPECT_THAT(printed_by("pdftotext", {in_folder("view.pdf"), "-"}), HasSubstr("found with"));
  for (const auto& [size, pixels] :
       {std::pair("slide", QSize(1920, 1080)), {"1001x703", {1001, 703}}}) {
    exported(main_view(), std::string(size) + ".png", size);
    const QImage picture(in_folder(std::string(size) + ".png"));
    EXPECT_EQ(picture.size(), pixels);
    EXPECT_GT(count_pixels(picture, theme().style(Role::kQuery).colour), 30);
  }
}

TEST_F(Figures, AComparisonNamesBothMethodsOverOneLegend) {
  open(opened_gap());
  click("Compare");
  choose("Method B", "INLJ");
  click("View: Map");
  const std::string words = words_in_svg(exported("2 views together", "both.svg"));
  EXPECT_THAT(words, HasSubstr(title_of(state_.config()).toStdString() + ": "));
  EXPECT_THAT(words, HasSubstr("INLJ: "));
  EXPECT_THAT(words, HasSubstr("Only B visited"));
}

TEST_F(Figures, TheMatrixSaysWhoIsComparedAndWhatItsColoursMean) {
  open(opened_gap());
  click("Analyse");
  show_experiment(*window_, "query by query");
  settle();
  const std::string words = words_in_svg(exported("Work against recall", "matrix.svg"));
  const std::string method = title_of(state_.config()).toStdString();
  for (const std::string& part :
       {method + " against INLJ", method + " better", std::string("INLJ better")})
    EXPECT_THAT(words, HasSubstr(part));
}

TEST_F(Figures, AJoinUnderItsTargetSaysSoInTheFigure) {
  open(opened_gap());
  choose("Method", "MI");
  ASSERT_TRUE(state_.under_target());
  EXPECT_THAT(words_in_svg(exported(main_view(), "poor.svg")), HasSubstr("target"));
}

TEST_F(Figures, UsersTextStaysText) {
  const QString name = "<b>&amp; \"x\"</text>";
  const Chart chart{{name + QChar(1)}, {}, {{"line", Mark::kLine, {Qt::blue}, {{0, 4}, {9, 5}}}}};
  EXPECT_THAT(words_in_svg(chart_svg(chart, {400, 300}, name)), HasSubstr(name.toStdString()));
}

TEST_F(Figures, AnUnknownExtensionAndABadSizeAreRefused) {
  open(opened_gap());
  EXPECT_EQ(exported(main_view(), "view.figure"), "");
  EXPECT_THAT(text_of("Notice"), HasSubstr(".svg, .pdf or .png"));
  for (const char* size : {"", "huge", "0x0", "10mm", "800x20", "-5mm", "99999x99999", "1e3"})
    EXPECT_THROW(parse_figure_size(size), UsageError) << size;
  const QWidgetList views = main_views(*window_);
  EXPECT_THROW(draw_figure(views, {"Title", QString("many words ").repeated(60)},
                           parse_figure_size("240x160")),
               Error);
}

TEST(FigureFlag, NeedsNoDisplayAndNamesTheViewsThereAre) {
  const TempFolder folder;
  const auto run_with = [&](const QStringList& flags) {
    QProcess program;
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.remove("DISPLAY");
    program.setProcessEnvironment(environment);
    program.setWorkingDirectory((folder / "").c_str());
    program.start(JOINSCOPE_WINDOW_PROGRAM, flags);
    program.waitForFinished(-1);
    return std::pair(program.exitCode(), program.readAllStandardError().toStdString());
  };
  EXPECT_EQ(run_with({"--lesson", "1", "--figure", "lesson.svg"}).first, 0);
  EXPECT_THAT(words_in_svg(read_text(folder / "lesson.svg")), HasSubstr("Match"));
  EXPECT_EQ(run_with({"--lesson", "1", "--figure", "lesson.fig"}).first, 2);
  const auto [status, errors] =
      run_with({"--lesson", "1", "--figure", "x.svg", "--figure-of", "nothing"});
  EXPECT_EQ(status, 2);
  EXPECT_THAT(errors, HasSubstr("this workspace shows"));
  EXPECT_FALSE(exists(folder / "x.svg"));
}

}  // namespace
}  // namespace joinscope::test
