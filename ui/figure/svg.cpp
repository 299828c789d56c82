#include "ui/figure/svg.hpp"

#include <QBuffer>
#include <QCryptographicHash>
#include <QPainter>
#include <QXmlStreamWriter>
#include <cmath>
#include <map>
#include <tuple>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

QString svg_number(double value) {
  // Adding zero turns a negative zero into a plain one.
  return QString::number(std::round(value * 100) / 100 + 0.0, 'g', 9);
}

void add_paint(SvgElement& element, const QString& part, const QColor& colour) {
  element.attributes.emplace_back(part, colour.isValid() ? colour.name() : "none");
  if (colour.isValid() && colour.alpha() < 255)
    element.attributes.emplace_back(part + "-opacity", svg_number(colour.alphaF()));
}

void add_pen(SvgElement& element, const QPen& pen) {
  if (pen.style() == Qt::NoPen) return;
  add_paint(element, "stroke", pen.color());
  element.attributes.emplace_back("stroke-width", svg_number(pen.widthF()));
  if (pen.capStyle() != Qt::FlatCap) {
    element.attributes.emplace_back("stroke-linecap",
                                    pen.capStyle() == Qt::RoundCap ? "round" : "square");
  }
  if (element.tag == "path") element.attributes.emplace_back("stroke-linejoin", "round");
  QStringList dashes;
  for (const double length : pen.dashPattern()) dashes << svg_number(length * pen.widthF());
  if (!dashes.isEmpty()) element.attributes.emplace_back("stroke-dasharray", dashes.join(' '));
}

QString path_data(const QPainterPath& path) {
  QString data;
  QPointF start;
  for (int i = 0; i < path.elementCount(); ++i) {
    const QPainterPath::Element element = path.elementAt(i);
    if (element.isMoveTo()) start = element;
    data +=
        element.isMoveTo() ? 'M' : (element.isLineTo() ? 'L' : (element.isCurveTo() ? 'C' : ' '));
    data += svg_number(element.x) + ' ' + svg_number(element.y);
    const bool ends = i + 1 == path.elementCount() || path.elementAt(i + 1).isMoveTo();
    if (ends && !element.isMoveTo() && QPointF(element) == start) data += 'Z';
  }
  return data;
}

/// XML has no way to write most control characters, or half of a surrogate pair.
QString fit_for_xml(const QString& text) {
  QString fit;
  for (const char32_t letter : text.toUcs4()) {
    const bool allowed = letter >= ' ' && letter != 0xFFFE && letter != 0xFFFF;
    fit += allowed ? QString::fromUcs4(&letter, 1) : QString(' ');
  }
  return fit;
}

class SvgWriter {
 public:
  SvgWriter(const Drawing& drawing, const QString& title, double millimetres) : xml_(&bytes_) {
    const QSize size = drawing.size;
    const auto length = [=](int pixels) {
      return millimetres > 0 ? svg_number(pixels * millimetres) + "mm" : svg_number(pixels);
    };
    xml_.writeStartElement("svg");
    xml_.writeAttribute("xmlns", "http://www.w3.org/2000/svg");
    xml_.writeAttribute("xmlns:xlink", "http://www.w3.org/1999/xlink");
    xml_.writeAttribute("width", length(size.width()));
    xml_.writeAttribute("height", length(size.height()));
    xml_.writeAttribute("viewBox", QString("0 0 %1 %2").arg(size.width()).arg(size.height()));
    xml_.writeAttribute("role", "img");
    write({"title", {}, fit_for_xml(title)});
  }

  void operator()(const DrawnMarker& marker) {
    auto [known, fresh] = markers_.try_emplace(
        std::tuple(marker.style.marker, marker.style.colour.rgba(), marker.size));
    if (fresh) known->second = define(svg_element(marker));
    write({"use",
           {{"xlink:href", '#' + known->second},
            {"x", svg_number(marker.at.x())},
            {"y", svg_number(marker.at.y())}}});
  }

  void operator()(const DrawnImage& image) {
    SvgElement element = svg_element(image, data_address(image.image, "png"));
    // Older editors know only this name.
    element.attributes.back().first = "xlink:href";
    write(element);
  }

  void operator()(const DrawnClip& clip) {
    if (std::exchange(clipping_, clip.area.has_value())) xml_.writeEndElement();
    if (!clip.area) return;
    QPainterPath outline;
    outline.addRect(*clip.area);
    const SvgElement shape{"path", {{"d", path_data(outline)}}};
    const QString id = id_of(shape);
    if (is_new(id)) {
      xml_.writeStartElement("clipPath");
      xml_.writeAttribute("id", id);
      write(shape);
      xml_.writeEndElement();
    }
    xml_.writeStartElement("g");
    xml_.writeAttribute("clip-path", "url(#" + id + ")");
  }

  void operator()(const auto& item) { write(svg_element(item)); }

  std::string finish() {
    xml_.writeEndDocument();
    return bytes_.toStdString();
  }

 private:
  /// By its contents, so that several drawings in one web page cannot disagree about an id.
  static QString id_of(const SvgElement& element) {
    QCryptographicHash hash(QCryptographicHash::Sha1);
    for (const auto& [name, value] : element.attributes) hash.addData((name + value).toUtf8());
    return 'd' + QString::fromLatin1(hash.result().toHex().left(8));
  }

  bool is_new(const QString& id) {
    const qsizetype before = ids_.size();
    ids_.insert(id);
    return ids_.size() > before;
  }

  QString define(SvgElement element) {
    QString id = id_of(element);
    if (!is_new(id)) return id;
    element.attributes.emplace_back("id", id);
    xml_.writeStartElement("defs");
    write(element);
    xml_.writeEndElement();
    return id;
  }

  void write(const SvgElement& element) {
    xml_.writeCharacters("\n");
    xml_.writeStartElement(element.tag);
    for (const auto& [name, value] : element.attributes) xml_.writeAttribute(name, value);
    if (element.tag == "text") xml_.writeAttribute("xml:space", "preserve");
    if (!element.text.isEmpty()) xml_.writeCharacters(element.text);
    xml_.writeEndElement();
  }

  QByteArray bytes_;
  QXmlStreamWriter xml_;
  std::map<std::tuple<Marker, QRgb, double>, QString> markers_;
  QSet<QString> ids_;
  bool clipping_ = false;
};

}  // namespace

SvgElement svg_element(const DrawnLine& line) {
  SvgElement element{"line",
                     {{"x1", svg_number(line.line.x1())},
                      {"y1", svg_number(line.line.y1())},
                      {"x2", svg_number(line.line.x2())},
                      {"y2", svg_number(line.line.y2())}}};
  add_pen(element, line_pen(line.colour, line.width, line.dashed));
  return element;
}

SvgElement svg_element(const DrawnPath& path) {
  SvgElement element{"path", {{"d", path_data(path.path)}}};
  add_paint(element, "fill", path.fill);
  if (path.fill.isValid() && path.path.fillRule() == Qt::OddEvenFill)
    element.attributes.emplace_back("fill-rule", "evenodd");
  add_pen(element, path.pen);
  return element;
}

SvgElement svg_element(const DrawnText& text) {
  const QString x = svg_number(text.at.x());
  const QString y = svg_number(text.at.y());
  // With its length it keeps its place where the reader has another font.
  SvgElement element{
      "text",
      {{"x", x},
       {"y", y},
       {"font-family", text.font.fixedPitch() || text.font.styleHint() == QFont::Monospace
                           ? "monospace"
                           : "Inter, Helvetica, Arial, sans-serif"},
       {"font-size", svg_number(text.size)},
       {"textLength", svg_number(text.width)},
       {"lengthAdjust", "spacingAndGlyphs"}},
      fit_for_xml(text.text)};
  add_paint(element, "fill", text.colour);
  if (text.font.weight() != QFont::Normal)
    element.attributes.emplace_back("font-weight", QString::number(text.font.weight()));
  if (text.font.italic()) element.attributes.emplace_back("font-style", "italic");
  if (std::abs(text.degrees) > 0.01) {
    element.attributes.emplace_back(
        "transform", QString("rotate(%1 %2 %3)").arg(svg_number(text.degrees), x, y));
  }
  return element;
}

SvgElement svg_element(const DrawnImage& image, const QString& address) {
  return {"image",
          {{"x", svg_number(image.place.x())},
           {"y", svg_number(image.place.y())},
           {"width", svg_number(image.place.width())},
           {"height", svg_number(image.place.height())},
           {"preserveAspectRatio", "none"},
           {"href", address}}};
}

SvgElement svg_element(const DrawnMarker& marker) {
  const Drawing drawn = record(
      {1, 1}, [&](QPainter& painter) { paint_marker(painter, {}, marker.size, marker.style); });
  DrawnPath whole;
  for (const DrawnItem& item : drawn.items) {
    const auto& part = std::get<DrawnPath>(item);
    whole.path.addPath(part.path);
    whole.pen = part.pen;
    whole.fill = part.fill;
  }
  return svg_element(whole);
}

QString data_address(const QImage& image, const char* format, int quality) {
  QBuffer bytes;
  if (!image.save(&bytes, format, quality))
    throw Error(std::string("a picture cannot be encoded as ") + format);
  return QString("data:image/%1;base64,").arg(format) +
         QString::fromLatin1(bytes.data().toBase64());
}

std::string to_svg(const Drawing& drawing, const QString& title, double millimetres) {
  SvgWriter writer(drawing, title, millimetres);
  for (const DrawnItem& item : drawing.items) std::visit(writer, item);
  return writer.finish();
}

}  // namespace joinscope
