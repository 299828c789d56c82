#include "core/join/partition/cells.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"
#include "core/vectors/disk_rows.hpp"

namespace joinscope {
namespace {

constexpr int kTrainingRounds = 4;

const std::byte* as_float_row(const VectorSet& set, RowId row) {
  if (set.element_type() == ElementType::kFloat32 && set.on_disk() == nullptr) return set.row(row);
  thread_local std::vector<float> values;
  values.resize(set.dimension());
  set.copy_row(row, values);
  return reinterpret_cast<const std::byte*>(values.data());
}

/// A row that is too long for floats has no gaps, and probes all cells.
float reach_of(float gap, std::size_t nearer) {
  return std::isfinite(gap) ? gap * static_cast<float>(nearer * nearer) : 0;
}

/// The least of each lane bounds the nearest few from above, which spares sorting the rest. This
/// runs for every row, so it counts where it could branch.
template <std::size_t kLanes>
void nearest_by_lanes(std::span<const float> squares, std::span<CellId> cells) {
  std::array<float, kLanes> least{};
  least.fill(HUGE_VALF);
  const float* values = squares.data();
  const std::size_t whole = squares.size() / kLanes * kLanes;
  for (std::size_t first = 0; first < whole; first += kLanes) {
#pragma omp simd
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      least[lane] = values[first + lane] < least[lane] ? values[first + lane] : least[lane];
  }
  float limit = HUGE_VALF;
  if (cells.size() == 1) {
    limit = std::ranges::min(least);
  } else if (cells.size() <= kLanes) {
    std::array<int, kLanes> within{};
    for (const float other : least) {
#pragma omp simd
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        within[lane] += other <= least[lane] ? 1 : 0;
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      limit = std::min(limit, within[lane] >= std::ssize(cells) ? least[lane] : HUGE_VALF);
  }
  std::uint64_t lanes = 0;
  for (std::size_t lane = 0; lane < kLanes; ++lane)
    lanes |= std::uint64_t{least[lane] <= limit} << lane;

  thread_local Buffer<Neighbour> buffer;
  buffer.resize(squares.size() + 1);
  Neighbour* near = buffer.data();
  std::size_t count = 0;
  const auto offer = [&](std::size_t cell) {
    near[count] = {values[cell] < HUGE_VALF ? values[cell] : HUGE_VALF, static_cast<CellId>(cell)};
    count += values[cell] > limit ? 0 : 1;
  };
  for (; lanes != 0; lanes &= lanes - 1) {
    for (std::size_t cell = std::countr_zero(lanes); cell < whole; cell += kLanes) offer(cell);
  }
  for (std::size_t cell = whole; cell < squares.size(); ++cell) offer(cell);
  std::sort(near, near + count);
  for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = near[i].node;
}

/// An excess over the `least` square past which no cell is within reach, and not much more than the
/// least such. `inside` is a smaller one. Counting is far cheaper than sorting.
float excess_beyond_reach(std::span<const float> squares, float least, float inside, float reach) {
  const float* values = squares.data();
  const std::size_t size = squares.size();
  float most = least;
#pragma omp simd reduction(max : most)
  for (std::size_t i = 0; i < size; ++i) most = values[i] > most ? values[i] : most;
  float beyond = most - least;
  for (int round = 0; round < 7; ++round) {
    const float middle = inside + (beyond - inside) / 2;
    std::uint32_t nearer = 0;
#pragma omp simd reduction(+ : nearer)
    for (std::size_t i = 0; i < size; ++i) nearer += values[i] - least <= middle ? 1 : 0;
    (reach_of(middle, nearer) > reach ? beyond : inside) = middle;
  }
  return beyond;
}

/// The cells up to that excess, nearest first. They are dealt into buckets by it, which leaves the
/// sorting little to do.
void append_in_order(std::span<const float> squares, float least, float excess,
                     std::vector<CellId>& cells) {
  thread_local std::vector<Neighbour> near;
  thread_local std::vector<std::uint32_t> starts;
  near.resize(squares.size());
  std::size_t count = 0;
  for (CellId cell = 0; cell < squares.size(); ++cell) {
    near[count] = {squares[cell], cell};
    count += squares[cell] - least > excess ? 0 : 1;
  }
  const auto last = static_cast<float>(4 * count);
  const float scale = last / excess;
  const auto bucket = [&](const Neighbour& each) {
    // In this order, min() also takes the place of what is no number.
    return static_cast<std::size_t>(std::min(last, (each.squared - least) * scale));
  };
  starts.assign(4 * count + 2, 0);
  for (const Neighbour& each : std::span(near).first(count)) ++starts[bucket(each) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const std::size_t first = cells.size();
  cells.resize(first + count);
  for (const Neighbour& each : std::span(near).first(count))
    cells[first + starts[bucket(each)]++] = each.node;
  for (std::size_t i = first + 1; i < cells.size(); ++i) {
    for (std::size_t j = i; j > first && squares[cells[j]] < squares[cells[j - 1]]; --j)
      std::swap(cells[j], cells[j - 1]);
  }
}

}  // namespace

float Centres::View::reach_to(CellId cell) const {
  const float own = squares[cell];
  std::size_t nearer = std::ranges::count(squares.first(cell), own);
  float least = own;
  const std::size_t count = squares.size();
#pragma omp simd reduction(+ : nearer) reduction(min : least)
  for (std::size_t other = 0; other < count; ++other) {
    nearer += squares[other] < own ? 1 : 0;
    least = squares[other] < least ? squares[other] : least;
  }
  return reach_of(own - least, nearer);
}

void Centres::View::within(float reach, std::vector<CellId>& cells) const {
  const std::size_t first = cells.size();
  const auto cut_at_reach = [&] {
    const std::span<const CellId> near = std::span(cells).subspan(first);
    for (std::size_t rank = 1; rank < near.size(); ++rank) {
      if (reach_of(squares[near[rank]] - squares[near[0]], rank) <= reach) continue;
      cells.resize(first + rank);
      return true;
    }
    return near.size() == squares.size();
  };
  cells.resize(first + std::min<std::size_t>(6, squares.size()));
  nearest(std::span(cells).subspan(first));
  if (cut_at_reach()) return;

  const float least = squares[cells[first]];
  const float excess = excess_beyond_reach(squares, least, squares[cells.back()] - least, reach);
  cells.resize(first);
  append_in_order(squares, least, excess, cells);
  cut_at_reach();
}

void Centres::View::nearest(std::span<CellId> cells) const {
  if (cells.size() <= 16) return nearest_by_lanes<32>(squares, cells);
  nearest_by_lanes<64>(squares, cells);
}

Centres::Centres(const SavedSearch& saved)
    : centres_(
          Space({saved.centres}).under(saved.largest_product ? Metric::kProduct : Metric::kL2)) {}

Centres::Centres(VectorSet centres, PreFilterPtr pre_filter)
    : centres_({share(centres)}), pre_filter_(std::move(pre_filter)) {
  set_centres(std::move(centres));
}

Centres::Centres(const VectorSet& set, const EncodedRows& data, PreFilterPtr pre_filter,
                 std::size_t count, std::uint64_t seed, const Progress& progress)
    : centres_({share(VectorSet(set.dimension(), Buffer<float>()))}),
      pre_filter_(std::move(pre_filter)) {
  const std::size_t dimension = set.dimension();
  std::vector<RowId> sample = Random(seed, 7).sample(data.rows.size(), count * kTrainedRowsPerCell);
  for (RowId& place : sample) place = data.rows[place];
  set_centres(set.gather(std::span(sample).first(std::min(count, sample.size()))).as_floats());
  std::ranges::sort(sample);
  // Rows on disk are read once, where they fit.
  const bool reads = set.on_disk() != nullptr && RowCopy::is_small(set, sample.size());
  const VectorSet held = reads ? set.gather(sample) : VectorSet(Matrix(set));
  if (reads) sample = first_places(sample.size());
  const EncodedRows trained = pre_filter_->encode(held, sample, true, progress);
  std::vector<float> values(dimension);
  for (int round = 0; round < kTrainingRounds; ++round) {
    const std::vector<CellId> homes =
        nearest_cells(trained, first_places(sample.size()), progress.silent());
    std::vector<double> sums(size() * dimension);
    std::vector<double> members(size());
    for (std::size_t i = 0; i < sample.size(); ++i) {
      held.copy_row(sample[i], values);
      double* sum = &sums[homes[i] * dimension];
#pragma omp simd
      for (std::size_t axis = 0; axis < dimension; ++axis) sum[axis] += values[axis];
      ++members[homes[i]];
    }
    // A centre without members goes, as do all but one of those in a pile of copies.
    Buffer<float> means;
    for (std::size_t at = 0; at < sums.size(); ++at) {
      if (members[at / dimension] > 0)
        means.push_back(static_cast<float>(sums[at] / members[at / dimension]));
    }
    set_centres(VectorSet(dimension, std::move(means)));
  }
}

void Centres::set_centres(VectorSet centres) {
  pre_filter_->pack_centres(centres, packed_);
  centres_ = Space({share(std::move(centres))});
}

void Centres::look_from(const EncodedRows& rows, std::span<const std::uint32_t> places,
                        const std::function<void(std::size_t, const View&)>& take) const {
  const std::size_t stride = packed_.panels() * kPanelRows;
  Buffer<float> squares(kTileQueries * stride);
  PackedRows block;
  pre_filter_->pack_queries(rows, places, block);
  for (std::size_t i = 0; i < places.size(); ++i) pre_filter_->aim(block, i, 0);
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (i % kTileQueries == 0)
      pre_filter_->estimate(block, i / kTileQueries, packed_, squares.data());
    take(i, {{&squares[i % kTileQueries * stride], size()}});
  }
}

std::vector<CellId> Centres::nearest_cells(const EncodedRows& rows,
                                           std::span<const std::uint32_t> places,
                                           const Progress& progress, std::size_t count) const {
  std::vector<CellId> nearest(places.size() * count);
  const auto place_run = [&](std::size_t begin, std::size_t end, int) {
    look_from(rows, places.subspan(begin, end - begin), [&](std::size_t i, const View& view) {
      view.nearest({&nearest[(begin + i) * count], count});
    });
  };
  parallel_for(places.size(), 256, place_run, progress, "Finding the nearest cells");
  return nearest;
}

Adjacency Centres::cells_within(const EncodedRows& rows, std::span<const std::uint32_t> places,
                                float reach, const Progress& progress) const {
  constexpr std::size_t kRun = 256;
  Buffer<std::uint64_t> offsets(places.size() + 1, 0);
  std::vector<std::vector<CellId>> runs(1 + places.size() / kRun);
  const auto look_run = [&](std::size_t begin, std::size_t end, int) {
    look_from(rows, places.subspan(begin, end - begin), [&](std::size_t i, const View& view) {
      std::vector<CellId>& cells = runs[(begin + i) / kRun];
      const std::size_t before = cells.size();
      view.within(reach, cells);
      offsets[begin + i + 1] = cells.size() - before;
    });
  };
  parallel_for(places.size(), kRun, look_run, progress, "Finding the nearest cells");
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  require_memory(8.0 * static_cast<double>(offsets.back()), "probing so many cells");
  Buffer<CellId> all;
  all.reserve(offsets.back());
  for (const std::vector<CellId>& cells : runs) all.insert(all.end(), cells.begin(), cells.end());
  return {std::move(offsets), std::move(all)};
}

std::vector<CellId> Centres::by_rank(const VectorSet& set, RowId row, std::size_t count) const {
  std::vector<CellId> cells = first_places(size());
  std::vector<float> squares(size());
  centres_.squared(as_float_row(set, row), cells, squares.data());
  count = std::min(count, size());
  std::ranges::partial_sort(cells, cells.begin() + static_cast<std::ptrdiff_t>(count), {},
                            [&](CellId cell) { return std::pair(squares[cell], cell); });
  cells.resize(count);
  return cells;
}

std::vector<CellId> Centres::tour(const Progress& progress) const {
  std::vector<CellId> cells = first_places(size());
  std::vector<float> squares(size());
  for (std::size_t done = 1; done < cells.size(); ++done) {
    progress.check();
    const std::span<CellId> left = std::span(cells).subspan(done);
    centres_.squared(centres_.row(cells[done - 1]), left, squares.data());
    const std::span<const float> measured = std::span(squares).first(left.size());
    std::swap(left.front(), left[std::ranges::min_element(measured) - measured.begin()]);
  }
  return cells;
}

float Centres::distance(const VectorSet& set, RowId row, CellId cell) const {
  return std::sqrt(centres_.squared(as_float_row(set, row), cell));
}

}  // namespace joinscope
