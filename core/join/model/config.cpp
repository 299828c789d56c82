#include "core/join/model/config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::array kMethods{
    Method{"exact", "Exact", "Examines every pair and misses nothing", {.exact = true}},
    Method{"inlj", "INLJ", "Each query searches the data's index from its entry", {}},
    Method{"hws",
           "HWS",
           "Hard work sharing: a query starts from the matches of a similar one",
           {.sharing = Sharing::kHard}},
    Method{"sws",
           "SWS",
           "Soft work sharing: a query starts from the nearest point that a similar one saw",
           {.sharing = Sharing::kSoft}},
    Method{"mi",
           "MI",
           "Merged index: a query starts at its own node in a graph over both sets",
           {.merged = true, .sharing = Sharing::kSelf}},
    Method{"mi-adapt",
           "MI+Adapt",
           "Merged index, with hybrid search for the queries that score as out of distribution",
           {.merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kAdaptive}},
    Method{"mi-sws",
           "MI+SWS",
           "Merged index, with the seed of soft work sharing as well",
           {.merged = true, .sharing = Sharing::kSoft}},
    Method{"mi-hybrid",
           "MI+Hybrid",
           "Merged index, with hybrid search for every query",
           {.merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kForce}},
    Method{"sws-hybrid",
           "SWS+Hybrid",
           "Soft work sharing, with hybrid search for every query",
           {.sharing = Sharing::kSoft, .hybrid = Hybrid::kForce}},
    Method{"inlj-hybrid",
           "INLJ+Hybrid",
           "A search from the entry, with hybrid search for every query",
           {.hybrid = Hybrid::kForce}},
    Method{"nnmap",
           "NN-Map",
           "A query starts at its stored nearest row, or ends at once if that is out of range",
           {.nnmap = true, .hybrid = Hybrid::kAdaptive}},
};

}  // namespace

std::string_view name_of(Sharing sharing) {
  constexpr std::array kNames{"none", "hard", "soft", "self"};
  return kNames.at(static_cast<std::size_t>(sharing));
}

std::string_view name_of(Hybrid hybrid) {
  constexpr std::array kNames{"off", "force", "adaptive"};
  return kNames.at(static_cast<std::size_t>(hybrid));
}

std::optional<std::string> refusal(const JoinConfig& config) {
  if (config.greedy_beam == 0 || config.hybrid_beam == 0) return "a beam holds at least one point";
  if (config.convergence == 0) return "convergence takes at least one step";
  if (!std::isfinite(config.ood_cutoff) || config.ood_cutoff < 0) {
    return "the OOD cut-off is a finite number, zero or more";
  }
  if (!std::isfinite(config.margin) || config.margin < 1) {
    return "the margin is a multiple of the threshold, 1 or more";
  }
  if (config.exact) {
    if (config.merged || config.nnmap || config.bridge || config.sharing != Sharing::kNone ||
        config.hybrid != Hybrid::kOff || config.margin != 1) {
      return "the exact join walks no graph, so the graph switches do not apply to it";
    }
    return std::nullopt;
  }
  if (config.nnmap && config.merged) {
    return "the NN-Map stands in for the merged index: choose one of the two";
  }
  if (config.sharing == Sharing::kSelf && !config.merged) {
    return "self sharing starts at the query's own node, which only the merged index has";
  }
  if (config.hybrid == Hybrid::kAdaptive && !config.merged && !config.nnmap) {
    return "adaptive hybrid search needs OOD scores, which come from the merged index or the "
           "NN-Map";
  }
  if (config.bridge && config.hybrid == Hybrid::kOff && !config.merged) {
    return "bridging needs query nodes or hybrid search: use the merged index, or switch hybrid on";
  }
  return std::nullopt;
}

std::span<const Method> methods() {
  return kMethods;
}

const Method& find_method(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Method& method : kMethods) {
    if (method.name == name || (name == "nlj" && method.config.exact)) return method;
    names.push_back(method.name);
  }
  throw UsageError(
      fmt::format("there is no method '{}': choose from {}", name, fmt::join(names, ", ")));
}

const Method& nearest_method(const JoinConfig& config) {
  return *std::ranges::min_element(kMethods, {}, [&](const Method& method) {
    const JoinConfig& preset = method.config;
    const bool other_family = preset.exact != config.exact || preset.nnmap != config.nnmap ||
                              preset.merged != config.merged;
    return (other_family ? 8 : 0) + (preset.sharing != config.sharing ? 2 : 0) +
           (preset.hybrid != config.hybrid ? 1 : 0);
  });
}

std::vector<std::string> to_flags(const JoinConfig& config) {
  const Method& method = nearest_method(config);
  const JoinConfig& preset = method.config;
  std::vector<std::string> flags{"--method", std::string(method.name)};
  if (config.exact) return flags;
  const auto add = [&](const char* flag, const auto& value, const auto& usual) {
    if (value != usual) flags.insert(flags.end(), {flag, fmt::format("{}", value)});
  };
  add("--work-sharing", name_of(config.sharing), name_of(preset.sharing));
  add("--hybrid", name_of(config.hybrid), name_of(preset.hybrid));
  if (config.bridge) flags.emplace_back("--bridge");
  add("--greedy-beam", config.greedy_beam, preset.greedy_beam);
  add("--hybrid-beam", config.hybrid_beam, preset.hybrid_beam);
  add("--convergence", config.convergence, preset.convergence);
  add("--ood-cutoff", config.ood_cutoff, preset.ood_cutoff);
  add("--margin", config.margin, preset.margin);
  return flags;
}

std::string describe(const JoinConfig& config) {
  const std::vector<std::string> flags = to_flags(config);
  return fmt::format("{}", fmt::join(flags.begin() + 1, flags.end(), " "));
}

}  // namespace joinscope
