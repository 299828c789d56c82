#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "core/vectors/matrix.hpp"

namespace joinscope {

/// Rows that are being collected. It never holds them twice, and moves them to disk where a
/// MemoryLimit calls for that.
class RowStore {
 public:
  /// `expected_rows` is 0 where unknown. `purpose` is a literal, for the Error if memory is short.
  RowStore(const RowForm& form, std::size_t expected_rows, std::string_view purpose)
      : form_(form), expected_rows_(expected_rows), purpose_(purpose) {}

  [[nodiscard]] const RowForm& form() const { return form_; }
  [[nodiscard]] std::size_t rows() const { return rows_; }

  /// Room for so many more rows, to be filled before the next call.
  std::span<std::byte> grow(std::size_t count);
  /// It has the same form.
  void append(const Matrix& matrix);
  /// To a type that holds all the rows so far.
  void widen(ElementType type);
  /// With `order`, row i is the one that came as number order[i].
  Matrix finish(std::span<const RowId> order = {});

 private:
  void start_block(std::size_t bytes);
  void write_blocks();

  RowForm form_;
  std::size_t expected_rows_;
  std::string_view purpose_;
  std::size_t rows_ = 0;
  /// Where there is a file, the rows that are yet to be written to it.
  std::vector<Buffer<std::byte>> blocks_;
  std::shared_ptr<DiskRows> file_;
};

}  // namespace joinscope
