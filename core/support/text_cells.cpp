#include "core/support/text_cells.hpp"

#include <algorithm>

#include "core/support/memory_limit.hpp"

namespace joinscope {

std::string_view TextCells::operator[](std::size_t row) const {
  const Sheet sheet = row >= on_disk_
                          ? Sheet{on_disk_, ends_.data(), letters_.data()}
                          : *(std::ranges::upper_bound(sheets_, row, {}, &Sheet::first) - 1);
  const std::size_t index = row - sheet.first;
  const std::uint64_t start = index == 0 ? 0 : sheet.ends[index - 1];
  return {sheet.letters + start, sheet.ends[index] - start};
}

void TextCells::add(std::string_view text) {
  constexpr unsigned kAskedEveryMebibyte = 20;
  const std::size_t before = held_bytes();
  ends_.push_back(letters_.append(text).size());
  const MemoryLimit* limit = MemoryLimit::current();
  if (before >> kAskedEveryMebibyte == held_bytes() >> kAskedEveryMebibyte || limit == nullptr)
    return;
  // Under a given limit a column gets a small share, as a table has many. Without one it stays for
  // as long as it has room to grow.
  if (limit->calls_for_disk((limit->was_given() ? 32 : 2) * held_bytes(), 0)) move_to_disk();
}

void TextCells::move_to_disk() {
  if (!file_) file_ = std::make_shared<ScratchFile>(held_bytes());
  const std::span<const std::byte> ends = std::as_bytes(std::span(ends_));
  const std::size_t offset = file_->claim(held_bytes());
  file_->write(offset, ends);
  file_->write(offset + ends.size(), std::as_bytes(std::span(letters_)));
  const std::byte* mapped = file_->map(offset, held_bytes()).data();
  sheets_.push_back({on_disk_, reinterpret_cast<const std::uint64_t*>(mapped),
                     reinterpret_cast<const char*>(mapped + ends.size())});
  on_disk_ += ends_.size();
  std::string().swap(letters_);
  ends_ = std::vector<std::uint64_t>();
}

}  // namespace joinscope
