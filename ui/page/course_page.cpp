#include "ui/learn/blackboard.hpp"
#include "ui/learn/rehearsal.hpp"
#include "ui/page/page_file.hpp"
#include "ui/page/scene.hpp"
#include "ui/page/web_page.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr Detail kLessonDetail{
    .effort = 120'000, .pictured_misses = 3, .cards = 600, .card_pictures = 60};

QJsonObject record_step(Studio& studio, Blackboard& board, PageRecording& page,
                        const Rehearsal& rehearsal, const RehearsedStep& step) {
  board.stage(rehearsal, step);
  studio.settle();
  QJsonObject scene = record_scene(studio, page.parts, playback_of(board),
                                   {.all_views = false,
                                    .explains = step.staging.look.explaining,
                                    .fixes_in = &board.state(),
                                    .detail = kLessonDetail});
  const QJsonValue start = scene["start"];
  scene["start"] = 0;
  QJsonArray choices;
  for (std::size_t i = 0; i < step.choices.size(); ++i)
    choices << QJsonObject{{"text", step.choices[i].text}, {"right", step.right[i]}};
  return {{"scene", place_among(page.scenes, scene)},
          {"start", start},
          {"plays", step.staging.moment == Moment::kPlay},
          {"question", step.question},
          {"choices", choices},
          {"text", step.text},
          {"doubts", step.failed_claims.join("; ")}};
}

}  // namespace

std::vector<Lesson> whole_course() {
  std::vector<Lesson> lessons;
  for (const QString& file : bundled_lessons()) lessons.push_back(read_lesson(file));
  std::erase_if(lessons, [](const Lesson& lesson) { return !lesson.installed; });
  return lessons;
}

WebPage course_page(const std::vector<Lesson>& lessons, const OpenRequest& blank,
                    const PageProgress& progress) {
  std::size_t done = 0;
  std::size_t total = 0;
  for (const Lesson& lesson : lessons) total += lesson.steps.size();
  Studio studio(blank, [&] { progress(done, total); });
  auto& board = studio.set_up<Blackboard>();
  PageRecording page{lessons.size() == 1 ? lessons.front().title : tr("Vector joins: a course")};
  for (const Lesson& lesson : lessons) {
    const Rehearsal rehearsal =
        studio.await([lesson, cache = blank.cache()](const Progress& running) {
          return rehearse(lesson, cache, running);
        });
    QJsonArray steps;
    for (const RehearsedStep& step : rehearsal.steps) {
      steps << record_step(studio, board, page, rehearsal, step);
      ++done;
    }
    page.lessons << QJsonObject{{"title", rehearsal.title}, {"steps", steps}};
  }
  return {page.html()};
}

}  // namespace joinscope
