// Rows that do not fit in memory, and the ways to read many of them.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "core/support/progress.hpp"
#include "core/support/scratch_file.hpp"
#include "core/vectors/matrix.hpp"

namespace joinscope {

/// Rows in a scratch file. They are written first, and then become a Matrix.
class DiskRows {
 public:
  /// Throws Error if `expected_rows` would not fit on the disk.
  DiskRows(const RowForm& form, std::size_t expected_rows);

  [[nodiscard]] const RowForm& form() const { return form_; }
  /// Whole rows, from this one on. Each row is written once.
  void write(std::size_t first, std::span<const std::byte> rows);
  void append(std::span<const std::byte> rows) { write(rows_, rows); }
  /// Ends the writing.
  static Matrix finish(const std::shared_ptr<DiskRows>& rows);

  void read(std::size_t first, std::span<std::byte> rows) const;
  [[nodiscard]] std::span<const std::byte> mapped() const { return mapped_; }
  /// Whether the system's cache can hold them all, so that they may be read in any order.
  [[nodiscard]] bool stay_cached() const { return stay_cached_; }
  /// A hash of the rows, which is known without reading them.
  [[nodiscard]] std::uint64_t fingerprint() const { return fingerprint_; }

 private:
  RowForm form_;
  std::size_t rows_ = 0;
  std::uint64_t fingerprint_ = 0;
  bool stay_cached_ = false;
  ScratchFile file_;
  std::span<const std::byte> mapped_;
};

/// A copy of some rows, in the order in which they will be wanted. It lies on disk unless it is
/// small.
class RowCopy {
 public:
  /// `order` names no row twice.
  RowCopy(const Matrix& matrix, std::span<const RowId> order, const Progress& progress);

  /// Whether a copy of so many rows would lie in memory.
  static bool is_small(const Matrix& matrix, std::size_t rows);

  [[nodiscard]] const Matrix& rows() const { return rows_; }
  /// Where a row of the first matrix stands here.
  [[nodiscard]] RowId place_of(RowId row) const { return places_[row]; }
  /// Matrix::gather(), by the numbers that the rows had there.
  [[nodiscard]] Matrix gather(std::span<const RowId> chosen) const;

 private:
  std::vector<RowId> places_;
  Matrix rows_;
};

/// Why no graph can be built or walked on these rows, if that is so.
std::optional<std::string> why_no_graph(const Matrix& rows);

/// Calls `take` with each row's number and its floats, in order, for as long as it returns true.
/// Returns whether it always did.
template <class Take>
bool all_rows(const Matrix& matrix, const Take& take) {
  const std::size_t width = matrix.dimension();
  const std::size_t step = 1 + (std::size_t{1} << 16U) / width;
  std::vector<float> room;
  for (std::size_t first = 0; first < matrix.rows(); first += step) {
    const std::size_t count = std::min(step, matrix.rows() - first);
    const std::span<const float> block = matrix.block(first, count, room);
    for (std::size_t i = 0; i < count; ++i) {
      if (!take(static_cast<RowId>(first + i), block.subspan(i * width, width))) return false;
    }
  }
  return true;
}

}  // namespace joinscope
