#include <algorithm>

#include "core/api/maps.hpp"
#include "core/join/partition/cell_join.hpp"

namespace joinscope {

std::vector<std::uint32_t> cells_of_rows(const Workload& workload, const CellJoin* cells) {
  std::vector<std::uint32_t> homes;
  if (cells == nullptr) {
    homes = workload.data->info().saved.cells;
    // Rows that were added since have none.
    if (!homes.empty()) homes.resize(workload.data->rows(), kNoCell);
    return homes;
  }
  homes.resize(workload.data->rows(), kNoCell);
  for (CellId cell = 0; cell < cells->cells(); ++cell) {
    for (const RowId row : cells->rows_of(cell)) homes.at(row) = cell;
  }
  return homes;
}

}  // namespace joinscope
