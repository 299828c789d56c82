#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/api/samples.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

using Direction = std::vector<float>;

Direction random_direction(std::size_t dimension, Random& random) {
  Direction direction(dimension);
  for (float& value : direction) value = static_cast<float>(random.normal());
  const float length =
      std::sqrt(std::inner_product(direction.begin(), direction.end(), direction.begin(), 0.0F));
  for (float& value : direction) value /= length;
  return direction;
}

void add_scaled(std::span<float> row, const Direction& direction, double scale) {
  const auto factor = static_cast<float>(scale);
  for (std::size_t axis = 0; axis < row.size(); ++axis) row[axis] += factor * direction[axis];
}

struct GeneratedCluster {
  Direction centre;
  std::vector<Direction> spread;
};

std::vector<GeneratedCluster> make_clusters(const Recipe& recipe, Random& random) {
  // The centres vary most along a few shared directions, so that a projection tells them apart.
  std::vector<Direction> shared(std::min<std::size_t>(recipe.dimension, 16));
  for (Direction& direction : shared) direction = random_direction(recipe.dimension, random);
  std::vector<GeneratedCluster> clusters(std::max<std::size_t>(recipe.clusters, 1));
  for (GeneratedCluster& cluster : clusters) {
    cluster.centre.resize(recipe.dimension);
    double scale = 0.7;
    for (const Direction& direction : shared) {
      add_scaled(cluster.centre, direction, scale * random.normal());
      scale *= 0.75;
    }
    cluster.spread.resize(recipe.intrinsic_dimension);
    for (Direction& along : cluster.spread) along = random_direction(recipe.dimension, random);
  }
  return clusters;
}

/// Returns the cluster that it drew.
std::size_t draw_row(const std::vector<GeneratedCluster>& clusters, Random& random,
                     std::span<float> row) {
  const std::size_t chosen = random.below(clusters.size());
  const GeneratedCluster& cluster = clusters[chosen];
  // Uniform noise on all axes, of length 0.1 in all.
  const double noise = 0.1 * std::sqrt(12 / static_cast<double>(row.size()));
  for (float& value : row) value = static_cast<float>(noise * (random.uniform() - 0.5));
  add_scaled(row, cluster.centre, 1);
  const double scale = 1 / std::sqrt(static_cast<double>(cluster.spread.size()));
  for (const Direction& along : cluster.spread) add_scaled(row, along, scale * random.normal());
  return chosen;
}

}  // namespace

RawSets generate(const Recipe& recipe, const Progress& progress) {
  Random random(recipe.seed);
  const std::vector<GeneratedCluster> clusters = make_clusters(recipe, random);
  const auto draw_set = [&](std::string title, std::size_t rows, float gap, const Progress& part) {
    require_memory(4.0 * static_cast<double>(rows) * static_cast<double>(recipe.dimension), title);
    const Direction offset = random_direction(recipe.dimension, random);
    const std::uint64_t seed = random.next();
    Buffer<float> values(rows * recipe.dimension);
    std::vector<std::string> labels(rows);
    const auto draw_rows = [&](std::size_t begin, std::size_t end, int /*worker*/) {
      for (std::size_t index = begin; index < end; ++index) {
        Random own(seed, index);
        const auto row = std::span(values).subspan(index * recipe.dimension, recipe.dimension);
        labels[index] = "cluster " + std::to_string(draw_row(clusters, own, row));
        add_scaled(row, offset, gap);
      }
    };
    parallel_for(rows, 4096, draw_rows, part, "Generating vectors");
    SetInfo info{.title = std::move(title)};
    info.columns.set_texts(ColumnRole::kLabel, labels);
    return share({recipe.dimension, std::move(values), std::move(info)});
  };
  RawSets sets;
  sets.data = draw_set("generated data", recipe.data, 0, progress.part(0, 0.8));
  if (recipe.queries > 0) {
    sets.queries = draw_set("generated queries", recipe.queries, recipe.gap, progress.part(0.8, 1));
  }
  return sets;
}

}  // namespace joinscope
