#include "app/options/settings_options.hpp"

#include <CLI/CLI.hpp>
#include <vector>

#include "core/analysis/planner/threshold_advice.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {
namespace {

template <class Enum>
CLI::Option* add_choice(CLI::App& app, const std::string& flag, std::optional<Enum>& target,
                        const std::vector<Enum>& choices, const std::string& help) {
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const Enum choice : choices) names.emplace_back(name_of(choice));
  const auto store = [&target, choices](const std::string& name) {
    for (const Enum choice : choices) {
      if (name_of(choice) == name) target = choice;
    }
  };
  return app.add_option_function<std::string>(flag, store, help)->check(CLI::IsMember(names));
}

}  // namespace

bool SettingsOptions::has_switches() const {
  return merged || bridge || sharing || hybrid || greedy_beam || hybrid_beam || convergence ||
         ood_cutoff || margin;
}

JoinConfig SettingsOptions::applied_to(JoinConfig config) const {
  config.merged = config.merged || merged;
  config.bridge = config.bridge || bridge;
  config.sharing = sharing.value_or(config.sharing);
  config.hybrid = hybrid.value_or(config.hybrid);
  config.greedy_beam = greedy_beam.value_or(config.greedy_beam);
  config.hybrid_beam = hybrid_beam.value_or(config.hybrid_beam);
  config.convergence = convergence.value_or(config.convergence);
  config.ood_cutoff = ood_cutoff.value_or(config.ood_cutoff);
  config.margin = margin.value_or(config.margin);
  if (const auto reason = refusal(config)) throw UsageError(*reason);
  return config;
}

std::optional<JoinConfig> SettingsOptions::chosen_config(
    const std::optional<JoinConfig>& stored) const {
  if (method == "auto") {
    if (!has_switches()) return std::nullopt;
    throw UsageError("auto sets the switches itself: name another --method to set them by hand");
  }
  if (method) return applied_to(find_method(*method).config);
  if (!stored && !has_switches()) return std::nullopt;
  return applied_to(stored.value_or(JoinConfig()));
}

std::optional<double> SettingsOptions::chosen_threshold(const Project& project,
                                                        const Progress& progress) const {
  const Workload& workload = project.workload();
  if (threshold) return Threshold(workload, *threshold).value();
  if (min_similarity) {
    if (workload.metric != Metric::kCosine)
      throw UsageError("--min-similarity needs --metric cosine");
    return threshold_for_similarity(*min_similarity);
  }
  if (!matches_per_query) return std::nullopt;
  return ThresholdAdvice(workload, project.options().seed, progress)
      .threshold_for(*matches_per_query);
}

void add_settings_options(CLI::App& app, SettingsOptions& options) {
  const auto add = [&](const std::string& flag, auto& target, const std::string& help) {
    return app.add_option(flag, target, help)->group("Settings");
  };
  auto* threshold = add("--threshold", options.threshold, "Pairs nearer than this distance match");
  auto* similarity = add("--min-similarity", options.min_similarity,
                         "Pairs of at least this cosine similarity match");
  auto* matches = add("--matches-per-query", options.matches_per_query,
                      "Choose the threshold that gives about this many matches a query");
  threshold->excludes(similarity, matches);
  similarity->excludes(matches);

  std::string help = "auto: the cheapest plan that reaches --target-recall";
  for (const Method& method : methods()) {
    help.append("\n").append(method.name).append(": ").append(method.description);
  }
  add("--method", options.method, help);
  add("--target-recall", options.target_recall, "The recall that auto must reach (0.99)")
      ->check(CLI::Range(0.0, 1.0));

  app.add_flag("--merged", options.merged, "Walk one index over both sets")->group("Settings");
  add_choice(app, "--work-sharing", options.sharing,
             {Sharing::kNone, Sharing::kHard, Sharing::kSoft, Sharing::kSelf},
             "Where a query's seeds come from")
      ->group("Settings");
  add_choice(app, "--hybrid", options.hybrid, {Hybrid::kOff, Hybrid::kForce, Hybrid::kAdaptive},
             "When the expansion walks through out-of-range points")
      ->group("Settings");
  app.add_flag("--bridge", options.bridge,
               "Walk through query nodes, and start hybrid search even without a match")
      ->group("Settings");
  const CLI::Range count(1, 1'000'000'000);
  add("--greedy-beam", options.greedy_beam, "Size of the greedy queue (256)")->check(count);
  add("--hybrid-beam", options.hybrid_beam, "Out-of-range points that hybrid search keeps (256)")
      ->check(count);
  add("--convergence", options.convergence, "Greedy steps without progress before giving up (10)")
      ->check(count);
  add("--ood-cutoff", options.ood_cutoff, "Queries that score above this are OOD (1.5)");
  add("--margin", options.margin, "BFS also walks points within this times the threshold (1)");
}

}  // namespace joinscope
