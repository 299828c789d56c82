#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

namespace joinscope {

/// A switch, a count, a number, or the name of a choice.
using OptionValue = std::variant<bool, std::uint64_t, double, std::string>;

std::string to_text(const OptionValue& value);

struct OptionChoice {
  std::string_view name;
  std::string_view title;
  std::string_view help;
};

/// All that is said of a setting. Flags, files, refusals and controls are made from it.
struct OptionInfo {
  /// In project files, lessons and the columns of `sweep`. It never changes.
  std::string_view key;
  /// With its dashes; empty where only a preset or a file sets it.
  std::string_view flag;
  std::string_view title;
  std::string_view help;
  double least = 0;
  double most = 1e9;
  /// Of its control.
  double step = 1;
  /// In the order of the enumeration.
  std::vector<OptionChoice> choices;

  /// These throw UsageError for a value of another type, or out of range.
  [[nodiscard]] bool as_switch(const OptionValue& value) const;
  [[nodiscard]] std::uint64_t as_count(const OptionValue& value) const;
  [[nodiscard]] double as_number(const OptionValue& value) const;
  [[nodiscard]] std::size_t as_choice(const OptionValue& value) const;
};

/// A member of `Owner`, whose initialiser is its default.
template <class Owner>
struct Option : OptionInfo {
  template <class T, class Base>
  Option(T Base::*member, OptionInfo info) : OptionInfo(std::move(info)) {
    get_ = [member](const OptionInfo& self, const Owner& owner) -> OptionValue {
      if constexpr (std::is_enum_v<T>) {
        return std::string(self.choices.at(static_cast<std::size_t>(owner.*member)).name);
      } else {
        return owner.*member;
      }
    };
    set_ = [member](const OptionInfo& self, Owner& owner, const OptionValue& value) {
      if constexpr (std::is_enum_v<T>) {
        owner.*member = static_cast<T>(self.as_choice(value));
      } else if constexpr (std::is_same_v<T, bool>) {
        owner.*member = self.as_switch(value);
      } else if constexpr (std::is_integral_v<T>) {
        owner.*member = self.as_count(value);
      } else {
        owner.*member = self.as_number(value);
      }
    };
  }

  /// For a setting that is no plain member.
  template <class Get, class Set>
  Option(OptionInfo info, Get read, Set write)
      : OptionInfo(std::move(info)), get_(std::move(read)), set_(std::move(write)) {}

  [[nodiscard]] OptionValue get(const Owner& owner) const { return get_(*this, owner); }
  /// Throws UsageError for a value that it cannot take.
  void set(Owner& owner, const OptionValue& value) const { set_(*this, owner, value); }

 private:
  std::function<OptionValue(const OptionInfo&, const Owner&)> get_;
  std::function<void(const OptionInfo&, Owner&, const OptionValue&)> set_;
};

/// Each type that has options specialises it.
template <class Owner>
std::span<const Option<Owner>> options_of();

/// What someone asked to have otherwise, by key.
using OptionChanges = std::map<std::string, OptionValue, std::less<>>;

template <class Owner>
Owner with_changes(Owner owner, const OptionChanges& changes) {
  for (const Option<Owner>& option : options_of<Owner>()) {
    if (const auto found = changes.find(option.key); found != changes.end())
      option.set(owner, found->second);
  }
  return owner;
}

/// Throws UsageError for the first member that is out of its range.
template <class Owner>
void check_ranges(Owner owner) {
  for (const Option<Owner>& option : options_of<Owner>()) option.set(owner, option.get(owner));
}

/// The flags that make `usual` into `owner`.
template <class Owner>
std::vector<std::string> flags_between(const Owner& usual, const Owner& owner) {
  std::vector<std::string> words;
  for (const Option<Owner>& option : options_of<Owner>()) {
    const OptionValue value = option.get(owner);
    if (option.flag.empty() || value == option.get(usual)) continue;
    words.emplace_back(option.flag);
    if (!std::holds_alternative<bool>(value)) words.push_back(to_text(value));
  }
  return words;
}

}  // namespace joinscope
