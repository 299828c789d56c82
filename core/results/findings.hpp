#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/results/dedup.hpp"
#include "core/results/groups.hpp"
#include "core/results/nearest_sample.hpp"

namespace joinscope {

/// What a join comes to, for a person.
struct Findings {
  Workload workload;
  double threshold = 0;
  KeepRule rule = KeepRule::kFirst;
  Fates fates;
  std::vector<Tally> by_label;
  /// These two are unset where the pairs were not held; the groups also for two sets.
  std::optional<std::size_t> pairs;
  std::optional<std::vector<Group>> groups;
};

/// What a report says beside the findings.
struct ReportFacts {
  std::string title;
  std::string method;
  std::string command;
  /// What a reader must know before trusting it.
  std::vector<std::string> warnings;
  std::shared_ptr<const NearestSample> nearest;
};

}  // namespace joinscope
