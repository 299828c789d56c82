#include "core/join/partition/cells.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/parallel.hpp"
#include "core/support/random.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kTrainedRowsPerCell = 24;
constexpr int kTrainingRounds = 4;

const std::byte* as_float_row(const VectorSet& set, RowId row) {
  if (set.element_type() == ElementType::kFloat32) return set.row(row);
  thread_local std::vector<float> values;
  values.resize(set.dimension());
  set.copy_row(row, values);
  return reinterpret_cast<const std::byte*>(values.data());
}

float root_of_gap(float square) {
  return std::sqrt(std::max(square, 0.0F));
}

CellId place_of_least(std::span<const float> squares) {
  const float* values = squares.data();
const std::size_t count = squares.size();
float least = HUGE_VALF;
#pragma omp simd reduction(min : least)
  for (std::size_t cell = 0; cell < count; ++cell) least = values[cell] < least ? values[cell] : least;
  const auto place = std::ranges::find(squares, least);
  return place == squares.end() ? 0 : static_cast<CellId>(place - squares.begin());
}

}  // namespace

float Cells::View::detour(CellId cell) const {
  return root_of_gap(squares[cell]) - root_of_gap(squares[nearest]);
}

void Cells::View::add_within(float reach, std::vector<CellId>& cells) const {
  const float limit = (root_of_gap(squares[nearest]) + reach) * (1 + 1e-6F);
  cells.push_back(nearest);
  for (CellId cell = 0; cell < squares.size(); ++cell) {
    if (squares[cell] <= limit * limit && cell != nearest) cells.push_back(cell);
  }
}

Cells::Cells(const SavedSearch& saved)
    : centres_(Space({saved.centres}).under(saved.by_product ? Metric::kProduct : Metric::kL2)) {}

Cells::Cells(const VectorSet& set, const SievedRows& data, SievePtr sieve, std::size_t count,
             std::uint64_t seed, const Progress& progress)
    : centres_({share(VectorSet(set.dimension(), Buffer<float>()))}), sieve_(std::move(sieve)) {
  const std::size_t dimension = set.dimension();
  std::vector<RowId> sample = Random(seed, 7).sample(data.rows.size(), count * kTrainedRowsPerCell);
  for (RowId& place : sample) place = data.rows[place];
  set_centres(set.gather(std::span(sample).first(std::min(count, sample.size()))).as_floats());
  std::ranges::sort(sample);
  const SievedRows trained = sieve_->encode(set, sample, true, progress);
  std::vector<float> values(dimension);
  for (int round = 0; round < kTrainingRounds; ++round) {
    const std::vector<CellId> homes =
        nearest_cells(trained, first_places(sample.size()), progress.silent());
    std::vector<double> sums(size() * dimension);
    std::vector<double> members(size());
    for (std::size_t i = 0; i < sample.size(); ++i) {
      set.copy_row(sample[i], values);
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

void Cells::set_centres(VectorSet centres) {
  const std::vector<std::uint32_t> all = first_places(centres.rows());
  sieve_->pack_data(sieve_->encode(centres, all, false), all, packed_);
  centres_ = Space({share(std::move(centres))});
}

void Cells::look_from(const SievedRows& rows, std::span<const std::uint32_t> places,
                      const std::function<void(std::size_t, const View&)>& take) const {
  const std::size_t stride = packed_.panels() * kPanelRows;
  Buffer<float> squares(kTileQueries * stride);
  PackedRows block;
  sieve_->pack_queries(rows, places, block);
  for (std::size_t i = 0; i < places.size(); ++i) sieve_->aim(block, i, rows, places[i], 0);
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (i % kTileQueries == 0) sieve_->estimate(block, i / kTileQueries, packed_, squares.data());
    const std::span<const float> own(&squares[i % kTileQueries * stride], size());
    take(i, {own, place_of_least(own)});
  }
}

std::vector<CellId> Cells::nearest_cells(const SievedRows& rows,
                                         std::span<const std::uint32_t> places,
                                         const Progress& progress) const {
  std::vector<CellId> nearest(places.size());
  const auto place_run = [&](std::size_t begin, std::size_t end, int) {
    look_from(rows, places.subspan(begin, end - begin),
              [&](std::size_t i, const View& view) { nearest[begin + i] = view.nearest; });
  };
  parallel_for(places.size(), 256, place_run, progress, "Sorting rows into cells");
  return nearest;
}

std::vector<CellId> Cells::by_rank(const VectorSet& set, RowId row, std::size_t count) const {
  std::vector<CellId> cells = first_places(size());
  std::vector<float> squares(size());
  centres_.squared(as_float_row(set, row), cells, squares.data());
  count = std::min(count, size());
  std::ranges::partial_sort(cells, cells.begin() + static_cast<std::ptrdiff_t>(count), {},
                            [&](CellId cell) { return std::pair(squares[cell], cell); });
  cells.resize(count);
  return cells;
}

float Cells::distance(const VectorSet& set, RowId row, CellId cell) const {
  return std::sqrt(centres_.squared(as_float_row(set, row), cell));
}

}  // namespace joinscope
