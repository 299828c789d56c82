#include "ui/widgets/format.hpp"

#include <QLocale>
#include <algorithm>
#include <cmath>

namespace joinscope {
namespace {

QString grouped(double value, int decimals) {
  static const QLocale english(QLocale::English, QLocale::UnitedStates);
  return english.toString(value, 'f', decimals);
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

QString format_percent(double share) {
  if (share <= 0 || share >= 1) return grouped(100 * share, 0) + '%';
  if (share > 0.999) return grouped(std::min(100 * share, 99.99), 2) + '%';
  return grouped(std::max(100 * share, 0.1), 1) + '%';
}

QString plain_tooltip(const QString& text) {
  return text.isEmpty() ? text : "<qt>" + text.toHtmlEscaped().replace('\n', "<br>") + "</qt>";
}

}  // namespace joinscope
