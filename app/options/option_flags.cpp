#include "app/options/option_flags.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

namespace joinscope {

void add_option_flag(CLI::App& app, const OptionInfo& option, const OptionValue& usual,
                     OptionChanges& changes, const std::string& group) {
  const std::string flag(option.flag);
  const std::string help = fmt::format("{} ({})", option.help, to_text(usual));
  const auto store = [&changes, key = std::string(option.key)](const OptionValue& value) {
    changes[key] = value;
  };
  CLI::Option* added = nullptr;
  if (std::holds_alternative<bool>(usual)) {
    added = app.add_flag_callback(
        flag, [store] { store(true); }, std::string(option.help));
  } else if (std::holds_alternative<std::uint64_t>(usual)) {
    const auto store_count = [store, &option](std::uint64_t count) {
      store(option.as_count(count));
    };
    added = app.add_option_function<std::uint64_t>(flag, store_count, help);
  } else if (std::holds_alternative<double>(usual)) {
    added = app.add_option_function<double>(
        flag, [store, &option](double number) { store(option.as_number(number)); }, help);
  } else {
    std::vector<std::string> names;
    names.reserve(option.choices.size());
    for (const OptionChoice& choice : option.choices) names.emplace_back(choice.name);
    added = app.add_option_function<std::string>(flag, store, std::string(option.help))
                ->check(CLI::IsMember(names));
  }
  added->group(group);
}

}  // namespace joinscope
