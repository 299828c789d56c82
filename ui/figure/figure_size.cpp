#include "ui/figure/figure_size.hpp"

#include <QRegularExpression>
#include <algorithm>

#include "core/support/error.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

constexpr double kInch = 25.4;
/// Makes the smallest type of a view 7 points.
constexpr double kPrintedPixel = 7 * kInch / 72 / 11;
constexpr double kPrintedDots = 300;
constexpr double kLeastSide = 240;
constexpr double kWidestLayout = 960;
constexpr double kMostDots = 12'000;

/// `width` and `height` are in dots of a PNG, of which `ratio` make a logical pixel.
FigureSize size_in_dots(double width, std::optional<double> height, double ratio,
                        double dots_per_inch) {
  // For a projector the type is larger, and the layout grows with it.
  const int across = qRound(width / ratio * theme().type_scale());
  ratio = width / across;
  return {across, height ? std::optional(qRound(*height / ratio)) : std::nullopt,
          ratio * kInch / dots_per_inch, ratio};
}

}  // namespace

FigureSize parse_figure_size(const QString& text) {
  if (text == kFigurePresets[0].name) return parse_figure_size("85mm");
  if (text == kFigurePresets[1].name) return parse_figure_size("178mm");
  if (text == kFigurePresets[2].name) return size_in_dots(1920, 1080, 2.4, 144);

  static const QRegularExpression kForm(
      R"(^(\d+\.?\d*)(?:\s*[x×]\s*(\d+\.?\d*))?\s*(mm|cm|in|px|)$)");
  const QRegularExpressionMatch match = kForm.match(text.trimmed().toLower());
  const auto refuse = [&](const std::string& why) {
    return UsageError("'" + text.toStdString() + "' is no size for a figure: " + why);
  };
  if (!match.hasMatch())
    throw refuse("use one-column, two-columns, slide, or one like 120mm, 6x4in or 1600x900");
  const QString unit = match.captured(3);
  const bool printed = !unit.isEmpty() && unit != "px";
  const double millimetres = unit == "mm" ? 1 : (unit == "cm" ? 10 : kInch);
  const double dots = printed ? millimetres / kInch * kPrintedDots : 1;
  const double width = match.captured(1).toDouble() * dots;
  std::optional<double> height;
  if (match.hasCaptured(2)) height = match.captured(2).toDouble() * dots;

  const double least = std::min(width, height.value_or(width));
  const double plain = printed ? kPrintedPixel / kInch * kPrintedDots : 1;
  if (least / plain < kLeastSide * 2 / 3 || width / plain < kLeastSide)
    throw refuse("the least is 54x36mm, or 240x160 pixels");
  if (std::max(width, height.value_or(0)) > kMostDots)
    throw refuse("no side may be over 1016mm, or 12000 pixels");
  // A poster is read from afar, so past a page's width its type grows.
  const double ratio = std::max(plain, std::min(width / kWidestLayout, least / kLeastSide));
  return size_in_dots(width, height, ratio, printed ? kPrintedDots : 96);
}

}  // namespace joinscope
