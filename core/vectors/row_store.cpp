#include "core/vectors/row_store.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/support/error.hpp"
#include "core/support/memory_limit.hpp"
#include "core/vectors/disk_rows.hpp"

namespace joinscope {
namespace {

/// Large enough that freeing one gives its memory back to the system at once.
constexpr std::size_t kLargestBlockBytes = std::size_t{40} << 20U;
constexpr std::size_t kBytesMovedAtOnce = std::size_t{1} << 18U;

Buffer<std::byte> concatenate(std::vector<Buffer<std::byte>>& blocks, std::size_t total) {
  if (blocks.size() == 1) return std::move(blocks.front());
  // Its pages are only claimed as they are written, while the blocks give theirs back.
  Buffer<std::byte> whole(total);
  std::byte* out = whole.data();
  for (Buffer<std::byte>& block : blocks) {
    out = std::copy(block.begin(), block.end(), out);
    block = Buffer<std::byte>();
  }
  return whole;
}

void permute_rows(Buffer<std::byte>& rows, std::size_t width, std::span<const RowId> order) {
  std::vector<bool> placed(order.size());
  for (std::size_t start = 0; start < order.size(); ++start) {
    for (std::size_t row = start; !placed[row]; row = order[row]) {
      placed[row] = true;
      if (order[row] == start) break;
      std::byte* here = rows.data() + row * width;
      std::swap_ranges(here, here + width, rows.data() + order[row] * width);
    }
  }
}

}  // namespace

void RowStore::write_blocks() {
  for (const Buffer<std::byte>& block : blocks_) file_->append(block);
  blocks_.clear();
}

void RowStore::start_block(std::size_t bytes) {
  const std::size_t held = rows_ * form_.bytes();
  const std::size_t capacity = std::max(
      bytes, blocks_.empty() ? expected_rows_ * form_.bytes()
                             : std::min(4 * blocks_.back().capacity(), kLargestBlockBytes));
  if (!file_ && calls_for_disk(held + capacity, held))
    file_ = std::make_shared<DiskRows>(form_, expected_rows_);
  if (file_) {
    write_blocks();
  } else {
    require_memory(static_cast<double>(capacity), purpose_);
  }
  blocks_.emplace_back().reserve(file_ ? std::max(bytes, kBytesMovedAtOnce) : capacity);
}

std::span<std::byte> RowStore::grow(std::size_t count) {
  if (rows_ + count > kMaxRows) throw Error("it has more rows than the limit of 2,147,483,647");
  const std::size_t bytes = count * form_.bytes();
  if (blocks_.empty() || blocks_.back().capacity() - blocks_.back().size() < bytes)
    start_block(bytes);
  rows_ += count;
  Buffer<std::byte>& block = blocks_.back();
  block.resize(block.size() + bytes);
  return std::span(block).last(bytes);
}

void RowStore::append(const Matrix& matrix) {
  const std::size_t step = 1 + kBytesMovedAtOnce / form_.bytes();
  Buffer<std::byte> room;
  for (std::size_t first = 0; first < matrix.rows(); first += step) {
    const std::size_t count = std::min(step, matrix.rows() - first);
    std::ranges::copy(matrix.stored(first, count, room), grow(count).begin());
  }
}

void RowStore::widen(ElementType type) {
  RowStore wide({type, form_.dimension}, expected_rows_, purpose_);
  const auto add = [&](const Matrix& narrow) {
    const auto add_row = [&](RowId /*row*/, std::span<const float> values) {
      return wide.form_.encode(values, wide.grow(1).data());
    };
    if (!all_rows(narrow, add_row)) throw std::logic_error("this type does not hold the rows");
  };
  if (file_) add(finish());
  for (Buffer<std::byte>& block : blocks_) add({form_, std::move(block)});
  *this = std::move(wide);
}

Matrix RowStore::finish(std::span<const RowId> order) {
  if (file_) {
    write_blocks();
    const Matrix rows = DiskRows::finish(file_);
    return order.empty() ? rows : RowCopy(rows, order, {}).rows();
  }
  Buffer<std::byte> rows = concatenate(blocks_, rows_ * form_.bytes());
  permute_rows(rows, form_.bytes(), order);
  return {form_, std::move(rows)};
}

}  // namespace joinscope
