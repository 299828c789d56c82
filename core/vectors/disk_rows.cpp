#include "core/vectors/disk_rows.hpp"

#include <utility>

#include "core/support/memory.hpp"

namespace joinscope {
namespace {

std::vector<RowId> places_in(std::span<const RowId> order, std::size_t rows) {
  std::vector<RowId> places(rows, kNoRow);
  for (RowId place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

/// Reads the matrix once, in as large pieces as the memory allows. The rows of a piece that will be
/// neighbours are written together.
Matrix copied_to_disk(const Matrix& matrix, std::span<const RowId> places, std::size_t count,
                      const Progress& progress) {
  constexpr std::size_t kLargestPiece = std::size_t{256} << 20U;
  constexpr std::size_t kLongestWrite = std::size_t{1} << 18U;
  const std::size_t width = matrix.dimension();
  const auto copy = std::make_shared<DiskRows>(width, count);
  const std::size_t step = 1 + std::min(available_memory() / 2, kLargestPiece) / (4 * width + 8);
  std::vector<float> room;
  std::vector<float> run;
  std::vector<std::pair<RowId, RowId>> moves;
  for (std::size_t first = 0; first < matrix.rows(); first += step) {
    progress.report("Sorting rows on disk",
                    static_cast<double>(first) / static_cast<double>(matrix.rows()));
    const std::size_t rows = std::min(step, matrix.rows() - first);
    moves.clear();
    for (RowId row = 0; row < rows; ++row) {
      if (places[first + row] != kNoRow) moves.emplace_back(places[first + row], row);
    }
    if (moves.empty()) continue;
    std::ranges::sort(moves);
    const std::span<const float> piece = matrix.block(first, rows, room);
    for (std::size_t i = 0; i < moves.size(); ++i) {
      const auto [place, row] = moves[i];
      const std::span<const float> values = piece.subspan(row * width, width);
      run.insert(run.end(), values.begin(), values.end());
      if (i + 1 < moves.size() && moves[i + 1].first == place + 1 && run.size() < kLongestWrite)
        continue;
      copy->write(place + 1 - run.size() / width, run);
      run.clear();
    }
  }
  return DiskRows::finish(copy);
}

}  // namespace

DiskRows::DiskRows(std::size_t dimension, std::size_t expected_rows)
    : dimension_(dimension),
      file_(std::max<std::size_t>(expected_rows, 1) * dimension * sizeof(float)) {}

void DiskRows::write(std::size_t first, std::span<const float> values) {
  file_.write(first * dimension_ * sizeof(float), std::as_bytes(values));
  rows_ = std::max(rows_, first + values.size() / dimension_);
}

Matrix DiskRows::finish(const std::shared_ptr<DiskRows>& rows) {
  rows->mapped_ = rows->file_.map(rows->rows_ * rows->dimension_ * sizeof(float));
  return Matrix(rows);
}

void DiskRows::read(std::size_t first, std::span<float> values) const {
  file_.read(first * dimension_ * sizeof(float), std::as_writable_bytes(values));
}

RowCopy::RowCopy(const Matrix& matrix, std::span<const RowId> order, const Progress& progress)
    : places_(places_in(order, matrix.rows())),
      rows_(is_small(matrix, order.size())
                ? matrix.gather(order)
                : copied_to_disk(matrix, places_, order.size(), progress)) {}

bool RowCopy::is_small(const Matrix& matrix, std::size_t rows) {
  return rows * matrix.row_bytes() <= available_memory() / 8;
}

Matrix RowCopy::gather(std::span<const RowId> chosen) const {
  std::vector<RowId> places(chosen.size());
  std::ranges::transform(chosen, places.begin(), [&](RowId row) { return places_[row]; });
  return rows_.gather(places);
}

}  // namespace joinscope
