#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/support/option.hpp"

namespace joinscope {

enum class Sharing : std::uint8_t { kNone, kHard, kSoft, kSelf };
enum class Hybrid : std::uint8_t { kOff, kForce, kAdaptive };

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
