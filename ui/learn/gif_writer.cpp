#include "ui/learn/gif_writer.hpp"

#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <span>
#include <unordered_map>
#include <utility>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::uint8_t kTransparent = 255;
constexpr std::size_t kCoarseColours = 1U << 18U;

std::size_t coarse(QRgb colour) {
  return (qRed(colour) >> 2) << 12 | (qGreen(colour) >> 2) << 6 | qBlue(colour) >> 2;
}

int colour_distance(QRgb a, QRgb b) {
  const int red = qRed(a) - qRed(b);
  const int green = qGreen(a) - qGreen(b);
  const int blue = qBlue(a) - qBlue(b);
  return red * red + green * green + blue * blue;
}

std::span<const QRgb> pixels_of(const QImage& rgb32) {
  return {reinterpret_cast<const QRgb*>(rgb32.constBits()),
          static_cast<std::size_t>(rgb32.width() * rgb32.height())};
}

/// Takes again and again the colour that the palette so far shows worst, by its error times how
/// often it occurs. Flat colours so stay exact, and a rare marker still gets its own.
std::vector<QRgb> choose_palette(const std::vector<QImage>& samples) {
  std::unordered_map<QRgb, std::int64_t> counts;
  for (const QImage& sample : samples) {
    const QImage image = sample.convertToFormat(QImage::Format_RGB32);
    for (const QRgb pixel : pixels_of(image)) ++counts[pixel];
  }
  struct Candidate {
    QRgb colour;
    std::int64_t count;
    int error = 3 * 256 * 256;
  };
  std::vector<Candidate> candidates;
  candidates.reserve(counts.size());
  for (const auto& [colour, count] : counts) candidates.push_back({colour, count});
  std::vector<QRgb> palette;
  while (palette.size() < std::min<std::size_t>(kTransparent, candidates.size())) {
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
    : size_(samples.front().size()),
      palette_(choose_palette(samples)),
      nearest_(kCoarseColours, -1),
      shown_(static_cast<std::size_t>(size_.width() * size_.height()), kTransparent),
      file_(EGifOpen(&bytes_, append_bytes, nullptr)) {
  if (file_ == nullptr) throw std::bad_alloc();
  std::array<GifColorType, 256> colours{};
  std::ranges::transform(palette_, colours.begin(), [](QRgb c) {
    return GifColorType{static_cast<GifByteType>(qRed(c)), static_cast<GifByteType>(qGreen(c)),
                        static_cast<GifByteType>(qBlue(c))};
  });
  const ColorMapObject map{256, 8, false, colours.data()};
  constexpr std::array<GifByteType, 3> kLoopForEver{1, 0, 0};
  EGifSetGifVersion(file_, true);
  check(EGifPutScreenDesc(file_, size_.width(), size_.height(), 8, 0, &map));
  check(EGifPutExtensionLeader(file_, APPLICATION_EXT_FUNC_CODE));
  check(EGifPutExtensionBlock(file_, 11, "NETSCAPE2.0"));
  check(EGifPutExtensionBlock(file_, kLoopForEver.size(), kLoopForEver.data()));
  check(EGifPutExtensionTrailer(file_));
}

GifWriter::~GifWriter() {
  if (file_ != nullptr) EGifCloseFile(file_, nullptr);
}

void GifWriter::check(int status) const {
  if (status != GIF_ERROR) return;
  const char* why = GifErrorString(file_->Error);
  throw Error(std::string("cannot encode the GIF: ") + (why != nullptr ? why : "unknown cause"));
}

std::uint8_t GifWriter::index_of(QRgb colour) {
  std::int16_t& index = nearest_[coarse(colour)];
  if (index < 0) {
    const auto best = std::ranges::min_element(
        palette_, {}, [colour](QRgb entry) { return colour_distance(entry, colour); });
    index = static_cast<std::int16_t>(best - palette_.begin());
  }
  return static_cast<std::uint8_t>(index);
}

void GifWriter::add(const QImage& frame, int hundredths_of_a_second) {
  const QImage image = frame.scaled(size_).convertToFormat(QImage::Format_RGB32);
  std::vector<GifPixelType> changes(shown_.size());
  const std::span<const QRgb> pixels = pixels_of(image);
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const std::uint8_t index = index_of(pixels[i]);
    changes[i] = std::exchange(shown_[i], index) == index ? kTransparent : index;
  }
  const GraphicsControlBlock control{DISPOSE_DO_NOT, false, hundredths_of_a_second, kTransparent};
  std::array<GifByteType, 4> extension{};
  EGifGCBToExtension(&control, extension.data());
  check(EGifPutExtension(file_, GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));
  check(EGifPutImageDesc(file_, 0, 0, size_.width(), size_.height(), false, nullptr));
  check(EGifPutLine(file_, changes.data(), static_cast<int>(changes.size())));
}

std::string GifWriter::finish() {
  EGifCloseFile(std::exchange(file_, nullptr), nullptr);
  return std::move(bytes_);
}

}  // namespace joinscope
