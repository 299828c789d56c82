#pragma once

#include <QImage>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

struct GifFileType;

namespace joinscope {

/// Encodes a looping animation in memory, a frame at a time. Failures throw Error.
class GifWriter {
 public:
  /// The size and the palette come from `samples`, which should show every colour that will occur.
  explicit GifWriter(const std::vector<QImage>& samples);
  ~GifWriter();
  GifWriter(const GifWriter&) = delete;
  GifWriter& operator=(const GifWriter&) = delete;

  void add(const QImage& frame, int hundredths_of_a_second);
  /// The file's bytes. No frame may follow.
  std::string finish();

 private:
  std::uint8_t index_of(QRgb colour);
  void check(int status) const;

  QSize size_;
  std::vector<QRgb> palette_;
  /// For each coarse colour, its place in the palette; negative until it is first needed.
  std::vector<std::int16_t> nearest_;
  /// What the frames so far add up to. Pixels that stay the same are stored as transparent.
  std::vector<std::uint8_t> shown_;
  std::string bytes_;
  GifFileType* file_ = nullptr;
};

}  // namespace joinscope
