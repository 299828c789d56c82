#include "core/results/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/support/error.hpp"

namespace joinscope {

std::string_view name_of(KeepRule rule) {
  return kKeepRuleNames.at(static_cast<std::size_t>(rule));
}

KeepRule keep_rule_named(std::string_view name) {
  const auto* found = std::ranges::find(kKeepRuleNames, name);
  if (found == kKeepRuleNames.end())
    throw UsageError(
        fmt::format("--keep is one of {}, not {}", fmt::join(kKeepRuleNames, ", "), name));
  return static_cast<KeepRule>(found - kKeepRuleNames.begin());
}

}  // namespace joinscope
