#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/support/option.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

enum class Sharing : std::uint8_t { kNone, kHard, kSoft, kSelf };
enum class Hybrid : std::uint8_t { kOff, kForce, kAdaptive };

enum class CellUse : std::uint8_t { kNone, kPartition, kOnline };

/// The switches of the pipeline. A method is a preset of these.
struct JoinConfig {
  /// Examines every pair; the other switches play no part.
  bool exact = false;
  bool merged = false;
  /// Starts from the NN-Map's witnesses, on the data's own index.
  bool nnmap = false;
  Sharing sharing = Sharing::kNone;
  Hybrid hybrid = Hybrid::kOff;
  /// The expansion walks through query nodes, and hybrid search also starts from the out-of-range
  /// points that the greedy phase saw.
  bool bridge = false;
  std::size_t greedy_beam = 256;
  std::size_t hybrid_beam = 256;
  std::size_t convergence = 10;
  double ood_cutoff = 1.5;
  /// Above 1, BFS also walks through any node, query or data, nearer than this times the threshold.
  double margin = 1;
  /// Joins cells of the data, and walks no graph.
  CellUse cells = CellUse::kNone;
  /// The beam of a top-k search on a graph; 0 for the one that the index was saved with.
  std::size_t ef = 0;
  /// How many cells a query probes; 0 for as many as the target recall needs.
  std::size_t nprobe = 0;
  /// The merged index gets cross edges: from each query to the data, and between rows that share a
  /// query. Without `merged` it plays no part.
  bool cross = false;

  [[nodiscard]] bool probes() const { return cells != CellUse::kNone; }
  [[nodiscard]] bool crosses() const { return merged && cross; }
  [[nodiscard]] bool walks() const { return !exact && !probes(); }

  /// Whether queries run in the order of the spanning tree and inherit seeds.
  [[nodiscard]] bool shares_work() const {
    return !exact && (sharing == Sharing::kHard || sharing == Sharing::kSoft);
  }
  bool operator==(const JoinConfig&) const = default;
};

template <>
std::span<const Option<JoinConfig>> options_of<JoinConfig>();

/// Why these switches cannot work together, if they cannot.
std::optional<std::string> refusal(const JoinConfig& config);

/// The same, or why they do not fit this metric or k.
std::optional<std::string> refusal(const JoinConfig& config, const Workload& workload);

/// The ef or the nprobe in force; 0 where neither applies.
std::size_t search_width(const Workload& workload, const JoinConfig& config);
JoinConfig with_width(JoinConfig config, std::size_t width);
/// "ef" or "nprobe".
std::string_view width_name(const JoinConfig& config);
/// How the library that saved the data searches it, or else a plain search of the data's graph.
JoinConfig library_config(const Workload& workload);

struct Method {
  /// As typed after --method.
  std::string_view name;
  /// As shown in the window.
  std::string_view title;
  std::string_view description;
  JoinConfig config;
};

/// Every preset. `auto` is not one: the planner chooses among these.
std::span<const Method> methods();

/// Throws UsageError, with the names there are, for any other name.
const Method& find_method(std::string_view name);

/// The preset with the most switches in common.
const Method& nearest_method(const JoinConfig& config);

/// The command-line words that give this configuration: `--method NAME` and what differs from it.
std::vector<std::string> to_flags(const JoinConfig& config);

/// Those words without `--method`, on one line: "mi-adapt --bridge".
std::string describe(const JoinConfig& config);

}  // namespace joinscope
