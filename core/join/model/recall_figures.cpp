#include "core/join/model/recall_figures.hpp"

#include <fmt/format.h>

#include <cmath>

namespace joinscope {

std::string recall_text(double recall) {
  const double shown = std::floor(1e4 * recall + 1e-8) / 1e4;
  return fmt::format("{:.4f}", recall < 1 ? std::min(shown, kHighestEstimate) : shown);
}

std::string describe(const RecallCheck& check, double target) {
  const RecallEstimate& recall = check.recall;
  std::string text = check.mended ? "The first run failed its check, and was repeated. " : "";
  if (!recall.estimated)
    return text + fmt::format("The recall is {}, by a complete check.", recall_text(recall.value));
  const std::string sample = fmt::format(
      "{} queries{}", check.sampled_queries,
      check.sampled_rows > 0 ? fmt::format(" and {} data rows", check.sampled_rows) : "");
  text += fmt::format("The recall is about {} ({}, with 95% confidence), by a check of {}.",
                      recall_text(recall.value),
                      recall.high > kHighestEstimate
                          ? "at least " + recall_text(recall.low)
                          : recall_text(recall.low) + " to " + recall_text(recall.high),
                      sample);
  if (check.is_inconclusive(target))
    text += fmt::format(" They have too few pairs to show that it reaches {}.", target);
  return text + " A sample cannot see a small group of rows whose pairs were all missed.";
}

}  // namespace joinscope
