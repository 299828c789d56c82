#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/project/project.hpp"

namespace joinscope {

/// Something that is wrong with an index.
struct AuditFinding {
  enum class Kind : std::uint8_t {
    kWrongMetric,
    kUnreachable,
    kLowRecall,
    kFilter,
    kSelfMisses,
    kCopies,
    kZeroRows,
    kLengths,
    kDeleted,
    kQuantised
  };
  Kind kind;
  /// About the share of results that it costs or touches; findings are ranked by it.
  double weight = 0;
  std::string title;
  std::string sentence;
  /// The line to change in the user's own code; empty unless the library is known.
  std::string change;
  /// A search that shows it: a query of the spec, or else a data row's own vector.
  RowId example = kNoRow;
  bool by_own_vector = false;
  /// The ef or nprobe that mends it.
  std::optional<std::size_t> width;
};

struct Audit {
  std::size_t rows = 0;
  std::size_t deleted = 0;
  /// Rows that repeat an earlier one.
  std::size_t copies = 0;
  std::size_t zero_rows = 0;
  std::size_t unit_rows = 0;
  /// From the entry, on the base layer.
  std::vector<RowId> unreachable;
  /// Their own vector finds neither them nor a copy. Empty under the inner product, where it need
  /// not.
  std::vector<RowId> self_misses;
  Method config;
  std::string rule;
  /// The ef or nprobe in use, and the recall at it on `queries` queries, without a filter.
  std::size_t width = 0;
  std::size_t queries = 0;
  double recall = 1;
  std::optional<std::size_t> least_width;
  /// Under the spec's filter, or else under one that keeps a tenth of the rows.
  double filtered_recall = 1;
  /// The worst first.
  std::vector<AuditFinding> findings;
};

/// Of the data's index, at the spec's k (or 10), ef or nprobe, and target.
Audit audit(const Project& project, JoinSpec spec, const Progress& progress = {});

}  // namespace joinscope
