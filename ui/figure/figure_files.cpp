#include "ui/figure/figure_files.hpp"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QWidget>

#include "core/support/error.hpp"
#include "core/support/file_kinds.hpp"
#include "ui/figure/svg.hpp"
#include "ui/render/chart_plot.hpp"
#include "ui/render/theme.hpp"

namespace joinscope {
namespace {

std::string pdf_bytes(const Sheet& sheet) {
  QBuffer bytes;
  bytes.open(QIODevice::WriteOnly);
  QPdfWriter pdf(&bytes);
  pdf.setTitle(sheet.title);
  pdf.setCreator("JoinScope");
  const QSizeF size = sheet.drawing.size;
  pdf.setPageSize(
      QPageSize(size * sheet.size.millimetres, QPageSize::Millimeter, {}, QPageSize::ExactMatch));
  pdf.setPageMargins({});
  QPainter painter;
  if (!painter.begin(&pdf)) throw Error("the figure cannot be encoded as PDF");
  painter.setRenderHint(QPainter::LosslessImageRendering);
  // A page has a whole number of points.
  painter.scale(pdf.width() / size.width(), pdf.height() / size.height());
  paint_drawing(painter, sheet.drawing);
  painter.end();
  return bytes.data().toStdString();
}

}  // namespace

PictureFormat figure_format(const std::string& file) {
  const std::string extension = output_extension(file);
  if (extension == ".svg") return PictureFormat::kSvg;
  if (extension == ".pdf") return PictureFormat::kPdf;
  if (extension == ".png") return PictureFormat::kPng;
  throw UsageError(file + ": a figure's name must end in .svg, .pdf or .png");
}

QImage sheet_image(const Sheet& sheet, double pixel_ratio) {
  const QSizeF size = sheet.drawing.size;
  QImage image((size * pixel_ratio).toSize(), QImage::Format_RGB32);
  if (image.isNull()) throw Error("there is not enough memory for a picture of this size");
  image.fill(Qt::white);
  QPainter painter(&image);
  painter.scale(image.width() / size.width(), image.height() / size.height());
  paint_drawing(painter, sheet.drawing);
  painter.end();
  const int dots_per_metre = qRound(1000 * pixel_ratio / sheet.size.millimetres);
  image.setDotsPerMeterX(dots_per_metre);
  image.setDotsPerMeterY(dots_per_metre);
  return image;
}

std::string sheet_bytes(const Sheet& sheet, PictureFormat format) {
  if (format == PictureFormat::kSvg)
    return to_svg(sheet.drawing, sheet.title, sheet.size.millimetres);
  if (format == PictureFormat::kPdf) return pdf_bytes(sheet);
  return png_bytes(sheet_image(sheet, sheet.size.pixel_ratio));
}

Screenshot::Screenshot(QWidget& widget)
    : pixels(widget.grab().toImage()),
      sheet{record(widget.size(), [&](QPainter& painter) { widget.render(&painter); }),
            "JoinScope"} {}

std::string Screenshot::bytes_for(const std::string& file) const {
  const std::string extension = output_extension(file);
  return extension == ".svg" || extension == ".pdf" ? sheet_bytes(sheet, figure_format(file))
                                                    : png_bytes(pixels);
}

std::string png_bytes(const QImage& picture) {
  QBuffer png;
  if (!picture.save(&png, "PNG")) throw Error("the picture cannot be encoded as PNG");
  return png.data().toStdString();
}

std::string chart_svg(const Chart& chart, QSize size, const QString& title) {
  const auto paint = [&](QPainter& painter) {
    painter.fillRect(QRect({}, size), theme().colours().canvas);
    paint_chart(painter, chart, lay_out_chart(chart, size, false, {}));
  };
  return to_svg(record(size, paint), title);
}

}  // namespace joinscope
