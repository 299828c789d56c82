#pragma once

#include <QString>
#include <concepts>
#include <cstdint>
#include <string_view>

namespace joinscope {

// Numbers and words as the window writes them, whatever the locale.

/// On an axis, counts get whole ticks. A share is shown as a percentage.
enum class Unit : std::uint8_t { kPlain, kCount, kSeconds, kBytes, kShare };

inline QString to_qt(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

/// "53,153".
QString format_count(double count);
/// "1 match", "2 matches".
QString format_count(double count, const QString& one, const QString& many);
QString format_count(std::integral auto count, const auto&... words) {
  return format_count(static_cast<double>(count), words...);
}
/// With `digits` significant digits, but never cutting the whole part: "1,278", "49.0", "0.0314".
QString format_number(double value, int digits = 3);
/// The same with a unit, and without trailing zeros: "750", "12.3 ms", "4.2 MB". A share above 90%
/// gets a digit more, and only 1 reads as 100%.
QString format_value(double value, Unit unit = Unit::kPlain, int digits = 3);
/// "68.7%", "99.15%".
inline QString format_percent(double share) {
  return format_value(share, Unit::kShare);
}

QString capitalised(QString text);
/// For a tooltip, which Qt would otherwise read as HTML if it looked like that.
QString plain_tooltip(const QString& text);

}  // namespace joinscope
