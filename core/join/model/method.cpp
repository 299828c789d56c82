#include "core/join/model/method.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <limits>

#include "core/support/error.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {
namespace {

constexpr std::array kPresets{
    Preset{"exact", "Exact", "Examines every pair and misses nothing", Exact{}},
    Preset{"inlj", "INLJ", "Each query searches the data's index from its entry", Walk{}},
    Preset{"hws", "HWS",
           "Hard work sharing, as in SimJoin: a query starts from the matches of a similar one",
           Walk{.sharing = Sharing::kHard}},
    Preset{"sws", "SWS",
           "Soft work sharing: a query starts from the nearest point that a similar one saw",
           Walk{.sharing = Sharing::kSoft}},
    Preset{"mi", "MI", "Merged index: a query starts at its own node in a graph over both sets",
           Walk{.merged = true, .sharing = Sharing::kSelf}},
    Preset{"mi-adapt", "MI+Adapt",
           "Merged index, with hybrid search for the queries that score as out of distribution",
           Walk{.merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kAdaptive}},
    Preset{"mi-sws", "MI+SWS", "Merged index, with the seed of soft work sharing as well",
           Walk{.merged = true, .sharing = Sharing::kSoft}},
    Preset{"mi-hybrid", "MI+Hybrid", "Merged index, with hybrid search for every query",
           Walk{.merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kForce}},
    Preset{"sws-hybrid", "SWS+Hybrid", "Soft work sharing, with hybrid search for every query",
           Walk{.sharing = Sharing::kSoft, .hybrid = Hybrid::kForce}},
    Preset{"inlj-hybrid", "INLJ+Hybrid",
           "A search from the entry, with hybrid search for every query",
           Walk{.hybrid = Hybrid::kForce}},
    Preset{"nnmap", "NN-Map",
           "A query starts at its stored nearest row, or ends at once if that is out of range",
           Walk{.nnmap = true, .hybrid = Hybrid::kAdaptive}},
    Preset{"partition", "Partition",
           "Ours: sorts the rows into cells, and joins each query with the cells near it", Cells{}},
    Preset{"online", "Online", "Ours: the same on cells that are made ahead, from the data alone",
           Cells{.online = true}},
    Preset{
        "mi-cross", "MI+Cross",
        "Ours: MI+Adapt with added edges, from each query to the data and between rows that "
        "share a query",
        Walk{
            .merged = true, .sharing = Sharing::kSelf, .hybrid = Hybrid::kAdaptive, .cross = true}},
};

enum class CellUse : std::uint8_t { kNone, kPartition, kOnline };

/// A method as flags, files and tables hold it: the settings of all three kinds side by side.
struct Flat : Walk {
  bool exact = false;
  CellUse cells = CellUse::kNone;
  std::size_t nprobe = 0;
};

Flat flat_of(const Method& config) {
  const CellUse cells = config.online()   ? CellUse::kOnline
                        : config.probes() ? CellUse::kPartition
                                          : CellUse::kNone;
  return {config.as_walk(), config.exact(), cells, config.nprobe()};
}

Method method_of(const Flat& flat) {
  const bool probes = flat.cells != CellUse::kNone;
  if (flat.exact && probes) throw UsageError("the exact join has no cells");
  if (!flat.exact && !probes) {
    if (flat.nprobe > 0)
      throw UsageError("nprobe counts cells, and a graph has none: its search takes ef");
    return static_cast<const Walk&>(flat);
  }
  if (probes && flat.ef > 0)
    throw UsageError("ef is the beam on a graph: a search of cells takes nprobe");
  if (flat.merged || flat.nnmap || flat.bridge || flat.sharing != Sharing::kNone ||
      flat.hybrid != Hybrid::kOff || flat.margin != 1) {
    throw UsageError(fmt::format("{} walks no graph, so the graph switches do not apply to it",
                                 flat.exact ? "the exact join" : "a join on cells"));
  }
  if (flat.exact) return Exact{};
  return Cells{flat.cells == CellUse::kOnline, flat.nprobe};
}

}  // namespace

template <>
std::span<const Option<Flat>> options_of<Flat>() {
  constexpr double kFinite = std::numeric_limits<double>::max();
  static const std::vector<Option<Flat>> table{
      {&Flat::exact, {"exact"}},
      {&Flat::merged, {"merged", "--merged", "Merged", "Walk one index over both sets"}},
      {&Flat::nnmap, {"nnmap"}},
      {&Flat::sharing,
       {.key = "work_sharing",
        .flag = "--work-sharing",
        .title = "Sharing",
        .help = "Where a query's seeds come from",
        .choices = {{"none", "None", "Every query starts at the graph's entry"},
                    {"hard", "Hard", "A query starts from the matches of a similar one"},
                    {"soft", "Soft",
                     "A query starts from the nearest point that a similar one saw"},
                    {"self", "Own node", "A query starts at its own node, in the merged index"}}}},
      {&Flat::hybrid,
       {.key = "hybrid",
        .flag = "--hybrid",
        .title = "Hybrid",
        .help = "When the expansion walks through out-of-range points",
        .choices = {{"off", "Off", "The expansion steps only on points in range"},
                    {"force", "Force",
                     "The expansion may always cross points that are out of range"},
                    {"adaptive", "Adaptive",
                     "It may for queries that score as out of distribution (OOD)"}}}},
      {&Flat::bridge,
       {"bridge", "--bridge", "Bridge through queries",
        "Walk through query nodes, and start hybrid search even without a match"}},
      {&Flat::greedy_beam,
       {"greedy_beam", "--greedy-beam", "Greedy beam", "The size of the greedy queue", 1, 1e9, 8}},
      {&Flat::hybrid_beam,
       {"hybrid_beam", "--hybrid-beam", "Hybrid beam",
        "How many out-of-range points hybrid search keeps", 1, 1e9, 8}},
      {&Flat::convergence,
       {"convergence", "--convergence", "Convergence",
        "Greedy moves without progress before giving up", 1, 1e9}},
      {&Flat::ood_cutoff,
       {"ood_cutoff", "--ood-cutoff", "OOD cut-off",
        "Queries that score above this are out of distribution", 0, kFinite, 0.1}},
      {&Flat::margin,
       {"margin", "--margin", "Margin",
        "The expansion also walks points within this times the threshold", 1, kFinite, 0.01}},
      {&Flat::cells, {.key = "cells", .choices = {{"none"}, {"partition"}, {"online"}}}},
      {&Flat::ef,
       {"ef", "--ef", "ef", "The beam of a top-k search; 0 takes the index's own", 0, 1e9}},
      {&Flat::nprobe,
       {"nprobe", "--nprobe", "nprobe",
        "How many cells a query probes; 0 tunes that to the target recall", 0, 1e9}},
      {&Flat::cross, {"cross"}},
  };
  return table;
}

template <>
std::span<const Option<Method>> options_of<Method>() {
  static const std::vector<Option<Method>> table = [] {
    std::vector<Option<Method>> options;
    for (const Option<Flat>& option : options_of<Flat>()) {
      options.emplace_back(
          option,
          [&option](const OptionInfo&, const Method& config) {
            return option.get(flat_of(config));
          },
          [](const OptionInfo& self, Method& config, const OptionValue& value) {
            config = with_changes(config, {{std::string(self.key), value}});
          });
    }
    return options;
  }();
  return table;
}

Method with_changes(const Method& config, const OptionChanges& changes) {
  return method_of(with_changes(flat_of(config), changes));
}

std::optional<std::string> refusal(const Method& config) {
  try {
    check_ranges(flat_of(config));
  } catch (const UsageError& wrong) {
    return wrong.what();
  }
  if (!config.walks()) return std::nullopt;
  const Walk& walk = config.walk();
  if (walk.nnmap && walk.merged) {
    return "the NN-Map stands in for the merged index: choose one of the two";
  }
  if (walk.sharing == Sharing::kSelf && !walk.merged) {
    return "self sharing starts at the query's own node, which only the merged index has";
  }
  if (walk.hybrid == Hybrid::kAdaptive && !walk.merged && !walk.nnmap) {
    return "adaptive hybrid search needs OOD scores, which come from the merged index or the "
           "NN-Map";
  }
  if (walk.bridge && walk.hybrid == Hybrid::kOff && !walk.merged) {
    return "bridging needs query nodes or hybrid search: use the merged index, or switch hybrid on";
  }
  return std::nullopt;
}

std::optional<std::string> refusal(const Method& config, const Workload& workload,
                                   const std::optional<Question>& question) {
  if (auto reason = refusal(config)) return reason;
  for (const VectorSetPtr& side : {workload.data, workload.queries}) {
    if (auto reason = side && config.walks() ? why_no_graph(*side) : std::nullopt) return reason;
  }
  const Walk walk = config.as_walk();
  if (question && question->is_nearest() &&
      (walk.nnmap || walk.shares_work() || walk.hybrid != Hybrid::kOff || walk.bridge ||
       walk.margin != 1)) {
    return "work sharing, hybrid search, bridging, margins and NN-Maps need a threshold: the k "
           "nearest rows come from exact, inlj, mi, partition or online";
  }
  const bool own_cells =
      config.probes() && (config.nprobe() == 0 || !workload.data->info().saved.centres);
  const std::string_view what = walk.merged        ? "the merged index"
                                : walk.nnmap       ? "an NN-Map"
                                : walk.margin != 1 ? "a margin"
                                : own_cells        ? "a join on cells"
                                                   : "";
  if (what.empty() || workload.metric->is_true) return std::nullopt;
  return fmt::format("{} needs a true metric, and the inner product is none", what);
}

std::size_t search_width(const Workload& workload, const Method& config) {
  constexpr std::size_t kUsualEf = 64;
  if (!config.walks()) return config.nprobe();
  const std::size_t ef = config.walk().ef;
  const SavedSearch& saved = workload.data->info().saved;
  return ef > 0 ? ef : saved.width > 0 && !saved.centres ? saved.width : kUsualEf;
}

Method with_width(Method config, std::size_t width) {
  if (config.probes()) return Cells{config.online(), width};
  if (config.walks()) config.walk().ef = width;
  return config;
}

std::string_view width_name(const Method& config) {
  return config.probes() ? "nprobe" : "ef";
}

Method library_config(const Workload& workload) {
  const SavedSearch& saved = workload.data->info().saved;
  return saved.centres ? Method(Cells{.nprobe = saved.width}) : Method();
}

std::span<const Preset> presets() {
  return kPresets;
}

const Preset& find_preset(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Preset& method : kPresets) {
    if (method.name == name || (name == "nlj" && method.config.exact())) return method;
    names.push_back(method.name);
  }
  throw UsageError(
      fmt::format("there is no method '{}': choose from {}", name, fmt::join(names, ", ")));
}

const Preset& nearest_preset(const Method& config) {
  const Flat flat = flat_of(config);
  return *std::ranges::min_element(kPresets, {}, [&](const Preset& method) {
    const Flat preset = flat_of(method.config);
    const bool other_family = preset.exact != flat.exact || preset.cells != flat.cells ||
                              preset.nnmap != flat.nnmap || preset.merged != flat.merged ||
                              preset.crosses() != flat.crosses();
    return (other_family ? 8 : 0) + (preset.sharing != flat.sharing ? 2 : 0) +
           (preset.hybrid != flat.hybrid ? 1 : 0);
  });
}

std::vector<std::string> to_flags(const Method& config) {
  const Preset& method = nearest_preset(config);
  std::vector<std::string> flags{"--method", std::string(method.name)};
  if (!config.exact())
    std::ranges::move(flags_between(method.config, config), std::back_inserter(flags));
  return flags;
}

std::string describe(const Method& config) {
  const std::vector<std::string> flags = to_flags(config);
  return fmt::format("{}", fmt::join(flags.begin() + 1, flags.end(), " "));
}

}  // namespace joinscope
