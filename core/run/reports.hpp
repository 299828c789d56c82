// What a run says of itself: its figures as JSON, and its summary.
#pragma once

#include "core/join/model/inputs.hpp"
#include "core/run/runner.hpp"

namespace joinscope {

/// Of a finished join, whose method ran on `inputs`.
Report join_report(const Outcome& outcome, const JoinInputs& inputs);
std::string join_summary(const Outcome& outcome, const JoinInputs& inputs);

/// Adds the traffic to and from disk, if there was any, and the notices.
void finish_report(const Outcome& outcome, Report& report);

/// Says how many texts of a CSV file got an apostrophe, if any did.
void notify_of_formulas(Runner& runner, std::size_t count);

Report dedup_report(const Outcome& outcome);
std::string dedup_summary(const Findings& findings);

}  // namespace joinscope
