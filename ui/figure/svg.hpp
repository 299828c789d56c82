#pragma once

#include <QString>
#include <string>
#include <utility>
#include <vector>

#include "ui/render/drawing.hpp"

namespace joinscope {

struct SvgElement {
  QString tag;
  std::vector<std::pair<QString, QString>> attributes;
  /// Plain.
  QString text;
};

SvgElement svg_element(const DrawnLine& line);
SvgElement svg_element(const DrawnPath& path);
SvgElement svg_element(const DrawnText& text);
/// `address` is what it shows, as data_address() gives it.
SvgElement svg_element(const DrawnImage& image, const QString& address);
/// Its outline round the origin.
SvgElement svg_element(const DrawnMarker& marker);

/// An image within a link, in one of Qt's formats, such as "png".
QString data_address(const QImage& image, const char* format, int quality = -1);

/// A whole document, which may also stand inside a web page. Without `millimetres`, the length of a
/// pixel, it is sized in pixels.
std::string to_svg(const Drawing& drawing, const QString& title, double millimetres = 0);

}  // namespace joinscope
