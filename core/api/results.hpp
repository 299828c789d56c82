// From pairs to answers: groups, a clean set, a threshold and a report.
#pragma once

#include <optional>
#include <string>

#include "core/api/join.hpp"
#include "core/io/write/html_report.hpp"
#include "core/results/findings.hpp"
#include "core/results/text_diff.hpp"

namespace joinscope {

std::string_view name_of(KeepRule rule);
/// Throws UsageError, with the names there are, for any other name.
KeepRule keep_rule_named(std::string_view name);

/// The threshold that fits the pairs of these sides that were marked as same or different.
std::optional<ThresholdFit> fit_threshold(const Project& project, const JoinSpec& spec);

}  // namespace joinscope
