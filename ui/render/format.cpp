#include "ui/render/format.hpp"

#include <QLocale>
#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace joinscope {
namespace {

QString grouped(double value, int decimals) {
  static const QLocale english(QLocale::English, QLocale::UnitedStates);
  return english.toString(value, 'f', decimals);
}

QString without_zeros(double value, int digits) {
  QString text = format_number(value, digits);
  if (!text.contains('.') || text.contains('e')) return text;
  while (text.endsWith('0')) text.chop(1);
  return text.endsWith('.') ? text.chopped(1) : text;
}

/// `names` go up by factors of 1000, and `value` is in the first of them.
QString with_prefix(double value, int digits, std::span<const char* const> names) {
  if (value == 0) return "0";
  std::size_t place = 0;
  for (; place + 1 < names.size() && std::abs(value) >= 999.5; ++place) value /= 1000;
  return without_zeros(value, digits) + ' ' + names[place];
}

}  // namespace

QString format_count(double count) {
  return grouped(count, 0);
}

QString format_count(double count, const QString& one, const QString& many) {
  return format_count(count) + ' ' + (count == 1 ? one : many);
}

QString format_number(double value, int digits) {
  if (value == 0) return "0";
  const double size = std::abs(value);
  if (size < 1e-4 || size >= 1e12 || std::isnan(size)) return QString::number(value, 'g', digits);
  return grouped(value, std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(size)))));
}

QString format_value(double value, Unit unit, int digits) {
  switch (unit) {
    case Unit::kSeconds:
      return with_prefix(value * 1e6, digits, std::array{"µs", "ms", "s"});
    case Unit::kBytes:
      return with_prefix(value, digits, std::array{"B", "kB", "MB", "GB"});
    case Unit::kShare: {
      const QString text = without_zeros(value * 100, value > 0.9 ? digits + 1 : digits);
      return (text == "100" && value < 1 ? "99.99" : text) + '%';
    }
    case Unit::kCount:
    case Unit::kPlain:
      break;
  }
  return without_zeros(value, digits);
}

QString capitalised(QString text) {
  if (!text.isEmpty()) text[0] = text[0].toUpper();
  return text;
}

QString plain_tooltip(const QString& text) {
  return text.isEmpty() ? text : "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

}  // namespace joinscope
