#include "core/api/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/project/inputs/as_command.hpp"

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

DedupOptions dedup_options(const Project& project, const JoinSpec& spec, KeepRule rule) {
  DedupOptions options{rule};
  for (const Verdict& given : project.catalog().verdicts_on(spec.sides)) {
    if (given.row == kNoRow) options.by_hand[given.query] = given.yes;
  }
  return options;
}

Findings findings_of(const Workload& workload, const PairTable& pairs, double threshold,
                     const DedupOptions& options, const Progress& progress) {
  Findings findings{workload, threshold, options.rule};
  findings.fates = deduplicate(workload, pairs, options);
  findings.by_label = tally_by_label(*workload.queries, findings.fates);
  findings.pairs = pairs.size();
  if (!workload.self_join()) return findings;
  GroupFinder finder(workload);
  finder.add(pairs, progress);
  findings.groups = finder.finish(threshold, progress);
  return findings;
}

Findings deduplicate(const Project& project, const JoinSpec& spec, KeepRule rule,
                     const Progress& progress) {
  Findings findings{project.workload(spec), spec.asked().threshold(), rule};
  findings.fates = deduplicate(project.prepare(spec, progress), spec.config, findings.threshold,
                               dedup_options(project, spec, rule), progress);
  findings.by_label = tally_by_label(*findings.workload.queries, findings.fates);
  return findings;
}

std::optional<std::string> recall_warning(double recall, const JoinSpec& spec) {
  if (recall >= spec.target_recall) return std::nullopt;
  // Rounded down, so that it never reads as the target.
  return fmt::format("the recall is about {}, under the target of {}: pairs are missing",
                     std::floor(1000 * recall) / 1000, spec.target_recall);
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

ReportFacts report_facts(const Document& document, const Findings& findings) {
  ReportFacts facts{document.title, "the method " + describe(document.spec.config)};
  facts.command = as_command("dedup", document.request, findings.workload.metric, document.spec);
  if (findings.rule != KeepRule::kFirst)
    facts.command +=
        fmt::format(" --keep {}", kKeepRuleNames.at(static_cast<std::size_t>(findings.rule)));
  if (!findings.groups) return facts;
  if (const auto chains = chain_warning(findings.workload, *findings.groups, findings.threshold))
    facts.warnings.push_back(*chains);
  return facts;
}

}  // namespace joinscope
