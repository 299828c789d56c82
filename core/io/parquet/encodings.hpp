#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// How a page writes its values. Each function takes what it reads off the front of `bytes`, and
/// throws Error where they end too soon.
namespace joinscope {

[[noreturn]] void refuse_page();

inline std::string_view take_bytes(std::string_view& bytes, std::size_t count) {
  if (count > bytes.size()) refuse_page();
  const std::string_view taken(bytes.data(), count);
  bytes.remove_prefix(count);
  return taken;
}

/// A length of four bytes, and then so many bytes.
std::string_view take_counted(std::string_view& bytes);

/// Small numbers in runs, each either repeated or packed into bits: levels, and places in a
/// dictionary.
class RunDecoder {
 public:
  /// Zeros without end, for levels that a column does not have.
  RunDecoder() = default;
  RunDecoder(std::string_view bytes, unsigned bits);
  /// Single bits with no runs around them.
  static RunDecoder of_bits(std::string_view bytes);

  std::uint32_t peek() {
    if (repeats_ == 0) load();
    return value_;
  }
  /// How often, at least, the value that peek() gave comes in a row.
  [[nodiscard]] std::uint64_t repeats() const { return repeats_; }
  void skip(std::uint64_t count) { repeats_ -= count; }
  std::uint32_t next() {
    const std::uint32_t value = peek();
    skip(1);
    return value;
  }

 private:
  void load();

  std::string_view bytes_;
  unsigned bits_ = 0;
  std::uint32_t value_ = 0;
  std::uint64_t repeats_ = UINT64_MAX;
  std::string_view packed_;
  std::uint64_t packed_count_ = 0;
  std::uint64_t packed_used_ = 0;
};

/// Rewrites values in any other encoding without a dictionary as plain ones. `width` is 0 for
/// texts, and no more than `most` values may come.
std::string as_plain_values(std::int64_t encoding, std::string_view bytes, std::size_t width,
                            std::size_t most);

}  // namespace joinscope
