#include "tests/support/recall_shapes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/api/rows.hpp"
#include "core/api/samples.hpp"
#include "core/api/thresholds.hpp"
#include "core/join/exact/exact.hpp"
#include "core/support/random.hpp"

namespace joinscope::test {
namespace {

using Point = std::vector<float>;
using Points = std::vector<Point>;

Points operator+(Points some, const Points& more) {
  some.insert(some.end(), more.begin(), more.end());
  return some;
}

Points first_of(const Points& points, std::size_t count) {
  return {points.data(), points.data() + count};
}

/// Makes the points of one case.
class Maker {
 public:
  Maker(std::size_t dimension, std::uint64_t seed) : dimension_(dimension), random_(seed, 77) {}

  /// At exactly this distance, in a random direction.
  Point near(Point point, double distance) {
    Point way(dimension_);
    double squared = 0;
    for (float& value : way) {
      value = static_cast<float>(random_.uniform() + random_.uniform() - 1);
      squared += value * value;
    }
    for (std::size_t axis = 0; axis < dimension_; ++axis)
      point[axis] += static_cast<float>(way[axis] * distance / std::sqrt(squared));
    return point;
  }
  Points near_each(Points points, double distance) {
    for (Point& point : points) point = near(point, distance);
    return points;
  }
  Points around(const Point& centre, std::size_t count, double distance) {
    return near_each(Points(count, centre), distance);
  }
  Points sphere(std::size_t count, double radius = 1) {
    return around(Point(dimension_), count, radius);
  }

  /// With `skewed`, the first centres get most of the points, as the topics of texts do.
  Points about(const Points& centres, std::size_t count, double distance, bool skewed = false) {
    Points points(count);
    const auto size = static_cast<double>(centres.size());
    for (Point& point : points) {
      const double lot = random_.uniform();
      point = near(centres[static_cast<std::size_t>(skewed ? std::pow(size, lot) - 1 : size * lot)],
                   distance);
    }
    return points;
  }
  Points topics(std::size_t count) { return about(sphere(100, 0.6), count, 0.8, true); }

  VectorSetPtr shuffled(const Points& points) {
    Buffer<float> values;
    for (const std::uint32_t place : random_.sample(points.size(), points.size()))
      values.insert(values.end(), points[place].begin(), points[place].end());
    return share(VectorSet(dimension_, std::move(values)));
  }
  RecallCase self_join(const Points& points, const Question& question) {
    return {make_workload(nullptr, shuffled(points)), question};
  }
  RecallCase join(const Points& queries, const Points& data, const Question& question) {
    const VectorSetPtr asking = shuffled(queries);
    return {make_workload(asking, shuffled(data)), question};
  }

  Random& random() { return random_; }

 private:
  std::size_t dimension_;
  Random random_;
};

RecallCase swapped(RecallCase given) {
  std::swap(given.workload.queries, given.workload.data);
  return given;
}

/// Most queries are near copies of a row, and a few fit a template that many rows share.
RecallCase with_template(Maker& make, std::size_t rows, std::size_t asking, std::size_t sharing) {
  const Points base = make.topics(rows);
  const Point centre = make.topics(1).front();
  return make.join(
      make.near_each(first_of(base, rows * 3 / 4), 0.02) + make.around(centre, asking, 0.3),
      base + make.around(centre, sharing, 0.3), 0.45);
}

/// Most queries are near copies of a row, and five are each the mean of a topic.
RecallCase with_generic_queries(Maker& make, std::size_t rows) {
  const Points centres = make.sphere(12);
  const Points base = make.about(centres, rows, 0.7);
  return make.join(make.near_each(first_of(base, rows * 3 / 4), 0.02) + first_of(centres, 5), base,
                   0.72);
}

/// Near copies, and groups of these sizes in the middle of the cloud, where many cells meet.
RecallCase with_groups(Maker& make, std::size_t rows, const std::vector<std::size_t>& sizes) {
  const Points base = make.sphere(rows / 2);
  Points all = base + make.near_each(base, 0.001);
  for (const std::size_t size : sizes)
    all =
        std::move(all) + make.around(make.sphere(1, sizes.size() > 1 ? 0.6 : 0).front(), size, 0.3);
  return make.self_join(all, 0.5);
}

RecallCase rare_pairs(Maker& make, std::size_t rows) {
  const Points base = make.sphere(rows);
  return make.self_join(base + make.near_each(first_of(base, rows / 50), 0.49), 0.5);
}

/// Few queries have a match, and half of those are matches of three data rows.
RecallCase rare_pairs_with_hubs(Maker& make, std::size_t rows) {
  const Points base = make.topics(rows);
  const Points hubs = make.sphere(3, 0.3);
  return make.join(make.topics(rows) + make.near_each(first_of(base, rows / 100), 0.1) +
                       make.about(hubs, rows / 100, 0.48),
                   base + hubs, 0.5);
}

/// Like the frames of films: walks of small steps, a few of which hardly move.
RecallCase chains(Maker& make, std::size_t rows) {
  Points frames;
  for (int film = 0; frames.size() < rows; ++film) {
    const bool still = film % 100 == 0;
    frames.push_back(make.topics(1).front());
    for (int step = 0; step < (still ? 120 : 15); ++step)
      frames.push_back(make.near(frames.back(), still ? 0.05 : 0.28));
  }
  return make.self_join(frames, 0.42);
}

/// The few short rows are near to each other and to many.
RecallCase uneven_lengths(Maker& make, std::size_t rows) {
  Points points(rows);
  for (Point& point : points)
    point = make.sphere(1, std::exp(0.35 * make.random().normal())).front();
  return make.self_join(points, 0.58);
}

/// Two piles of copies lie just within the threshold of each other, so all their pairs are found or
/// none.
RecallCase facing_piles(Maker& make, std::size_t rows) {
  const Points base = make.topics(rows);
  const Point pile = make.topics(1).front();
  return make.join(make.near_each(first_of(base, rows / 2), 0.05) + Points(40, pile),
                   base + Points(40, make.near(pile, 0.44)), 0.45);
}

/// A third of the rows ask, as a new batch does.
RecallCase new_batch(Maker& make, std::size_t rows) {
  RecallCase batch = with_groups(make, rows, {120});
  RowMask asking(batch.workload.data->rows());
  std::fill_n(asking.begin(), asking.size() / 3, true);
  batch.workload.query_filter = std::make_shared<const RowMask>(std::move(asking));
  return batch;
}

RecallCase off_the_data(Maker& make, std::size_t rows, bool nearest) {
  const RawSets sets = generate(
      {.queries = rows / 4, .data = rows, .dimension = 80, .gap = 2, .seed = make.random().next()});
  const Workload workload = make_workload(sets.queries, sets.data);
  if (nearest) return {workload, Nearest{10}};
  return {workload, ThresholdAdvice(workload).threshold_for(3)};
}

Point mean_of(const VectorSet& set, std::span<const Match> rows) {
  Point mean(set.dimension());
  Point values(set.dimension());
  for (const Match& match : rows) {
    set.copy_row(match.row, values);
    for (std::size_t axis = 0; axis < mean.size(); ++axis)
      mean[axis] += values[axis] / static_cast<float>(rows.size());
  }
  return mean;
}

}  // namespace

std::vector<RecallShape> generated_shapes() {
  std::vector<RecallShape> shapes;
  const auto add = [&](const char* name, std::size_t dimension, auto shape) {
    shapes.push_back({name, [=](std::size_t rows, std::uint64_t seed) {
                        Maker make(dimension, seed);
                        return shape(make, rows);
                      }});
  };
  using Rows = std::size_t;
  add("template", 96,
      [](Maker& make, Rows rows) { return with_template(make, rows, 5, rows / 13); });
  add("large template", 96,
      [](Maker& make, Rows rows) { return with_template(make, rows, 10, rows / 3); });
  add("template of queries", 96,
      [](Maker& make, Rows rows) { return swapped(with_template(make, rows, 3, rows / 10)); });
  add("generic queries", 96, with_generic_queries);
  add("generic data rows", 96,
      [](Maker& make, Rows rows) { return swapped(with_generic_queries(make, rows)); });
  add("generic rows in one set", 48, [](Maker& make, Rows rows) {
    const Points centres = make.sphere(12);
    const Points base = make.about(centres, rows / 2, 0.7);
    return make.self_join(base + make.near_each(base, 0.02) + first_of(centres, 3), 0.71);
  });
  add("group between cells", 64,
      [](Maker& make, Rows rows) { return with_groups(make, rows, {100}); });
  add("many small groups", 64, [](Maker& make, Rows rows) {
    return with_groups(make, rows, std::vector<std::size_t>(20, 15));
  });
  add("groups of all sizes", 32, [](Maker& make, Rows rows) {
    return with_groups(make, rows, {200, 100, 66, 50, 40, 33, 28, 25, 22, 20, 10, 5});
  });
  add("pile of copies", 96, [](Maker& make, Rows rows) {
    const Points base = make.topics(rows);
    return make.self_join(
        base + Points(rows / 40, base.back()) + make.near_each(first_of(base, rows / 40), 0.44),
        0.45);
  });
  add("facing piles", 96, facing_piles);
  add("rare pairs", 64, rare_pairs);
  add("rare pairs with hubs", 96, rare_pairs_with_hubs);
  add("chains", 96, chains);
  add("uneven lengths", 24, uneven_lengths);
  add("a town on a map", 3, [](Maker& make, Rows rows) {
    return make.self_join(make.sphere(rows) + make.around(make.sphere(1).front(), 150, 0.015),
                          0.02);
  });
  add("new batch", 64, new_batch);
  add("queries off the data", 80,
      [](Maker& make, Rows rows) { return off_the_data(make, rows, false); });
  add("nearest, off the data", 80,
      [](Maker& make, Rows rows) { return off_the_data(make, rows, true); });
  add("nearest, with a pile", 48, [](Maker& make, Rows rows) {
    const Points base = make.about(make.sphere(200), rows, 0.6, true);
    return make.self_join(base + Points(rows / 20, base.back()), Nearest{10});
  });
  return shapes;
}

RecallCase generated_case(const std::string& name, std::size_t rows, std::uint64_t seed) {
  const std::vector<RecallShape> shapes = generated_shapes();
  return shapes.at(std::ranges::find(shapes, name, &RecallShape::name) - shapes.begin())
      .make(rows, seed);
}

std::vector<RecallShape> shapes_of(const std::string& name, const VectorSetPtr& set,
                                   Metric metric) {
  const auto some = [=](std::size_t rows, std::uint64_t seed) {
    // Fewer of long rows, so that all shapes take about as long.
    rows = set->row_bytes() > 512 ? rows / 2 : rows;
    return make_workload(nullptr, share(set->gather(Random(seed).sample(set->rows(), rows))),
                         metric);
  };
  const auto as_it_is = [=](std::size_t rows, std::uint64_t seed) {
    const Workload workload = some(rows, seed);
    return RecallCase{workload, ThresholdAdvice(workload).threshold_for(1)};
  };
  // Half of the rows ask for the others, and so do the means of five neighbourhoods.
  const auto with_means = [=](std::size_t rows, std::uint64_t seed) {
    const Workload workload = some(rows, seed);
    const VectorSet& sample = *workload.data;
    Points queries;
    Points data;
    for (RowId row = 0; row < sample.rows(); ++row) {
      (row % 2 == 0 ? queries : data).push_back(mean_of(sample, std::array{Match{row, 0}}));
      if (row < 5) queries.push_back(mean_of(sample, exact_nearest(workload, row, 300)));
    }
    Maker make(sample.dimension(), seed);
    const VectorSetPtr asking = make.shuffled(queries);
    const Workload sides = make_workload(asking, make.shuffled(data), metric);
    return RecallCase{sides, ThresholdAdvice(sides).threshold_for(0.5)};
  };
  const auto nearest = [=](std::size_t rows, std::uint64_t seed) {
    return RecallCase{some(rows / 2, seed), Nearest{10}};
  };
  return {
      {name, as_it_is}, {name + ", generic queries", with_means}, {name + ", nearest", nearest}};
}

}  // namespace joinscope::test
