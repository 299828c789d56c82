// Times the maps of Fashion-MNIST, and labels each test image by a vote of the ten training images
// that lie nearest to it on the map.

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <map>

#include "core/api/document.hpp"
#include "core/projection/pca.hpp"
#include "core/projection/tsne.hpp"
#include "core/support/parallel.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kVoters = 10;

std::string vote(const Workload& workload, const Projection& map, Point2 place) {
  std::vector<Neighbour> all(map.data.size());
  for (RowId row = 0; row < all.size(); ++row) {
    const float dx = map.data[row].x - place.x;
    const float dy = map.data[row].y - place.y;
    all[row] = {dx * dx + dy * dy, row};
  }
  std::partial_sort(all.begin(), all.begin() + kVoters, all.end());
  std::map<std::string, int> votes;
  for (std::size_t i = 0; i < kVoters; ++i)
    ++votes[std::string(workload.data->labels()[all[i].node])];
  return std::ranges::max_element(votes, {}, [](const auto& entry) { return entry.second; })->first;
}

template <class Make>
void measure(const Workload& workload, const Make& make) {
  const Stopwatch stopwatch;
  const Projection map = make();
  const double seconds = stopwatch.seconds();
  std::atomic<int> right = 0;
  parallel_for(map.queries.size(), 64, [&](std::size_t begin, std::size_t end, int /*worker*/) {
    for (std::size_t row = begin; row < end; ++row) {
      if (vote(workload, map, map.queries[row]) == workload.queries->labels()[row]) ++right;
    }
  });
  fmt::print("{}: {:.1f} s on {} threads, vote {:.1f}% right. {}.\n", name_of(map.kind), seconds,
             thread_count(), 100.0 * right / static_cast<double>(map.queries.size()),
             describe(map));
}

}  // namespace
}  // namespace joinscope

int main() {
  using namespace joinscope;
  try {
    const Workload workload = open_project({.sample = "fashion-mnist"}).workload();
    measure(workload, [&] { return pca_projection(workload); });
    measure(workload, [&] { return tsne_projection(workload); });
    const DataMapper map_data = [&](const Refinement& refined, const Progress& progress) {
      return tsne_projection(make_workload(nullptr, workload.data), {}, refined, progress);
    };
    measure(workload, [&] { return with_queries_placed(workload, map_data, 1); });
  } catch (const std::exception& failure) {
    std::fputs((describe(failure) + "\n").c_str(), stderr);
    return 1;
  }
}
