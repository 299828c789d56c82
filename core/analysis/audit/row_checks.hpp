#pragma once

#include "core/api/indexes.hpp"

namespace joinscope {

/// Adds to `audit` what shows in the rows, their ids, the graph and the cells, without a search.
void check_contents(const JoinInputs& inputs, Audit& audit);

/// Half of the longest list, which is M in HNSW.
std::size_t links_of_graph(const JoinInputs& inputs);

/// "1 row", "2 rows".
std::string rows_text(std::size_t count);

}  // namespace joinscope
