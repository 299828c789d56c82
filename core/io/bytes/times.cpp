#include "core/io/bytes/times.hpp"

#include <fmt/format.h>

#include <array>
#include <chrono>
#include <optional>

namespace joinscope {
namespace {

constexpr std::int64_t kBillion = 1'000'000'000;

struct Seconds {
  /// Rounded down, so that the rest is never negative.
  std::int64_t whole = 0;
  std::int64_t nanoseconds = 0;

  [[nodiscard]] std::string fraction() const {
    const std::string digits = fmt::format(".{:09}", nanoseconds);
    return nanoseconds == 0 ? "" : digits.substr(0, digits.find_last_not_of('0') + 1);
  }
};

std::optional<Seconds> seconds_of(std::int64_t count, std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, std::int64_t>, 7> kNanoseconds{
      {{"D", 86400 * kBillion},
       {"h", 3600 * kBillion},
       {"m", 60 * kBillion},
       {"s", kBillion},
       {"ms", 1'000'000},
       {"us", 1000},
       {"ns", 1}}};
  for (const auto& [name, length] : kNanoseconds) {
    if (name != unit) continue;
    Seconds seconds;
    if (length >= kBillion) {
      if (__builtin_mul_overflow(count, length / kBillion, &seconds.whole)) break;
      return seconds;
    }
    const std::int64_t rest = count % (kBillion / length);
    return Seconds{count / (kBillion / length) - (rest < 0 ? 1 : 0),
                   rest * length + (rest < 0 ? kBillion : 0)};
  }
  return std::nullopt;
}

}  // namespace

std::string timestamp_text(std::int64_t count, std::string_view unit) {
  const std::optional<Seconds> seconds = seconds_of(count, unit);
  if (!seconds) return {};
  // Outside the years 1 to 9999.
  if (seconds->whole < -62'135'596'800 || seconds->whole >= 253'402'300'800)
    return fmt::format("{} {} from 1970", count, unit);
  const std::chrono::sys_seconds moment{std::chrono::seconds(seconds->whole)};
  const auto day = std::chrono::floor<std::chrono::days>(moment);
  const std::chrono::year_month_day date(day);
  std::string text =
      fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  if (unit == "D") return text;
  const std::int64_t clock = (moment - day).count();
  return fmt::format("{} {:02}:{:02}:{:02}{}", text, clock / 3600, clock / 60 % 60, clock % 60,
                     seconds->fraction());
}

std::string duration_text(std::int64_t count, std::string_view unit) {
  const auto seconds = count == INT64_MIN ? std::nullopt : seconds_of(std::abs(count), unit);
  if (!seconds) return {};
  return fmt::format("PT{}{}{}S", count < 0 ? "-" : "", seconds->whole, seconds->fraction());
}

}  // namespace joinscope
