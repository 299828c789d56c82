#include "core/support/parallel.hpp"

#include <gmock/gmock.h>

#include <vector>

namespace joinscope {
namespace {

TEST(ParallelFor, VisitsEveryItemOnce) {
  const ThreadLimit two(2);
  std::vector<int> visits(1001);
  parallel_for(visits.size(), 7, [&](std::size_t begin, std::size_t end, int) {
    for (std::size_t i = begin; i < end; ++i) ++visits[i];
  });
  EXPECT_THAT(visits, testing::Each(1));
}

TEST(ParallelFor, AFailedWorkerFailsTheCaller) {
  const ThreadLimit two(2);
  const auto body = [](std::size_t begin, std::size_t, int) {
    if (begin == 500) throw Error("item 500");
  };
  EXPECT_THAT([&] { parallel_for(1000, 1, body); },
              testing::ThrowsMessage<Error>(testing::StrEq("item 500")));
}

TEST(ParallelFor, StopsOnceCancelled) {
  const ThreadLimit one(1);
  std::stop_source stop;
  std::size_t done = 0;
  const auto body = [&](std::size_t, std::size_t, int) {
    if (++done == 3) stop.request_stop();
  };
  EXPECT_THROW(parallel_for(100, 1, body, Progress(stop.get_token())), Cancelled);
  EXPECT_EQ(done, 3);
}

}  // namespace
}  // namespace joinscope
