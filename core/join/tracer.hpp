#pragma once

#include <unordered_map>
#include <vector>

#include "core/join/model/inputs.hpp"
#include "core/join/model/trace.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// trace_query() for many queries on one thread. Under work sharing it remembers what their
/// ancestors left, and so runs each of those only once.
class Tracer {
 public:
  Tracer(const JoinInputs& inputs, const Method& config, const Question& question);

  Trace trace(RowId query, bool cold = false, const Progress& progress = {});

 private:
  /// What `parent` leaves its children in the whole join.
  const std::vector<NodeId>& seeds_from(RowId parent, const Progress& progress);

  JoinInputs inputs_;
  Method config_;
  Question question_;
  /// By query row. A query without a parent inherits the empty one of kNoRow.
  std::unordered_map<RowId, std::vector<NodeId>> shared_seeds_{{kNoRow, {}}};
};

}  // namespace joinscope
