#include "app/options/settings_options.hpp"

#include <CLI/CLI.hpp>
#include <vector>

#include "app/options/option_flags.hpp"
#include "core/api/join.hpp"
#include "core/api/project.hpp"

namespace joinscope {

void add_settings_options(CLI::App& app, SettingsRequest& options, Asks asks) {
  const auto add = [&](const std::string& flag, auto& target, const std::string& help) {
    return app.add_option(flag, target, help)->group("Settings");
  };
  std::vector<CLI::Option*> questions;
  if (asks != Asks::kNearest) {
    questions = {
        add("--threshold", options.threshold, "Pairs nearer than this distance match"),
        add("--min-similarity", options.min_similarity,
            "Pairs of at least this cosine similarity match"),
        add("--min-product", options.min_product, "Pairs of at least this inner product match"),
        add("--matches-per-query", options.matches_per_query,
            "Choose the threshold that gives about this many matches a query")};
  }
  if (asks != Asks::kThreshold)
    questions.push_back(add("-k,--top", options.k, "Each query's k nearest rows match")
                            ->check(CLI::Range(1, 1'000'000'000).description("")));
  for (std::size_t i = 0; i < questions.size(); ++i) {
    for (std::size_t other = 0; other < i; ++other) questions[i]->excludes(questions[other]);
  }

  std::string help = "auto: the cheapest plan that reaches --target-recall";
  for (const Preset& method : presets()) {
    help.append("\n").append(method.name).append(": ").append(method.description);
  }
  add("--method", options.method, help);
  add("--target-recall", options.target_recall,
      "The recall to reach, where a method tunes itself (0.99)")
      ->check(CLI::Range(0.0, 1.0));

  add_option_flags<Method>(app, options.switches, "Settings");
}

}  // namespace joinscope
