#include "ui/state/jobs.hpp"
#include "tests/ui/support/waiting.hpp"

#include <gmock/gmock.h>

#include <atomic>
#include <thread>

namespace joinscope {
namespace {

using test::wait_until;

void spin_until(const std::atomic<bool>& flag, const Progress& progress = {}) {
  while (!flag) {
    progress.check();
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

TEST(Jobs, TheResultOfASupersededRunIsDropped) {
  std::atomic<bool> started = false;
  std::atomic<bool> go = false;
  std::vector<int> delivered;
  Jobs jobs;
  Job job(jobs, "test");
  const auto keep = [&](int value) { delivered.push_back(value); };
  job.start(
      [&](const JobProgress& progress) {
        started = true;
        spin_until(go);
        progress.post([&] { keep(0); });
        return 1;
      },
      keep);
  wait_until([&] { return started.load(); });
  job.start([](const Progress&) { return 2; }, keep);
  go = true;
  wait_until([&] { return jobs.idle(); });
  EXPECT_THAT(delivered, testing::ElementsAre(2));
}

TEST(Jobs, StartingADrawingCallsNobodyDuringThePaintEvent) {
  Jobs jobs;
  int heard = 0;
  QObject::connect(&jobs, &Jobs::changed, [&] { ++heard; });
  Job drawing(jobs, {}, JobKind::kDrawing);
  drawing.start([](const Progress&) {}, [] {});
  EXPECT_EQ(heard, 0);
  wait_until([&] { return jobs.idle(); });
  EXPECT_EQ(heard, 1);
}

TEST(Jobs, AFailureBecomesAMessage) {
  Jobs jobs;
  Job job(jobs);
  QString message;
  QObject::connect(&jobs, &Jobs::failed, [&](const QString& text) { message = text; });
  job.start([](const Progress&) { throw Error("no such file"); }, [] { FAIL(); });
  wait_until([&] { return jobs.idle(); });
  EXPECT_EQ(message, "no such file");
}

TEST(Jobs, CancelStopsTheWorkAndTellsItsOwner) {
  const std::atomic<bool> never = false;
  Jobs jobs;
  Job job(jobs, "endless");
  bool told = false;
  job.on_cancelled = [&] { told = true; };
  job.start(
      [&](const Progress& progress) {
        progress.report("half way", 0.5);
        spin_until(never, progress);
      },
      [] { FAIL(); });
  wait_until([&] { return jobs.status().at(0).fraction == 0.5; });
  EXPECT_EQ(jobs.status().at(0).stage, "half way");
  jobs.cancel_all();
  wait_until([&] { return jobs.idle(); });
  EXPECT_TRUE(told);
}

TEST(Jobs, ATimingNeverOverlapsOtherWork) {
  std::atomic<int> working = 0;
  std::atomic<int> overlaps = 0;
  Jobs jobs;
  Job timing(jobs, "timing", JobKind::kExclusive);
  Job other(jobs, "other");
  int rounds = 0;
  const auto work = [&](const Progress&) {
    ++working;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    --working;
  };
  other.start(work, [] {});
  timing.start(
      [&](const JobProgress& progress) {
        for (int round = 0; round < 20; ++round) {
          for (int look = 0; look < 4; ++look) {
            overlaps += working;
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
          }
          progress.post([&] {
            ++rounds;
            other.start(work, [] {});
          });
        }
      },
      [] {});
  wait_until([&] { return jobs.idle(); });
  EXPECT_EQ(rounds, 20);
  EXPECT_EQ(overlaps, 0);
}

}  // namespace
}  // namespace joinscope
