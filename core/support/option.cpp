#include "core/support/option.hpp"

#include <fmt/format.h>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

[[noreturn]] void refuse_value(const OptionInfo& option, std::string_view wanted,
                               const OptionValue& value) {
  throw UsageError(fmt::format("{} must be {}, not {:.40}", option.key, wanted, to_text(value)));
}

}  // namespace

std::string to_text(const OptionValue& value) {
  return std::visit([](const auto& plain) { return fmt::format("{}", plain); }, value);
}

bool OptionInfo::as_switch(const OptionValue& value) const {
  if (!std::holds_alternative<bool>(value)) refuse_value(*this, "true or false", value);
  return std::get<bool>(value);
}

std::uint64_t OptionInfo::as_count(const OptionValue& value) const {
  const auto* count = std::get_if<std::uint64_t>(&value);
  if (count == nullptr || static_cast<double>(*count) < least ||
      static_cast<double>(*count) > most) {
    refuse_value(*this, fmt::format("a whole number from {} to {}", least, most), value);
  }
  return *count;
}

double OptionInfo::as_number(const OptionValue& value) const {
  double number = least - 1;
  if (const auto* count = std::get_if<std::uint64_t>(&value)) number = static_cast<double>(*count);
  if (const auto* real = std::get_if<double>(&value)) number = *real;
  if (number >= least && number <= most) return number;
  refuse_value(*this,
               most < 1e9 ? fmt::format("a number from {} to {}", least, most)
                          : fmt::format("a finite number, {} or more", least),
               value);
}

std::size_t OptionInfo::as_choice(const OptionValue& value) const {
  std::vector<std::string_view> names;
  for (const OptionChoice& choice : choices) {
    if (value == OptionValue(std::string(choice.name))) return names.size();
    names.push_back(choice.name);
  }
  refuse_value(*this, fmt::format("one of {}", fmt::join(names, ", ")), value);
}

}  // namespace joinscope
