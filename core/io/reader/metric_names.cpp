#include "core/io/reader/metric_names.hpp"

#include <fmt/format.h>

#include "core/io/bytes/text.hpp"

namespace joinscope {

void note_metric(std::string_view name, FileFacts& facts) {
  const std::string key = lower_case(trimmed(name));
  facts.metric.reset();
  if (key == "euclidean" || key == "l2") {
    facts.metric = Metric::kL2;
  } else if (key == "angular" || key == "cosine" || key == "normalized") {
    facts.metric = Metric::kCosine;
  } else if (key == "ip" || key == "dot") {
    facts.metric = Metric::kProduct;
  } else if (key == "hamming") {
    facts.metric = Metric::kHamming;
  } else {
    facts.other_metric = to_utf8(key);
  }
}

std::string other_metric_advice(std::string_view metric) {
  const std::string_view advice =
      metric == "jaccard" || metric == "tanimoto"
          ? "No threshold of L2 or cosine gives its pairs. With one 0 or 1 for each element, a "
            "pair "
            "of Jaccard similarity S or more is among those of --metric cosine --min-similarity S"
          : "To join it all the same, say --metric l2 or --metric cosine; the pairs are then those "
            "of that metric";
  return fmt::format("it is meant for the metric '{}', which JoinScope does not have. {}", metric,
                     advice);
}

}  // namespace joinscope
