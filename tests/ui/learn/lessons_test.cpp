#include <QComboBox>
#include <QPushButton>

#include "tests/ui/support/window_test.hpp"
#include "ui/learn/blackboard.hpp"
#include "ui/learn/facts.hpp"
#include "ui/learn/learn_page.hpp"
#include "ui/learn/rehearsal.hpp"

namespace joinscope::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;
using testing::ThrowsMessage;

/// A lesson on three points, with these steps.
std::string lesson_with(const std::string& steps) {
  return R"({"title": "Mine", "scene": {"queries": [[0, 0]], "data": [[1, 0], [2, 0], [3, 0]]},
             "steps": [)" +
         steps + "]}";
}

class Lessons : public WindowTest {
 protected:
  Lessons() { click("Learn"); }
  [[nodiscard]] AppState& shown() const { return find<Blackboard>()->state(); }

  /// Answers rightly, and expects the picture to be of the very run that the text speaks of.
  void play(const RehearsedStep& step) {
    EXPECT_THAT(step.failed_claims, testing::IsEmpty())
        << step.failed_claims.join("; ").toStdString();
    if (!step.question.isEmpty()) {
      ASSERT_EQ(std::ranges::count(step.right, true), 1);
      EXPECT_THROW((void)text_of("Lesson text"), std::runtime_error) << "it gives the answer away";
      click(QString("Choice %1").arg(std::ranges::find(step.right, true) - step.right.begin() + 1));
      EXPECT_THAT(text_of("Answer"), StartsWith("✓"));
    }
    EXPECT_EQ(text_of("Lesson text"), step.text.toStdString());
    const Trace& trace = shown().run()->trace();
    EXPECT_EQ(trace.config, step.staging.config);
    EXPECT_EQ(trace.question, step.staging.question);
    EXPECT_EQ(trace.query, step.staging.query);
    if (step.staging.moment != Moment::kPlay && about(step.staging.look.view).steps) {
      EXPECT_EQ(shown().play_head().step(), step.trace_step);
    }
  }
};

TEST_F(Lessons, TheWholeCoursePlaysThroughAndItsClaimsHold) {
  ASSERT_GE(bundled_lessons().size(), 8);
  for (const QString& file : bundled_lessons()) {
    const Rehearsal lesson = rehearse(read_lesson(file));
    EXPECT_TRUE(std::ranges::any_of(lesson.steps, [](const auto& s) { return !s.right.empty(); }));
    for (std::size_t i = 0; i < lesson.steps.size(); ++i) {
      SCOPED_TRACE(file.toStdString() + ", step " + std::to_string(i + 1));
      play(lesson.steps[i]);
      click("Next");
    }
  }
  EXPECT_EQ(find<QComboBox>("Lesson")->currentIndex(), 0);
  EXPECT_EQ(state_.project(), std::nullopt);
}

TEST_F(Lessons, WorkByKeyboardAndCorrectAWrongPrediction) {
  press(Qt::Key_PageDown);
  press(Qt::Key_PageDown);
  const double before = shown().threshold();
  EXPECT_THAT(text_of("Lesson step"), HasSubstr("Predict"));
  press(Qt::Key_1);
  EXPECT_THAT(text_of("Answer"), HasSubstr("The run says: More than twice"));
  EXPECT_EQ(shown().threshold(), 2 * before);
  press(Qt::Key_PageUp);
  EXPECT_EQ(shown().threshold(), before);

  click("Open this in Explore");
  EXPECT_EQ(state_.workspace(), Workspace::kExplore);
  EXPECT_EQ(state_.threshold(), before);
}

TEST_F(Lessons, BackLeadsToTheEndOfTheLessonBefore) {
  window_->learn().show_lesson("2");
  settle();
  press(Qt::Key_PageUp);
  EXPECT_EQ(find<QComboBox>("Lesson")->currentIndex(), 0);
  EXPECT_EQ(text_of("Lesson step"), "Step 4 of 4");
}

TEST_F(Lessons, ATeachersOwnIsRunAndItsFalseClaimShown) {
  const TempFolder folder;
  const auto file = folder.write("mine.json", lesson_with(R"(
      {"show": {"method": "exact", "threshold": 2.5}, "text": "<b>{found}</b> of {data}",
       "claims": ["found == 2", "found == data"]})"));
  window_->learn().show_lesson(file.c_str());
  settle();
  EXPECT_EQ(text_of("Lesson text"), "<b>2</b> of 3");
  EXPECT_EQ(text_of("Failed claims"), "This run does not bear out: found == data");
}

TEST(LessonFile, MistakesAreNamed) {
  const TempFolder folder;
  const auto fails = [&](const std::string& text, const char* message) {
    const QString file = folder.write("bad.json", text).c_str();
    EXPECT_THAT([&] { rehearse(read_lesson(file)); }, ThrowsMessage<Error>(HasSubstr(message)));
  };
  fails("{\n\"title\": ,}", "bad.json: line 2");
  fails(R"({"title": "T", "scene": {"queries": [[0]], "data": [[0, 0]]}})", "two numbers");
  fails(lesson_with(R"({"text": "x"})"), "step 1: \"show\" needs a \"threshold\"");
  fails(lesson_with(R"({"text": "x", "show": {"threshold": 1, "metod": "mi"}})"), "\"metod\"");
  fails(lesson_with(R"({"text": "x", "show": {"threshold": "1"}})"), "must be a number");
  fails(lesson_with(R"({"text": "x", "show": {"threshold": 1, "query": 4}})"), "no query 4");
  fails(lesson_with(R"({"text": "x", "show": {"threshold": 1, "lune": [0, 7]}})"), "lune");
  fails(lesson_with(R"({"text": "{fund}", "show": {"threshold": 1}})"), "no fact \"fund\"");
}

TEST(LessonFacts, CompareProductsAndEarlierRuns) {
  Facts earlier;
  earlier.add_count("found", 1500);
  Facts facts;
  facts.add_count("found", 4000);
  facts.add_share("recall", 0.99999);
  facts.include("before", earlier);
  EXPECT_TRUE(facts.holds("found > 2 * before.found and recall != 1 and found <= 4000"));
  EXPECT_FALSE(facts.holds("found >= 3 * before.found and recall < 1"));
  EXPECT_EQ(facts.fill("{before.found}, {recall}").toStdString(), "1,500, 99.9%");
  EXPECT_THROW((void)facts.holds("found"), Error);
}

}  // namespace
}  // namespace joinscope::test
