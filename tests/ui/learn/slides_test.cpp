#include <QImageReader>
#include <QLabel>
#include <QProcess>

#include "tests/ui/support/window_test.hpp"
#include "ui/learn/learn_page.hpp"
#include "ui/render/theme.hpp"

namespace joinscope::test {
namespace {

std::vector<QImage> frames_of(const std::filesystem::path& file) {
  QImageReader reader(file.c_str());
  std::vector<QImage> frames;
  for (QImage frame; reader.read(&frame);) frames.push_back(frame.copy());
  return frames;
}

using ForSlides = WindowTest;

TEST_F(ForSlides, PresentingEnlargesTheType) {
  click("Learn");
  const int usual = find<QLabel>("Lesson text")->fontMetrics().height();
  press(Qt::Key_F11);
  EXPECT_TRUE(window_->isFullScreen());
  EXPECT_GT(find<QLabel>("Lesson text")->fontMetrics().height(), usual);
  action("Presentation mode")->trigger();
  EXPECT_EQ(theme().type_scale(), 1);
}

TEST_F(ForSlides, AGifNeedsATraversalAndAPlace) {
  std::optional<QString> failure;
  QObject::connect(&window_->slides(), &Slides::exported,
                   [&](const QString& why) { failure = why; });
  const TempFolder folder;
  window_->slides().export_gif(folder / "none.gif");
  EXPECT_THAT(failure.value().toStdString(), testing::HasSubstr("no traversal"));

  failure.reset();
  open(make_workload(set_of({{0, 0}}), set_of({{1, 0}, {2, 1}})), 1.5);
  window_->slides().export_gif(folder / "missing/out.gif");
  wait_until([&] { return failure.has_value(); });
  EXPECT_THAT(failure->toStdString(), testing::HasSubstr("missing/out.gif"));
}

TEST_F(ForSlides, AGifKeepsToItsFormatAndSparesALessonFile) {
  const std::string lesson = R"({"title": "Mine", "scene": {"queries": [[0, 0]], "data": [[1, 0]]},
      "steps": [{"show": {"method": "exact", "threshold": 2}, "text": "One match"}]})";
  window_->learn().show_lesson(folder_.write("lesson", lesson).c_str());
  settle();
  click("Open this in Explore");
  std::optional<QString> failure;
  QObject::connect(&window_->slides(), &Slides::exported,
                   [&](const QString& why) { failure = why; });
  for (const auto& [name, cause] :
       {std::pair("film.png", ".png"), std::pair("lesson", "which is an input")}) {
    window_->slides().export_gif(folder_ / name);
    wait_until([&] { return failure.has_value(); });
    EXPECT_THAT(std::exchange(failure, {})->toStdString(), testing::HasSubstr(cause));
  }
  EXPECT_FALSE(exists(folder_ / "film.png"));
  EXPECT_EQ(read_text(folder_ / "lesson"), lesson);
}

TEST_F(ForSlides, TheFlagFilmsALessonsTraversal) {
  const TempFolder folder;
  const std::string file = folder / "walk.gif";
  ASSERT_EQ(QProcess::execute(JOINSCOPE_WINDOW_PROGRAM, {"--lesson", "5", "--theme", "light",
                                                         "--gif", QString::fromStdString(file)}),
            0);
  const std::vector<QImage> frames = frames_of(file);
  ASSERT_GT(frames.size(), 10);
  const QColor match = theme().style(Role::kMatch).colour;
  EXPECT_GT(count_pixels(frames.back(), match), count_pixels(frames.front(), match) + 100);
  EXPECT_GT(count_pixels(frames.back(), theme().style(Role::kQuery).colour), 30);
}

}  // namespace
}  // namespace joinscope::test
