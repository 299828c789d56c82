#include "core/api/results.hpp"

#include <fmt/format.h>

#include <algorithm>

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

std::optional<ThresholdFit> fit_threshold(const Project& project, const JoinSpec& spec) {
  const Workload sides = project.workload(spec);
  std::vector<MarkedDistance> marks;
  for (const Verdict& given : project.catalog().verdicts_on(spec.sides)) {
    if (given.row != kNoRow)
      marks.push_back(
          {exact_distance(sides.metric, *sides.queries, given.query, *sides.data, given.row),
           given.yes});
  }
  return fit_threshold(std::move(marks));
}

}  // namespace joinscope
