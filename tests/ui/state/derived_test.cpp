#include "ui/state/derived.hpp"

#include <gmock/gmock.h>

#include <atomic>

#include "core/support/error.hpp"
#include "tests/ui/support/waiting.hpp"

namespace joinscope::test {
namespace {

class DerivedValue : public testing::Test {
 protected:
  /// The square of a number that is not negative.
  std::shared_ptr<const int> ask(int number) {
    return square_.get(number, [number, this](const Progress&) {
      ++runs_;
      if (number < 0) throw Error("it is negative");
      return number * number;
    });
  }
  void finish() {
    wait_until([this] { return jobs_.idle(); });
  }

  std::atomic<int> runs_ = 0;
  int changes_ = 0;
  Jobs jobs_;
  Derived<int> square_{jobs_, "Squaring", [this] { ++changes_; }};
};

TEST_F(DerivedValue, IsWorkedOutOnceForAKeyAndNeverGivenForAnother) {
  EXPECT_EQ(ask(3), nullptr);
  EXPECT_EQ(ask(3), nullptr);
  EXPECT_TRUE(square_.running());
  finish();
  EXPECT_THAT(ask(3), testing::Pointee(9));
  EXPECT_EQ(runs_, 1);

  EXPECT_EQ(ask(4), nullptr);
  EXPECT_THAT(square_.last(), testing::Pointee(9));
  EXPECT_EQ(ask(5), nullptr);
  finish();
  EXPECT_THAT(ask(5), testing::Pointee(25));
  EXPECT_EQ(changes_, 2);
  EXPECT_EQ(square_.peek(6), nullptr);
  EXPECT_FALSE(square_.running());
}

TEST_F(DerivedValue, KeepsAFailureOrACancelUntilItIsRetried) {
  ask(-1);
  finish();
  ask(-1);
  EXPECT_FALSE(square_.running());
  EXPECT_EQ(square_.error(), "it is negative");

  ask(2);
  EXPECT_TRUE(square_.error().isEmpty());
  jobs_.cancel_all();
  finish();
  EXPECT_EQ(ask(2), nullptr);
  EXPECT_TRUE(square_.error().contains("Cancelled"));
  square_.retry();
  ask(2);
  finish();
  EXPECT_THAT(ask(2), testing::Pointee(4));
}

}  // namespace
}  // namespace joinscope::test
