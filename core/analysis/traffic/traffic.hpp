#pragma once

#include <filesystem>

#include "core/analysis/planner/checked_join.hpp"
#include "core/api/traffic.hpp"

namespace joinscope {

/// Of a join that has run.
Traffic count_traffic(const CheckedJoin& joined, const Question& question,
                      const Progress& progress = {});

/// `set,row,visits`, for every row that the join could visit. With `swapped`, the join ran with
/// the sides exchanged, and the sets get back the names under which they were given.
void write_traffic(const std::filesystem::path& path, const Traffic& traffic, bool swapped);

}  // namespace joinscope
