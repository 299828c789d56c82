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

/// With the rows that the project's verdicts keep or drop.
DedupOptions dedup_options(const Project& project, const JoinSpec& spec, KeepRule rule);

/// From the pairs of a whole join.
Findings findings_of(const Workload& workload, const PairTable& pairs, double threshold,
                     const DedupOptions& options, const Progress& progress = {});

/// By a join of its own, in bounded memory.
Findings deduplicate(const Project& project, const JoinSpec& spec, KeepRule rule,
                     const Progress& progress = {});

/// What to tell of a recall under the spec's target.
std::optional<std::string> recall_warning(double recall, const JoinSpec& spec);

/// The threshold that fits the pairs of these sides that were marked as same or different.
std::optional<ThresholdFit> fit_threshold(const Project& project, const JoinSpec& spec);

/// The title, the method, the command and the warning of chains, for a report of `findings`.
ReportFacts report_facts(const Document& document, const Findings& findings);

}  // namespace joinscope
