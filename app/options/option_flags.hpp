#pragma once

#include <string>

#include "core/support/option.hpp"

namespace CLI {
class App;
}

namespace joinscope {

void add_option_flag(CLI::App& app, const OptionInfo& option, const OptionValue& usual,
                     OptionChanges& changes, const std::string& group);

/// A flag for each option of `Owner` that has one. What is typed goes into `changes`.
template <class Owner>
void add_option_flags(CLI::App& app, OptionChanges& changes, const std::string& group) {
  for (const Option<Owner>& option : options_of<Owner>()) {
    if (!option.flag.empty()) add_option_flag(app, option, option.get({}), changes, group);
  }
}

}  // namespace joinscope
