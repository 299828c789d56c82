#include "core/io/write/html_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"
#include "core/support/round_numbers.hpp"

namespace joinscope {
namespace {

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::string_view some = bytes.substr(at, 3);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < 3; ++i)
      bits = bits << 8U | (i < some.size() ? static_cast<unsigned char>(some[i]) : 0U);
    for (std::size_t i = 0; i < 4; ++i)
      text += i <= some.size() ? kDigits[bits >> (18 - 6 * i) & 63U] : '=';
  }
  return text;
}

}  // namespace

std::string html_text(std::string_view text) {
  std::string safe;
  for (const char letter : to_utf8(text)) {
    if (std::string_view("&<>\"'").find(letter) != std::string_view::npos) {
      safe += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      safe += letter == 0 ? ' ' : letter;
    }
  }
  return safe;
}

std::string html_picture(std::string_view file) {
  using Signature = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Signature, 5> kKinds{{{"\x89PNG", "png"},
                                             {"\xFF\xD8\xFF", "jpeg"},
                                             {"GIF8", "gif"},
                                             {"BM", "bmp"},
                                             {"RIFF", "webp"}}};
  for (const auto& [mark, type] : kKinds) {
    const bool fits =
        file.starts_with(mark) && (type != "webp" || file.substr(0, 12).ends_with("WEBP"));
    if (fits)
      return fmt::format(R"(<img alt="" src="data:image/{};base64,{}">)", type, base64(file));
  }
  return {};
}

std::string bitmap_of_row(const VectorSet& set, RowId row) {
  const std::size_t width = set.info().image_width;
  const std::size_t height = set.info().image_height;
  std::vector<float> values(set.dimension());
  set.copy_row(row, values);
  auto [low, high] = std::ranges::minmax(values);
  if (set.form().plain().type == ElementType::kUint8) std::tie(low, high) = std::pair(0.F, 255.F);

  constexpr std::size_t kHeaders = 54;
  const std::size_t line = (3 * width + 3) / 4 * 4;
  std::string file = "BM";
  // The file's size, the place of the pixels, and the picture's shape at 24 bits in one plane.
  for (const std::size_t field : std::array<std::size_t, 13>{kHeaders + line * height, 0, kHeaders,
                                                             40, width, height, 0x180001}) {
    for (unsigned shift = 0; shift < 32; shift += 8) file += static_cast<char>(field >> shift);
  }
  for (std::size_t y = height; y-- > 0;) {
    for (std::size_t x = 0; x < width; ++x) {
      const float value = values.at(y * width + x);
      file.append(3, static_cast<char>(static_cast<unsigned char>(
                         high > low ? 255 * ((value - low) / (high - low)) : 0)));
    }
    file.append(line - 3 * width, '\0');
  }
  return file;
}

std::string svg_histogram(std::span<const HistogramBin> bins, double threshold) {
  if (bins.empty()) return {};
  const double low = std::min(bins.front().low, threshold);
  const double high = std::max(bins.back().high, threshold);
  const auto most = static_cast<double>(std::ranges::max(bins, {}, &HistogramBin::count).count);
  const auto x = [&](double distance) { return 60 + 680 * (distance - low) / (high - low); };
  const auto y = [&](double count) { return 190 - 165 * count / most; };
  std::string svg =
      R"(<svg viewBox="0 0 780 236" role="img" aria-label="Histogram of the distances to the nearest row">)";
  for (const double count : round_steps(0, std::max(most, 4.0), 5)) {
    if (count <= most)
      svg += fmt::format(
          R"(<path class="grid" d="M60 {0:.1f}H740"/><text x="52" y="{0:.1f}" dy="4" text-anchor="end">{1}</text>)",
          y(count), count);
  }
  for (const HistogramBin& bin : bins) {
    const double top = y(static_cast<double>(bin.count));
    svg += fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)",
                       bin.low + bin.high < 2 * threshold ? "in" : "out", x(bin.low), top,
                       0.92 * (x(bin.high) - x(bin.low)), 190 - top);
  }
  for (const double tick : round_steps(low, high, 9))
    svg += fmt::format(R"(<text x="{:.1f}" y="208" text-anchor="middle">{}</text>)", x(tick), tick);
  return svg +
         fmt::format(
             R"(<path class="rule" d="M{0:.1f} 20V190"/><text x="{0:.1f}" y="13" text-anchor="middle">threshold</text>)"
             R"(<text x="400" y="230" text-anchor="middle">Distance to the nearest row</text>)"
             R"svg(<text transform="translate(14 108) rotate(-90)" text-anchor="middle">Rows</text></svg>)svg",
             x(threshold));
}

}  // namespace joinscope
