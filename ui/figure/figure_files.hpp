#pragma once

#include <QImage>
#include <cstdint>
#include <string>

#include "ui/figure/figure_size.hpp"
#include "ui/render/chart_data.hpp"
#include "ui/render/drawing.hpp"

class QWidget;

namespace joinscope {

enum class PictureFormat : std::uint8_t { kPng, kSvg, kPdf };

/// By its extension. Throws UsageError for any other, or none.
PictureFormat figure_format(const std::string& file);

/// A finished figure. Any thread may turn it into a file.
struct Sheet {
  Drawing drawing;
  QString title;
  FigureSize size;
};

std::string sheet_bytes(const Sheet& sheet, PictureFormat format);
QImage sheet_image(const Sheet& sheet, double pixel_ratio);

/// A widget just as it is on the screen.
struct Screenshot {
  explicit Screenshot(QWidget& widget);
  /// PNG, unless the name asks for SVG or PDF.
  [[nodiscard]] std::string bytes_for(const std::string& file) const;

  QImage pixels;
  Sheet sheet;
};

/// Throws Error if the picture cannot be encoded.
std::string png_bytes(const QImage& picture);

/// An <svg> element of this many pixels, for a file or for a web page. Only for the GUI thread.
std::string chart_svg(const Chart& chart, QSize size, const QString& title = {});

}  // namespace joinscope
