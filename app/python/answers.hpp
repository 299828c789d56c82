#pragma once

#include <pybind11/pybind11.h>

#include <cstdint>
#include <span>
#include <vector>

#include "core/api/run.hpp"

namespace joinscope::python {

/// Pairs by the numbers of their rows.
struct PairArrays {
  void add(RowId query, std::span<const Match> matches);

  std::vector<std::int64_t> queries;
  std::vector<std::int64_t> rows;
  std::vector<float> distances;
};

/// The outcome as buffers and texts. `query` and `data` are the pairs of a join, each dropped row
/// with the row that is kept in its place, the partners of a matching, or each suspect row with its
/// neighbour.
pybind11::dict answer_of(const Task& task, const Outcome& outcome, PairArrays pairs);

}  // namespace joinscope::python
