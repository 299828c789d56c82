#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/support/option.hpp"

namespace joinscope {

enum class NoticeCode : std::uint8_t {
  // These say what was decided.
  kChosenThreshold,
  kChosenMethod,
  kExactInsteadOfMap,
  kNewGraph,
  kTraceOfScan,
  kSampledRecall,
  kDecodedVectors,
  kEmbeddedTexts,
  kOnDisk,
  // These are warnings.
  kDoubtfulInput,
  kDoubtfulMetric,
  kNothingMatches,
  kOutOfDistribution,
  kLowRecall,
  kChains,
  kFormulas,
  kOverMemory,
  kPicturesLeftOut,
};

/// As in reports: "low_recall".
std::string_view name_of(NoticeCode code);

/// A change to the request that mends what a notice says.
struct Remedy {
  /// For a button: "Let auto choose".
  std::string title;
  /// By the names of the request's options, such as "target-recall".
  OptionChanges changes;
  /// Follows the changes in a sentence: "reaches the target".
  std::string effect;

  bool operator==(const Remedy&) const = default;
};

/// Something that a person should know about a run. Each front shows it in its own way.
struct Notice {
  NoticeCode code = NoticeCode::kDoubtfulInput;
  /// It names no flag where a remedy can stand for that.
  std::string text;
  std::optional<Remedy> remedy;

  [[nodiscard]] bool is_warning() const { return code >= NoticeCode::kDoubtfulInput; }
  bool operator==(const Notice&) const = default;
};

}  // namespace joinscope
