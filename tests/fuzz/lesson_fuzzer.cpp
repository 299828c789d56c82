// A lesson file, and the placeholders and conditions in its steps. No join is run.
#include <cstdint>

#include "tests/fuzz/scratch.hpp"
#include "ui/learn/facts.hpp"
#include "ui/learn/lesson.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace joinscope;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  Facts facts;
  facts.add_count("found", 2);
  facts.add_share("recall", 0.5);
  try {
    const QString file = QString::fromStdString(fuzz::scratch_file("input", text));
    for (const LessonStep& step : read_lesson(file).steps) {
      static_cast<void>(facts.fill(step.text));
      for (const QString& claim : step.claims) static_cast<void>(facts.holds(claim));
    }
  } catch (const Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
