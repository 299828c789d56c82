#include "core/join/model/config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <limits>

#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::array kMethods{
    Method{"exact", "Exact", "Examines every pair and misses nothing", {.exact = true}},
    Method{"inlj", "INLJ", "Each query searches the data's index from its entry", {}},
    Method{"hws",
           "HWS",
           "Hard work sharing, as in SimJoin: a query starts from the matches of a similar one",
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
    Method{"partition",
           "Partition",
           "Ours: sorts the rows into cells, and joins each query with the cells near it",
           {.cells = CellUse::kPartition}},
    Method{"online",
           "Online",
           "Ours: the same on cells that are made ahead, from the data alone",
           {.cells = CellUse::kOnline}},
    Method{"mi-cross",
           "MI+Cross",
           "Ours: MI+Adapt with added edges, from each query to the data and between rows that "
           "share a query",
           {.merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kAdaptive, .cross = true}},
};

}  // namespace

template <>
std::span<const Option<JoinConfig>> options_of<JoinConfig>() {
  constexpr double kFinite = std::numeric_limits<double>::max();
  static const std::vector<Option<JoinConfig>> table{
      {&JoinConfig::exact, {"exact"}},
      {&JoinConfig::merged, {"merged", "--merged", "Merged", "Walk one index over both sets"}},
      {&JoinConfig::nnmap, {"nnmap"}},
      {&JoinConfig::sharing,
       {.key = "work_sharing",
        .flag = "--work-sharing",
        .title = "Sharing",
        .help = "Where a query's seeds come from",
        .choices = {{"none", "None", "Every query starts at the graph's entry"},
                    {"hard", "Hard", "A query starts from the matches of a similar one"},
                    {"soft", "Soft",
                     "A query starts from the nearest point that a similar one saw"},
                    {"self", "Self", "A query starts at its own node, in the merged index"}}}},
      {&JoinConfig::hybrid,
       {.key = "hybrid",
        .flag = "--hybrid",
        .title = "Hybrid",
        .help = "When the expansion walks through out-of-range points",
        .choices = {{"off", "Off", "The expansion steps only on points in range"},
                    {"force", "Force",
                     "The expansion may always cross points that are out of range"},
                    {"adaptive", "Adaptive",
                     "It may for queries that score as out of distribution (OOD)"}}}},
      {&JoinConfig::bridge,
       {"bridge", "--bridge", "Bridge through queries",
        "Walk through query nodes, and start hybrid search even without a match"}},
      {&JoinConfig::greedy_beam,
       {"greedy_beam", "--greedy-beam", "Greedy beam", "The size of the greedy queue", 1, 1e9, 8}},
      {&JoinConfig::hybrid_beam,
       {"hybrid_beam", "--hybrid-beam", "Hybrid beam",
        "How many out-of-range points hybrid search keeps", 1, 1e9, 8}},
      {&JoinConfig::convergence,
       {"convergence", "--convergence", "Convergence",
        "Greedy moves without progress before giving up", 1, 1e9}},
      {&JoinConfig::ood_cutoff,
       {"ood_cutoff", "--ood-cutoff", "OOD cut-off",
        "Queries that score above this are out of distribution", 0, kFinite, 0.1}},
      {&JoinConfig::margin,
       {"margin", "--margin", "Margin",
        "The expansion also walks points within this times the threshold", 1, kFinite, 0.01}},
      {&JoinConfig::cells, {.key = "cells", .choices = {{"none"}, {"partition"}, {"online"}}}},
      {&JoinConfig::ef,
       {"ef", "--ef", "ef", "The beam of a top-k search; 0 takes the index's own", 0, 1e9}},
      {&JoinConfig::nprobe,
       {"nprobe", "--nprobe", "nprobe",
        "How many cells a query probes; 0 tunes that to the target recall", 0, 1e9}},
      {&JoinConfig::cross, {"cross"}},
  };
  return table;
}

std::optional<std::string> refusal(const JoinConfig& config) {
  try {
    check_ranges(config);
  } catch (const UsageError& wrong) {
    return wrong.what();
  }
  if (config.exact && config.probes()) return "the exact join has no cells";
  if (config.walks() && config.nprobe > 0)
    return "nprobe counts cells, and a graph has none: its search takes ef";
  if (config.probes() && config.ef > 0)
    return "ef is the beam on a graph: a search of cells takes nprobe";
  if (!config.walks()) {
    if (config.merged || config.nnmap || config.bridge || config.sharing != Sharing::kNone ||
        config.hybrid != Hybrid::kOff || config.margin != 1) {
      return fmt::format("{} walks no graph, so the graph switches do not apply to it",
                         config.exact ? "the exact join" : "a join on cells");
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

std::optional<std::string> refusal(const JoinConfig& config, const Workload& workload) {
  if (auto reason = refusal(config)) return reason;
  if (workload.k > 0 && (config.nnmap || config.shares_work() || config.hybrid != Hybrid::kOff ||
                         config.bridge || config.margin != 1)) {
    return "work sharing, hybrid search, bridging, margins and NN-Maps need a threshold: the k "
           "nearest rows come from exact, inlj, mi, partition or online";
  }
  const bool own_cells =
      config.probes() && (config.nprobe == 0 || !workload.data->info().saved.centres);
  const std::string_view what = config.merged        ? "the merged index"
                                : config.nnmap       ? "an NN-Map"
                                : config.margin != 1 ? "a margin"
                                : own_cells          ? "a join on cells"
                                                     : "";
  if (what.empty() || !workload.metric->by_product) return std::nullopt;
  return fmt::format("{} needs a true metric, and the inner product is none", what);
}

std::size_t search_width(const Workload& workload, const JoinConfig& config) {
  constexpr std::size_t kUsualEf = 64;
  if (!config.walks()) return config.probes() ? config.nprobe : 0;
  const SavedSearch& saved = workload.data->info().saved;
  return config.ef > 0 ? config.ef : saved.width > 0 && !saved.centres ? saved.width : kUsualEf;
}

JoinConfig with_width(JoinConfig config, std::size_t width) {
  (config.probes() ? config.nprobe : config.ef) = width;
  return config;
}

std::string_view width_name(const JoinConfig& config) {
  return config.probes() ? "nprobe" : "ef";
}

JoinConfig library_config(const Workload& workload) {
  const SavedSearch& saved = workload.data->info().saved;
  return saved.centres ? JoinConfig{.cells = CellUse::kPartition, .nprobe = saved.width}
                       : JoinConfig();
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
    const bool other_family = preset.exact != config.exact || preset.cells != config.cells ||
                              preset.nnmap != config.nnmap || preset.merged != config.merged ||
                              preset.crosses() != config.crosses();
    return (other_family ? 8 : 0) + (preset.sharing != config.sharing ? 2 : 0) +
           (preset.hybrid != config.hybrid ? 1 : 0);
  });
}

std::vector<std::string> to_flags(const JoinConfig& config) {
  const Method& method = nearest_method(config);
  std::vector<std::string> flags{"--method", std::string(method.name)};
  if (!config.exact)
    std::ranges::move(flags_between(method.config, config), std::back_inserter(flags));
  return flags;
}

std::string describe(const JoinConfig& config) {
  const std::vector<std::string> flags = to_flags(config);
  return fmt::format("{}", fmt::join(flags.begin() + 1, flags.end(), " "));
}

}  // namespace joinscope
