// What the task Repair gives.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/api/indexes.hpp"

namespace joinscope {

/// An index, as measured on queries that the repair did not learn from.
struct IndexFigures {
  /// As Audit::index.
  std::string index;
  /// The ef or nprobe of the next four; 0 for a flat index.
  std::size_t width = 0;
  double recall = 0;
  std::size_t misses = 0;
  /// For a query. The time is that of the replay here, on one thread.
  double distances = 0;
  double microseconds = 0;
  std::uint64_t bytes = 0;
  std::size_t rows = 0;
  std::size_t deleted = 0;
  std::size_t unreachable = 0;
  std::vector<RecallPoint> curve;
};

struct Repair {
  /// "hnswlib" or "faiss".
  std::string library;
  /// "ef" or "nprobe".
  std::string width_name;
  std::size_t k = 10;
  double target = 0.99;
  TruthSource truth = TruthSource::kStored;
  TargetVerdict verdict = TargetVerdict::kMet;
  /// How many queries were learned from, and how many others measure it.
  std::size_t learned_from = 0;
  std::size_t held_out = 0;
  /// They are rows of the index, as no queries were given.
  bool own_rows = false;

  /// Nothing for plain vectors. Both are at the width in use, unless new cells need a larger one.
  std::optional<IndexFigures> before;
  IndexFigures after;
  /// Where that is under the target, at the least width that reaches it. A FAISS file has it
  /// stored.
  std::optional<IndexFigures> tuned;
  /// What was done, and what could not be, a sentence each.
  std::vector<std::string> steps;
  /// Python that loads the new file and sets what it does not store.
  std::string load;
};

}  // namespace joinscope
