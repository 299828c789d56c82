#pragma once

#include <map>
#include <span>
#include <utility>

#include "core/join/model/result.hpp"
#include "core/project/catalog.hpp"

namespace joinscope {

/// What a person has said of pairs. It overrules their distance.
class PairMarks {
 public:
  PairMarks() = default;
  PairMarks(const Workload& workload, std::span<const Verdict> verdicts);

  [[nodiscard]] bool empty() const { return apart_.empty() && together_.empty(); }
  [[nodiscard]] bool are_different(RowId query, RowId row) const;
  /// The rows that are marked as the same as this query, ascending. In a self-join each pair stands
  /// under both of its rows.
  [[nodiscard]] std::span<const Match> same_as(RowId query) const;
  [[nodiscard]] bool involves_query(RowId query) const;
  [[nodiscard]] bool involves_row(RowId row) const;

  /// Without the pairs that are different, and with those that are the same, of the queries from
  /// `first` up to `end`.
  [[nodiscard]] PairTable obeyed(const PairTable& pairs, RowId first = 0, RowId end = kNoRow) const;

 private:
  Workload workload_;
  std::map<RowId, std::vector<RowId>> apart_;
  std::map<RowId, std::vector<Match>> together_;
  RowMask marked_rows_;
};

}  // namespace joinscope
