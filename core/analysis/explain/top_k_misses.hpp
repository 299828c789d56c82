#pragma once

#include <string>

#include "core/analysis/explain/misses.hpp"
#include "core/analysis/explain/search_record.hpp"

namespace joinscope {

/// The parts of explain_misses() for a top-k search on a graph, and for cells.
Miss explain_not_nearest(const JoinInputs& inputs, const Trace& trace, const SearchRecord& record,
                         const Match& match, std::vector<PathNode> path);
std::vector<Miss> explain_unprobed(const JoinInputs& inputs, const Trace& trace,
                                   std::span<const Match> missed);

/// Where any data row stands for a query.
struct RowStanding {
  float distance = 0;
  /// Among the rows that take part, from 1; 0 for one that takes none.
  std::size_t rank = 0;
  bool returned = false;
  /// Why it is returned or not, in plain words.
  std::string sentence;
};
RowStanding standing_of(const Workload& workload, const Trace& trace, RowId row);

/// "1st", "412th".
std::string ordinal(std::size_t number);

}  // namespace joinscope
