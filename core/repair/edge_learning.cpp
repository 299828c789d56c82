#include "core/repair/edge_learning.hpp"

#include <algorithm>
#include <cmath>

#include "core/graph/beam_search.hpp"
#include "core/learning/rankings.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

/// The queries of a batch search the graph as it was before them.
constexpr std::size_t kLessonBatch = 64;

std::vector<float> mean_row(const VectorSet& set) {
  std::vector<float> mean(set.dimension());
  std::vector<float> room;
  for (std::size_t row = 0; row < set.rows(); ++row) {
    const std::span<const float> values = set.block(row, 1, room);
    for (std::size_t i = 0; i < mean.size(); ++i)
      mean[i] += values[i] / static_cast<float>(set.rows());
  }
  return mean;
}

/// What one search did.
struct LessonAttempt {
  std::vector<NodeId> beam;
  std::vector<NodeId> missed;
};

/// From the nearest host with room, as the shortest edge serves the most other queries.
std::size_t link_missed(const Space& euclidean, SlottedGraph& graph, LessonAttempt& attempt) {
  std::size_t added = 0;
  std::vector<NodeId>& hosts = attempt.beam;
  for (const NodeId node : attempt.missed) {
    Neighbour best{HUGE_VALF, kNoNode};
    bool is_linked = false;
    for (const NodeId host : hosts)
      is_linked = is_linked || std::ranges::count(graph.edges[host], node) > 0;
    for (const NodeId host : hosts) {
      if (!is_linked && graph.has_room(host))
        best = std::min(best, {euclidean.squared(node, host), host});
    }
    if (best.node != kNoNode) {
      graph.edges[best.node].push_back(node);
      ++added;
    }
    // Once it is found, it is among the nearest, and leads on to the later ones.
    if (is_linked || best.node != kNoNode) hosts.push_back(node);
  }
  return added;
}

}  // namespace

Lessons lessons_of(const VectorSetPtr& queries, const VectorSetPtr& rows, Metric metric,
                   std::size_t depth, const Progress& progress) {
  const Workload workload{queries, rows, metric};
  Lessons lessons{queries, workload.asked_rows()};
  lessons.rankings = rank_data(workload, lessons.rows, depth, 0, progress);
  return lessons;
}

VectorSet queries_like(const VectorSet& examples, const VectorSet& rows, std::size_t count,
                       std::uint64_t seed) {
  const std::size_t width = examples.dimension();
  const std::vector<float> mean = mean_row(examples);
  const std::vector<float> rows_mean = mean_row(rows);
  Buffer<float> values(count * width);
  std::vector<float> room;
  Random random(seed, 31);
  for (std::size_t query = 0; query < count; ++query) {
    const std::span<float> out(&values[query * width], width);
    std::ranges::copy(mean, out.begin());
    const auto add = [&](const VectorSet& set, std::span<const float> centre, double weight) {
      const std::span<const float> row = set.block(random.below(set.rows()), 1, room);
      for (std::size_t i = 0; i < width; ++i)
        out[i] += static_cast<float>(weight) * (row[i] - centre[i]);
    };
    // The squares of the weights add up to 1, which keeps the spread.
    const double of_row = random.uniform() / 2;
    const double of_first = random.uniform();
    add(rows, rows_mean, of_row);
    add(examples, mean, std::sqrt((1 - of_row * of_row) * of_first));
    add(examples, mean, std::sqrt((1 - of_row * of_row) * (1 - of_first)));
  }
  if (rows.form().plain().type == ElementType::kFloat32) return {width, std::move(values)};
  // Only bits are held as bytes here.
  for (float& value : values) value = value > 0.5F ? 1 : 0;
  return Matrix(width, std::move(values)).narrowed();
}

std::size_t learn_edges(const Space& space, SlottedGraph& graph, const Lessons& lessons,
                        std::size_t width, std::size_t depth, const Progress& progress) {
  const Space euclidean = space.euclidean();
  std::vector<BeamSearch> searches(thread_count(), BeamSearch(space));
  const std::size_t count = lessons.rows.size();
  std::size_t added = 0;
  for (std::size_t first = 0; first < count; first += kLessonBatch) {
    progress.report("Learning edges", static_cast<double>(first) / static_cast<double>(count));
    std::vector<LessonAttempt> attempts(std::min(kLessonBatch, count - first));
    parallel_for(attempts.size(), 8, [&](std::size_t begin, std::size_t end, int worker) {
      for (std::size_t i = begin; i < end; ++i) {
        const std::byte* query = lessons.queries->row(lessons.rows[first + i]);
        const NodeId start = graph.descend(space, query);
        BeamSearch& search = searches[worker];
        for (const Neighbour& near : search.run(graph.edges, query, {&start, 1}, width))
          attempts[i].beam.push_back(near.node);
        const std::span<const NodeId> ranking = lessons.rankings[first + i];
        for (const Neighbour& near :
             search.measure(query, ranking.first(std::min(depth, ranking.size()))))
          attempts[i].missed.push_back(near.node);
      }
    });
    for (LessonAttempt& attempt : attempts) added += link_missed(euclidean, graph, attempt);
  }
  return added;
}

}  // namespace joinscope
