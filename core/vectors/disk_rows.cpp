#include "core/vectors/disk_rows.hpp"

#include <xxhash.h>

#include <utility>

#include "core/support/memory.hpp"
#include "core/support/memory_limit.hpp"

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
  constexpr std::size_t kLongestWrite = std::size_t{1} << 20U;
  const std::size_t width = matrix.row_bytes();
  const auto copy = std::make_shared<DiskRows>(matrix.form(), count);
  const std::size_t step = 1 + std::min(available_memory() / 2, kLargestPiece) / (width + 8);
  Buffer<std::byte> room;
  std::vector<std::byte> run;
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
    const std::span<const std::byte> piece = matrix.stored(first, rows, room);
    for (std::size_t i = 0; i < moves.size(); ++i) {
      const auto [place, row] = moves[i];
      const std::span<const std::byte> values = piece.subspan(row * width, width);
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

DiskRows::DiskRows(const RowForm& form, std::size_t expected_rows)
    : form_(form), file_(std::max<std::size_t>(expected_rows, 1) * form.bytes()) {}

void DiskRows::write(std::size_t first, std::span<const std::byte> rows) {
  const std::size_t width = form_.bytes();
  file_.write(first * width, rows);
  for (std::size_t at = 0; at < rows.size(); at += width)
    fingerprint_ += XXH3_64bits(&rows[at], width) * (2 * first++ + 1);
  rows_ = std::max(rows_, first);
}

Matrix DiskRows::finish(const std::shared_ptr<DiskRows>& rows) {
  rows->mapped_ = rows->file_.map(0, rows->rows_ * rows->form_.bytes());
  const MemoryLimit* limit = MemoryLimit::current();
  rows->stay_cached_ =
      (limit == nullptr || !limit->was_given()) && rows->mapped_.size() < available_memory();
  return Matrix(rows);
}

void DiskRows::read(std::size_t first, std::span<std::byte> rows) const {
  file_.read(first * form_.bytes(), rows);
}

std::optional<std::string> why_no_graph(const Matrix& rows) {
  if (rows.on_disk() == nullptr || rows.on_disk()->stay_cached()) return std::nullopt;
  return "a graph needs its rows in memory, and these do not fit: give it more memory, or take "
         "auto, exact or partition, which join them from disk";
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
