#include "core/projection/projection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/projection/pca.hpp"
#include "core/support/error.hpp"
#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/vectors/principal_axes.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kJudgedNeighbours = 10;
/// Each judged row is compared with every row, so large sets get fewer.
constexpr double kJudgingBudget = 8e9;
constexpr std::size_t kFewestJudged = 32;
constexpr std::size_t kMostJudged = 256;
constexpr std::size_t kJudgedAtOnce = 16;

std::vector<Point2> first_two_columns(const VectorSet& set) {
  std::vector<Point2> points(set.rows());
  std::vector<float> row(set.dimension());
  for (std::size_t i = 0; i < points.size(); ++i) {
    set.copy_row(i, row);
    points[i] = {row[0], row.size() > 1 ? row[1] : 0};
  }
  return points;
}

/// Sums over pairs of a true distance and one on the map.
struct PairSums {
  double count = 0, a = 0, b = 0, aa = 0, bb = 0, ab = 0;
  double neighbours = 0, kept = 0;

  void add(double in_space, double on_map) {
    count += 1;
    a += in_space;
    b += on_map;
    aa += in_space * in_space;
    bb += on_map * on_map;
    ab += in_space * on_map;
  }
  PairSums operator+(const PairSums& o) const {
    return {count + o.count,           a + o.a,      b + o.b, aa + o.aa, bb + o.bb, ab + o.ab,
            neighbours + o.neighbours, kept + o.kept};
  }
  [[nodiscard]] double correlation() const {
    const double spread = (count * aa - a * a) * (count * bb - b * b);
    return spread > 0 ? std::clamp((count * ab - a * b) / std::sqrt(spread), -1.0, 1.0) : 0;
  }
};

/// The nearest few of what it is offered, nearest first.
class NearestFew {
 public:
  void offer(Neighbour found) {
    if (kept_.size() == kJudgedNeighbours) {
      if (!(found < kept_.back())) return;
      kept_.pop_back();
    }
    kept_.insert(std::upper_bound(kept_.begin(), kept_.end(), found), found);
  }
  [[nodiscard]] const std::vector<Neighbour>& kept() const { return kept_; }

 private:
  std::vector<Neighbour> kept_;
};

/// Judges several rows in one pass over the space, which is too large for the CPU's caches.
PairSums judge_rows(const Space& space, const Projection& map, std::span<const NodeId> judged) {
  const auto place = [&](NodeId node) {
    return node < map.data.size() ? map.data[node] : map.queries[node - map.data.size()];
  };
  PairSums sums;
  std::vector<NearestFew> in_space(judged.size());
  std::vector<NearestFew> on_map(judged.size());
  std::vector<float> squares(judged.size());
  for (NodeId node = 0; node < space.size(); ++node) {
    space.squared(space.row(node), judged, squares.data());
    for (std::size_t i = 0; i < judged.size(); ++i) {
      if (node == judged[i]) continue;
      const float dx = place(node).x - place(judged[i]).x;
      const float dy = place(node).y - place(judged[i]).y;
      in_space[i].offer({squares[i], node});
      on_map[i].offer({dx * dx + dy * dy, node});
      sums.add(std::sqrt(squares[i]), std::sqrt(dx * dx + dy * dy));
    }
  }
  for (std::size_t i = 0; i < judged.size(); ++i) {
    for (const Neighbour& near : in_space[i].kept()) {
      sums.neighbours += 1;
      if (std::ranges::count(on_map[i].kept(), near.node, &Neighbour::node) > 0) sums.kept += 1;
    }
  }
  return sums;
}

/// A map that loses anything never reads as 100%, but for the rounding of floats.
std::string whole_percent(double share) {
  return fmt::format("{:.0f}%", share < 1 - 1e-5 ? std::min(100 * share, 99.0) : 100.0);
}

}  // namespace

std::string_view name_of(ProjectionKind kind) {
  constexpr std::array kNames{"as-is", "pca", "tsne", "own", "tsne-data"};
  return kNames.at(static_cast<std::size_t>(kind));
}

Space both_sides(const Workload& workload) {
  return workload.self_join() ? Space({workload.data}) : Space({workload.data, workload.queries});
}

std::vector<Point2> along_axes(const VectorSet& set, const PrincipalAxes& axes,
                               const Progress& progress) {
  const Buffer<float> values = project(set, axes, progress).coordinates;
  std::vector<Point2> points(set.rows());
  for (std::size_t i = 0; i < points.size(); ++i) {
    points[i] = {values[i * axes.count], axes.count > 1 ? values[i * axes.count + 1] : 0};
  }
  return points;
}

Projection pca_projection(const Workload& workload, const Progress& progress) {
  Projection map;
  if (workload.data->dimension() <= 2) {
    // Under cosine the rows were scaled to length 1, but people know them as they loaded them.
    const bool cosine = workload.metric->by_direction;
    const auto points = [&](const VectorSet& set) {
      return first_two_columns(cosine ? set.original() : set);
    };
    map.kind = ProjectionKind::kAsIs;
    map.data = points(*workload.data);
    if (!workload.self_join()) map.queries = points(*workload.queries);
    map.true_to_scale = !cosine;
    map.distortion = cosine ? measure_distortion(workload, map, progress) : Distortion{};
    return map;
  }
  const PrincipalAxes axes = find_principal_axes(both_sides(workload), 2, progress.part(0, 0.4));
  map.data = along_axes(*workload.data, axes, progress.part(0.4, 0.55));
  if (!workload.self_join()) {
    map.queries = along_axes(*workload.queries, axes, progress.part(0.55, 0.6));
  }
  map.distortion = measure_distortion(workload, map, progress.part(0.6, 1));
  map.distortion->variance_kept =
      std::accumulate(axes.explained.begin(), axes.explained.end(), 0.0);
  return map;
}

std::vector<Point2> own_points(const VectorSet* coordinates, const VectorSet& side,
                               std::string_view name) {
  if (coordinates == nullptr) throw Error(fmt::format("the {} need coordinates too", name));
  if (coordinates->dimension() != 2 || coordinates->rows() != side.rows()) {
    throw Error(fmt::format("the coordinates of the {} must be {} rows of 2 numbers, not {} of {}",
                            name, side.rows(), coordinates->rows(), coordinates->dimension()));
  }
  return first_two_columns(*coordinates);
}

Distortion measure_distortion(const Workload& workload, const Projection& projection,
                              const Progress& progress) {
  const Space space = both_sides(workload);
  const double bytes = static_cast<double>(space.size() * (space.row_bytes() + 256));
  const std::size_t count =
      std::clamp(static_cast<std::size_t>(kJudgingBudget / bytes), kFewestJudged, kMostJudged);
  const std::vector<std::uint32_t> judged = Random(1).sample(space.size(), count);
  std::vector<PairSums> sums((judged.size() + kJudgedAtOnce - 1) / kJudgedAtOnce);
  parallel_for(
      sums.size(), 1,
      [&](std::size_t begin, std::size_t end, int /*worker*/) {
        for (std::size_t i = begin; i < end; ++i) {
          const auto rest = std::span(judged).subspan(i * kJudgedAtOnce);
          sums[i] = judge_rows(space, projection, rest.first(std::min(rest.size(), kJudgedAtOnce)));
        }
      },
      progress, "Measuring the map's distortion");
  const PairSums all = std::accumulate(sums.begin(), sums.end(), PairSums{});
  if (all.neighbours == 0) return {};
  return {.neighbours_kept = all.kept / all.neighbours, .distance_correlation = all.correlation()};
}

std::string describe(const Projection& projection) {
  if (projection.true_to_scale) return "Drawn as it is: distances on the map are true";
  constexpr std::array kTitles{"The plane", "PCA", "t-SNE", "Your map", "t-SNE"};
  const std::string_view title = projection.of_sample
                                     ? "t-SNE of a sample"
                                     : kTitles.at(static_cast<std::size_t>(projection.kind));
  if (!projection.distortion) return fmt::format("{} is still settling", title);
  const Distortion& measured = *projection.distortion;
  const std::string variance =
      measured.variance_kept ? whole_percent(*measured.variance_kept) + " of the variance and "
                             : "";
  return fmt::format(
      "{} keeps {}{} of each row's ten nearest neighbours{}", title, variance,
      whole_percent(measured.neighbours_kept),
      projection.kind == ProjectionKind::kTsneOfData ? ". Queries lie by their nearest rows" : "");
}

}  // namespace joinscope
