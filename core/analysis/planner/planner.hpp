#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/project/project.hpp"

namespace joinscope {

/// One configuration as it did on the sample. Work is in the units of JoinStats::work.
struct Trial {
  JoinConfig config;
  double recall = 1;
  /// The recall less a margin for the luck of the sample.
  double assured_recall = 1;
  /// For the whole join.
  double work = 0;
};

struct Plan {
  JoinConfig config;
  double estimated_recall = 1;
  /// What was chosen and why, in a sentence or two.
  std::string reason;
  /// The exact join first.
  std::vector<Trial> trials;
  /// What choosing took, without the builds.
  double seconds = 0;
};

/// The method `auto`: the cheapest configuration that reaches the spec's target with a margin on a
/// seeded sample, counting the build of an index that does not exist yet. It builds one only if
/// that could beat the exact join. The choice rests on counted work, so it repeats.
Plan plan_join(const Project& project, const JoinSpec& spec, const Progress& progress = {});

/// A line for the user where most queries are out of distribution and `config` is not safe then.
std::optional<std::string> ood_warning(const JoinInputs& inputs, const JoinConfig& config);

}  // namespace joinscope
