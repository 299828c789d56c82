#pragma once

#include <gif_lib.h>

#include <QImage>
#include <memory>
#include <string>
#include <vector>

namespace joinscope {

/// Has giflib encode a looping animation in memory, a frame at a time. Failures throw Error.
class GifWriter {
 public:
  /// The size and the palette come from `samples`, which should show every colour that will occur.
  explicit GifWriter(const std::vector<QImage>& samples);

  void add(const QImage& frame, int hundredths_of_a_second);
  /// The file's bytes. No frame may follow.
  const std::string& finish();

 private:
  void check(int status) const;

  QList<QRgb> palette_;
  /// What the frames so far add up to. Pixels that stay the same are stored as transparent.
  QImage shown_;
  std::string bytes_;
  std::unique_ptr<GifFileType, void (*)(GifFileType*)> file_;
};

}  // namespace joinscope
