#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/support/option.hpp"
#include "core/vectors/question.hpp"

namespace joinscope {

struct Workload;

enum class Sharing : std::uint8_t { kNone, kHard, kSoft, kSelf };
enum class Hybrid : std::uint8_t { kOff, kForce, kAdaptive };

/// Examines every pair.
struct Exact {
  bool operator==(const Exact&) const = default;
};

/// Sorts the data into cells, and joins each query with the cells near it.
struct Cells {
  /// The cells are made ahead, from the data alone.
  bool online = false;
  /// How many cells a query probes; 0 for as many as the target recall needs.
  std::size_t nprobe = 0;

  bool operator==(const Cells&) const = default;
};

/// Searches a graph. These are the switches of its pipeline.
struct Walk {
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
  /// The beam of a top-k search on a graph; 0 for the one that the index was saved with.
  std::size_t ef = 0;
  /// The merged index gets cross edges: from each query to the data, and between rows that share a
  /// query. Without `merged` it plays no part.
  bool cross = false;

  [[nodiscard]] bool crosses() const { return merged && cross; }
  /// Whether queries run in the order of the spanning tree and inherit seeds.
  [[nodiscard]] bool shares_work() const {
    return sharing == Sharing::kHard || sharing == Sharing::kSoft;
  }
  bool operator==(const Walk&) const = default;
};

/// How a join finds its pairs.
class Method {
 public:
  constexpr Method() = default;
  constexpr Method(Exact all_pairs) : way_(all_pairs) {}
  constexpr Method(Cells on_cells) : way_(on_cells) {}
  constexpr Method(const Walk& on_graph) : way_(on_graph) {}

  [[nodiscard]] bool exact() const { return std::holds_alternative<Exact>(way_); }
  [[nodiscard]] bool probes() const { return std::holds_alternative<Cells>(way_); }
  [[nodiscard]] bool walks() const { return std::holds_alternative<Walk>(way_); }

  /// These throw std::bad_variant_access for another kind of method.
  [[nodiscard]] const Walk& walk() const { return std::get<Walk>(way_); }
  [[nodiscard]] Walk& walk() { return std::get<Walk>(way_); }
  [[nodiscard]] const Cells& cells() const { return std::get<Cells>(way_); }
  /// Its walk, or a walk with the usual settings if it is another kind of method.
  [[nodiscard]] Walk as_walk() const { return walks() ? walk() : Walk(); }

  /// What it needs to have built. Each is false, or 0, for a method that has no such setting.
  [[nodiscard]] bool merged() const { return walks() && walk().merged; }
  [[nodiscard]] bool nnmap() const { return walks() && walk().nnmap; }
  [[nodiscard]] bool crosses() const { return walks() && walk().crosses(); }
  [[nodiscard]] bool shares_work() const { return walks() && walk().shares_work(); }
  [[nodiscard]] bool online() const { return probes() && cells().online; }
  [[nodiscard]] std::size_t nprobe() const { return probes() ? cells().nprobe : 0; }

  bool operator==(const Method&) const = default;

 private:
  std::variant<Walk, Exact, Cells> way_;
};

/// The settings of all three kinds, under the keys that flags, files and tables use.
template <>
std::span<const Option<Method>> options_of<Method>();

/// Throws UsageError for a value out of range, or a setting that belongs to another kind of method.
Method with_changes(const Method& config, const OptionChanges& changes);

/// Why these settings cannot work together, if they cannot.
std::optional<std::string> refusal(const Method& config);

/// The same, or why they do not fit this metric or question.
std::optional<std::string> refusal(const Method& config, const Workload& workload,
                                   const std::optional<Question>& question);

/// The ef or the nprobe in force; 0 where neither applies.
std::size_t search_width(const Workload& workload, const Method& config);
Method with_width(Method config, std::size_t width);
/// "ef" or "nprobe".
std::string_view width_name(const Method& config);
/// How the library that saved the data searches it, or else a plain search of the data's graph.
Method library_config(const Workload& workload);

/// A method that has a name.
struct Preset {
  /// As typed after --method.
  std::string_view name;
  /// As shown in the window.
  std::string_view title;
  std::string_view description;
  Method config;
};

/// Every preset. `auto` is not one: the planner chooses among these.
std::span<const Preset> presets();

/// Throws UsageError, with the names there are, for any other name.
const Preset& find_preset(std::string_view name);

/// The preset with the most switches in common.
const Preset& nearest_preset(const Method& config);

/// The command-line words that give this configuration: `--method NAME` and what differs from it.
std::vector<std::string> to_flags(const Method& config);

/// Those words without `--method`, on one line: "mi-adapt --bridge".
std::string describe(const Method& config);

}  // namespace joinscope
