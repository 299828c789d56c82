#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace joinscope {

class ScratchFile;

/// Texts that lie end to end. Where a MemoryLimit calls for it, the earlier ones move to a scratch
/// file, and are read through its mapping.
class TextCells {
 public:
  [[nodiscard]] std::size_t size() const { return on_disk_ + ends_.size(); }
  /// Valid until the next add().
  [[nodiscard]] std::string_view operator[](std::size_t row) const;
  [[nodiscard]] std::size_t held_bytes() const { return letters_.size() + 8 * ends_.size(); }

  void add(std::string_view text);

 private:
  /// Some texts on disk, from the row `first` on.
  struct Sheet {
    std::size_t first;
    const std::uint64_t* ends;
    const char* letters;
  };

  void move_to_disk();

  std::string letters_;
  std::vector<std::uint64_t> ends_;
  std::size_t on_disk_ = 0;
  std::vector<Sheet> sheets_;
  std::shared_ptr<ScratchFile> file_;
};

}  // namespace joinscope
