#include "ui/learn/gif_writer.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <unordered_map>
#include <utility>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::uint8_t kTransparent = 255;

int colour_distance(QRgb a, QRgb b) {
  const int red = qRed(a) - qRed(b);
  const int green = qGreen(a) - qGreen(b);
  const int blue = qBlue(a) - qBlue(b);
  return red * red + green * green + blue * blue;
}

/// Takes again and again the colour that the palette so far shows worst, by its error times how
/// often it occurs. Flat colours so stay exact, and a rare marker still gets its own, which
/// neither Qt's fixed palette nor giflib's median cut would give.
QList<QRgb> choose_palette(const std::vector<QImage>& samples) {
  std::unordered_map<QRgb, std::int64_t> counts;
  for (const QImage& sample : samples) {
    const QImage image = sample.convertToFormat(QImage::Format_RGB32);
    const auto* pixels = reinterpret_cast<const QRgb*>(image.constBits());
    for (const QRgb pixel : std::span(pixels, image.width() * image.height())) ++counts[pixel];
  }
  struct Candidate {
    QRgb colour;
    std::int64_t count;
    int error = 3 * 256 * 256;
  };
  std::vector<Candidate> candidates;
  candidates.reserve(counts.size());
  for (const auto& [colour, count] : counts) candidates.push_back({colour, count});
  QList<QRgb> palette;
  while (palette.size() < std::min<qsizetype>(kTransparent, std::ssize(candidates))) {
    const auto harm = [](const Candidate& c) { return std::pair(c.count * c.error, c.colour); };
    palette.push_back(std::ranges::max(candidates, {}, harm).colour);
    for (Candidate& c : candidates)
      c.error = std::min(c.error, colour_distance(c.colour, palette.back()));
  }
  return palette;
}

int append_bytes(GifFileType* file, const GifByteType* bytes, int count) {
  static_cast<std::string*>(file->UserData)->append(bytes, bytes + count);
  return count;
}

}  // namespace

GifWriter::GifWriter(const std::vector<QImage>& samples)
    : palette_(choose_palette(samples)),
      shown_(samples.front().size(), QImage::Format_Indexed8),
      file_(EGifOpen(&bytes_, append_bytes, nullptr),
            [](GifFileType* file) { EGifCloseFile(file, nullptr); }) {
  if (!file_) throw std::bad_alloc();
  shown_.fill(kTransparent);
  std::array<GifColorType, 256> colours{};
  std::ranges::transform(palette_, colours.begin(), [](QRgb c) {
    return GifColorType{static_cast<GifByteType>(qRed(c)), static_cast<GifByteType>(qGreen(c)),
                        static_cast<GifByteType>(qBlue(c))};
  });
  const ColorMapObject map{256, 8, false, colours.data()};
  constexpr std::array<GifByteType, 3> kLoopForEver{1, 0, 0};
  EGifSetGifVersion(file_.get(), true);
  check(EGifPutScreenDesc(file_.get(), shown_.width(), shown_.height(), 8, 0, &map));
  check(EGifPutExtensionLeader(file_.get(), APPLICATION_EXT_FUNC_CODE));
  check(EGifPutExtensionBlock(file_.get(), 11, "NETSCAPE2.0"));
  check(EGifPutExtensionBlock(file_.get(), kLoopForEver.size(), kLoopForEver.data()));
  check(EGifPutExtensionTrailer(file_.get()));
}

void GifWriter::check(int status) const {
  if (status != GIF_ERROR) return;
  const char* why = GifErrorString(file_->Error);
  throw Error(std::string("cannot encode the GIF: ") + (why != nullptr ? why : "unknown cause"));
}

void GifWriter::add(const QImage& frame, int hundredths_of_a_second) {
  const GraphicsControlBlock control{DISPOSE_DO_NOT, false, hundredths_of_a_second, kTransparent};
  std::array<GifByteType, 4> extension{};
  EGifGCBToExtension(&control, extension.data());
  check(EGifPutExtension(file_.get(), GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));
  check(EGifPutImageDesc(file_.get(), 0, 0, shown_.width(), shown_.height(), false, nullptr));
  QImage changes = std::exchange(
      shown_, frame.scaled(shown_.size()).convertToFormat(QImage::Format_Indexed8, palette_));
  const int width = changes.width();
  for (int y = 0; y < changes.height(); ++y) {
    uchar* line = changes.scanLine(y);
    const uchar* now = shown_.constScanLine(y);
    for (int x = 0; x < width; ++x) line[x] = line[x] == now[x] ? kTransparent : now[x];
    check(EGifPutLine(file_.get(), line, width));
  }
}

const std::string& GifWriter::finish() {
  file_.reset();
  return bytes_;
}

}  // namespace joinscope
