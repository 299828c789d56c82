#include "core/vectors/sampling.hpp"

#include <algorithm>

#include "core/support/random.hpp"

namespace joinscope {

std::vector<RowId> sample_rows(std::span<const RowId> rows, std::size_t count, std::uint64_t seed) {
  std::vector<RowId> chosen = Random(seed).sample(rows.size(), count);
  for (RowId& place : chosen) place = rows[place];
  std::ranges::sort(chosen);
  return chosen;
}

std::vector<RowId> offered_rows(const Workload& workload) {
  std::vector<RowId> rows;
  for (RowId row = 0; row < workload.data->rows(); ++row) {
    if (workload.offers(row)) rows.push_back(row);
  }
  return rows;
}

std::size_t queries_within(const Workload& workload, double operations) {
  // In few dimensions a pair costs more than its arithmetic.
  const std::size_t width = std::max<std::size_t>(workload.data->dimension(), 32);
  const auto each = static_cast<double>(workload.data->rows() * width);
  return static_cast<std::size_t>(std::min(operations / each, static_cast<double>(kMaxRows)));
}

}  // namespace joinscope
