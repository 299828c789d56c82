#include "app/options/settings_options.hpp"

#include <CLI/CLI.hpp>
#include <vector>

#include "app/options/option_flags.hpp"
#include "core/api/join.hpp"
#include "core/api/project.hpp"

namespace joinscope {

void add_settings_options(CLI::App& app, SettingsRequest& options) {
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

  add_option_flags<JoinConfig>(app, options.switches, "Settings");
}

}  // namespace joinscope
