#pragma once

#include <QString>
#include <string_view>

namespace joinscope {

// Numbers as the window writes them, whatever the locale.

inline QString to_qt(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

/// "53,153".
QString format_count(double count);
/// "1 match", "2 matches".
QString format_count(double count, const QString& one, const QString& many);
/// With `digits` significant digits, but never cutting the whole part: "1,278", "49.2", "0.0314".
QString format_number(double value, int digits = 3);
/// "99.2%". Only 1 gives "100%", and only 0 gives "0%".
QString format_percent(double share);
/// For a tooltip, which Qt would otherwise read as HTML if it looked like that.
QString plain_tooltip(const QString& text);

}  // namespace joinscope
