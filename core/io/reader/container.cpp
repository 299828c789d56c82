#include "core/io/reader/container.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/support/error.hpp"

namespace joinscope {

std::string listed(std::span<const std::string> names) {
  const auto first = names.first(std::min<std::size_t>(names.size(), 40));
  return fmt::format("{}{}", fmt::join(first, ", "), names.size() > first.size() ? ", ..." : "");
}

std::size_t choose_collection(Reading& reading, std::vector<std::string> names,
                              std::span<const std::size_t> filled) {
  FileFacts& facts = reading.facts;
  facts.collections = std::move(names);
  std::string asked = reading.options.collection;
  if (asked.empty()) asked = facts.array = reading.array;
  std::size_t chosen = std::ranges::find(facts.collections, asked) - facts.collections.begin();
  if (asked.empty()) {
    if (filled.empty()) refuse_empty();
    std::vector<std::string> offered;
    for (const std::size_t number : filled) offered.push_back(facts.collections[number]);
    if (filled.size() > 1) {
      throw Error(fmt::format("it holds several collections ({}); pick one with --collection",
                              listed(offered)));
    }
    chosen = filled.front();
  } else if (chosen == facts.collections.size()) {
    throw Error(
        fmt::format("it has no collection '{}'; it has {}", asked, listed(facts.collections)));
  }
  facts.understood.collection = facts.collections[chosen];
  return chosen;
}

std::string choose_array(Reading& reading, std::vector<std::string> matrices) {
  FileFacts& facts = reading.facts;
  facts.arrays = std::move(matrices);
  const auto holds = [&](std::string_view name) {
    return std::ranges::count(facts.arrays, name) > 0;
  };
  if (facts.arrays.empty()) throw Error("it holds no matrix of numbers");
  const std::string list = listed(facts.arrays);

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
  for (const std::string& other : facts.arrays) {
    if (other != facts.array && other != "*" && facts.array != "*")
      reading.leave_out(other, "it is another matrix, which FILE:NAME picks");
  }
  return facts.array;
}

}  // namespace joinscope
