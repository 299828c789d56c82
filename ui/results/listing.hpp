#pragma once

#include <QString>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "ui/results/cleaning.hpp"

namespace joinscope {

/// The rows of each side that a search has hit.
struct Hits {
  RowMask queries;
  RowMask data;
};

/// What one line of a table stands for: a pair, a single query (with kNoRow), or several rows.
struct Subject {
  RowPair pair{kNoRow, kNoRow};
  std::vector<RowId> members;
  QString title;
  RowId runner_up = kNoRow;
};

struct Column {
  using Key = std::function<std::uint32_t(std::size_t item)>;

  QString title;
  /// It takes the room that the others leave.
  bool wide = false;
  std::function<QString(std::size_t item)> text;
  /// Prepares what it sorts by, which may take a moment.
  std::function<Key()> key;
};

/// A table that is never written out: items by number, and what to say of each. It is immutable, so
/// any thread may read it.
struct Listing {
  Workload workload;
  std::size_t size = 0;
  std::vector<Column> columns;
  /// The order in which it opens.
  int first_column = 0;
  Qt::SortOrder first_order = Qt::AscendingOrder;
  std::function<bool(std::size_t item, const Hits& hits)> is_hit;
  std::function<Subject(std::size_t item)> subject;
};

using ListingPtr = std::shared_ptr<const Listing>;

/// With a column for the marks, if there are any.
ListingPtr list_pairs(const JoinRunPtr& run, std::span<const Verdict> marks);
/// The sample's pairs under the threshold, which are known long before the join's.
ListingPtr list_sampled_pairs(const Workload& workload,
                              const std::shared_ptr<const NearestSample>& sample, double threshold);
ListingPtr list_groups(const FindingsPtr& cleaned);
ListingPtr list_rows(const FindingsPtr& cleaned);
ListingPtr list_labels(const FindingsPtr& cleaned);
ListingPtr list_partners(const MatchingPtr& matching);
/// The false and the missed matches. It needs known ones.
ListingPtr list_wrong_pairs(const MatchingPtr& matching);
ListingPtr list_suspects(const std::shared_ptr<const Outcome>& outcome);

}  // namespace joinscope
