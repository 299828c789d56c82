// The real program under real limits on its memory, its threads and its files.
#include <gmock/gmock.h>

#include <cstdint>

#include "tests/app/program.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {
namespace {

using ::testing::HasSubstr;

class Shortage : public ::testing::Test {
 protected:
  /// Each thread takes address space for its stack, so their number is fixed. The limit on
  /// time turns an endless loop into a failure.
  static Outcome run_within(const std::string& kilobytes, const std::string& arguments) {
    return run_shell("ulimit -v " + kilobytes + "; ulimit -t 60; OMP_NUM_THREADS=2 " +
                     cli_command() + " " + arguments);
  }

  TempFolder folder_;
  std::string output_ = folder_.write("result", "earlier");
};

TEST_F(Shortage, MemoryThatEndsDuringABuildEndsInAMessage) {
  // 12 MB of distinct rows, whose graph would take gigabytes.
  constexpr std::uint32_t kRows = 3'000'000;
  std::vector<std::uint32_t> words{kRows, 4};
  for (std::uint32_t row = 0; row < kRows; ++row) words.push_back(row * 2654435761U);
  const std::string data =
      folder_.write("a.u8bin", {reinterpret_cast<const char*>(words.data()), 4 * words.size()});
  ASSERT_EQ(run_within("600000", "info " + data).status, 0);
  const std::string inputs = " --method inlj --threshold 1 --data " + data + " --output " + output_;
  for (const std::string flags : {"join", "save"}) {
    const Outcome outcome = run_within("600000", flags + inputs);
    EXPECT_EQ(outcome.status, 1) << flags;
    EXPECT_THAT(outcome.err, ::testing::ContainsRegex("joinscope-cli: .*memory")) << flags;
    EXPECT_EQ(read_text(output_), "earlier");
  }
}

TEST_F(Shortage, AWorkerThatRunsOutOfRoomForPairsEndsInAMessage) {
  std::string rows;
  for (int row = 0; row < 20'000; ++row) rows += std::to_string(row) + ",0.5\n";
  const std::string data = folder_.write("line.csv", rows);
  // With the sides swapped, all 400 million pairs would be held.
  const Outcome outcome =
      run_within("600000", "join --swap --method exact --threshold 1e9 --data " + data +
                               " --queries " + data + " --output " + output_);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, ::testing::ContainsRegex("joinscope-cli: .*(can be held|memory)"));
  EXPECT_EQ(read_text(output_), "earlier");
}

TEST_F(Shortage, ThreadsThatCannotStartEndInAMessage) {
  const Outcome outcome =
      run_within("600000", "join --sample clusters --method mi --threads 1024 --output " + output_);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("threads cannot be started"));
  EXPECT_EQ(read_text(output_), "earlier");
}

TEST_F(Shortage, AFullDiskLeavesTheEarlierProject) {
  const Outcome outcome = run_shell("ulimit -f 100; " + cli_command() +
                                    " save --sample clusters --method exact --output " + output_);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("result cannot be written"));
  EXPECT_EQ(read_text(output_), "earlier");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_.path()), {}), 1);
}

TEST_F(Shortage, ProcessesThatShareOneCacheAllGetTheSamePairs) {
  const std::string join = cli_command() + " join --method nnmap --threshold 0.7 --data " +
                           test_file("data/formats/points.npy").string();
  const Outcome alone = run_shell(join + " --no-cache");
  ASSERT_GT(alone.lines().size(), 20U);
  const std::string folder = folder_.path();
  // One of them keeps emptying the cache under the others.
  run_shell("for i in 1 2 3 4 5 6; do " + join + " --output " + folder + "/$i & " + cli_command() +
            " cache --clear; done; wait");
  for (int i = 1; i <= 6; ++i) EXPECT_EQ(read_text(folder_ / std::to_string(i)), alone.out) << i;
}

}  // namespace
}  // namespace joinscope::test
