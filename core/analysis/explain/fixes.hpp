#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/project/project.hpp"

namespace joinscope {

/// Settings that were run, and did find a missed row. to_flags(config) gives their flags.
struct Fix {
  Method config;
  /// What the query costs with them, in distance computations.
  std::uint64_t distances = 0;
  /// What to change, for a button: "Force hybrid search with bridging".
  std::string advice;
};

/// For each of `rows`, true matches that `query` misses under `spec`, the cheapest settings that
/// find it and lose none of the query's other matches. Changes that walk the same index come
/// first, so that another is built only for a row that none of them finds; `exact` comes last.
std::vector<Fix> find_fixes(const Project& project, const JoinSpec& spec, RowId query,
                            std::span<const RowId> rows, const Progress& progress = {});

}  // namespace joinscope
