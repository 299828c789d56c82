#pragma once

#include <QString>
#include <array>
#include <optional>

namespace joinscope {

/// Whatever the size of a figure, its type is as large as its medium needs.
struct FigureSize {
  /// In the logical pixels in which it is laid out. Without a height it takes what it needs.
  int width = 0;
  std::optional<int> height;
  /// The length of such a pixel in print.
  double millimetres = 25.4 / 96;
  /// How many pixels of a PNG there are to one of those, each way.
  double pixel_ratio = 1;
};

struct FigurePreset {
  const char* name;
  const char* title;
};

inline constexpr std::array kFigurePresets{FigurePreset{"one-column", "One column, 85 mm"},
                                           FigurePreset{"two-columns", "Two columns, 178 mm"},
                                           FigurePreset{"slide", "Slide, 16:9"}};
inline constexpr const char* kUsualFigureSize = kFigurePresets[1].name;

/// A preset's name, or a width and perhaps a height: "120mm", "6x4in", "1600x900" in pixels. Throws
/// UsageError for anything else.
FigureSize parse_figure_size(const QString& text);

}  // namespace joinscope
