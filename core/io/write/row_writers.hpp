#pragma once

#include <filesystem>
#include <span>

#include "core/results/dedup.hpp"
#include "core/results/groups.hpp"

namespace joinscope {

/// `group,size,row`, then the name and label where rows have them.
void write_groups(const std::filesystem::path& path, const VectorSet& set,
                  std::span<const Group> groups);

/// `row,keep,kept_row,distance`, for every row that is listed.
void write_decisions(const std::filesystem::path& path, const Workload& workload,
                     const RowDecisions& decisions);

/// To a .npy file, the numbers of these rows in the type that the input had, with all their columns
/// in side_data_path(). To any other, a list: `row`, then the name and label where rows have them.
void write_rows(const std::filesystem::path& path, const VectorSet& set,
                std::span<const RowId> rows, const Progress& progress = {});

inline constexpr std::string_view kSideDataEnding = ".rows.jsonl";
/// NAME.rows.jsonl for NAME.npy.
std::filesystem::path side_data_path(std::filesystem::path array);

}  // namespace joinscope
