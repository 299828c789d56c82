// What a search has returned, judged against the true matches.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/api/replay.hpp"

namespace joinscope {

/// The distance of the farthest true match: under k, of the true k-th nearest row.
std::optional<float> farthest_truth(const QueryRun& run);

/// Whether a top-k search that holds this row holds one that is not among the true k nearest. A
/// row that ties with the k-th is right, as it is for the recall.
bool is_wrong_result(const QueryRun& run, RowId row, float distance);

struct Find {
  std::size_t step = 0;
  bool wrong = false;
};

/// The step at which each row that the search returns was found, ascending.
std::vector<Find> finds_of(const QueryRun& run);

/// The distances that the search computes after `step`.
std::size_t distances_after(const Trace& trace, std::size_t step);

}  // namespace joinscope
