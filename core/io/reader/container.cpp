#include "core/io/reader/container.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/support/error.hpp"

namespace joinscope {

std::string choose_array(Reading& reading, std::vector<std::string> matrices) {
  FileFacts& facts = reading.facts;
  facts.arrays = std::move(matrices);
  const auto holds = [&](std::string_view name) {
    return std::ranges::count(facts.arrays, name) > 0;
  };
  if (facts.arrays.empty()) throw Error("it holds no matrix of numbers");
  const auto listed = std::span(facts.arrays).first(std::min<std::size_t>(facts.arrays.size(), 40));
  const std::string list =
      fmt::format("{}{}", fmt::join(listed, ", "), facts.arrays.size() > 40 ? ", ..." : "");

  if (!reading.array.empty()) {
    facts.array = reading.array.substr(reading.array.starts_with('/') ? 1 : 0);
    if (!holds(facts.array)) {
      throw Error(fmt::format("it holds no matrix '{}'; it has {}", facts.array, list));
    }
  } else if (facts.arrays.size() == 1) {
    facts.array = facts.arrays.front();
  } else if (holds("train") && holds("test")) {
    facts.array = reading.as_queries ? "test" : "train";
    facts.query_array = "test";
  } else {
    throw Error(fmt::format("it holds several matrices ({}); pick one as in {}:{}", list,
                            reading.path.filename().string(), facts.arrays.front()));
  }
  return facts.array;
}

}  // namespace joinscope
