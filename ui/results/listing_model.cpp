#include "ui/results/listing_model.hpp"

#include <algorithm>
#include <limits>

#include "core/api/rows.hpp"
#include "ui/render/format.hpp"

namespace joinscope {
namespace {

/// A view keeps an entry for each row, and making millions at once would hold the window.
constexpr int kRowsAtOnce = 1 << 18;

RowMask hits_in(const VectorSet& set, const QString& search, const std::vector<RowId>* selected,
                const Progress& progress) {
  RowMask hits = selected != nullptr ? rows_as_mask(set, *selected) : RowMask(set.rows(), true);
  if (search.isEmpty()) return hits;
  const auto id = parse_id(search.toStdString());
  const auto holds = [&](const Texts& texts, RowId row) {
    return to_qt(entry_of(texts, row)).contains(search, Qt::CaseInsensitive);
  };
  // A number means a row, if there is one of that number.
  const std::optional<RowId> numbered = id ? row_with_id(set, *id) : std::nullopt;
  for (RowId row = 0; row < set.rows(); ++row) {
    progress.check();
    hits[row] = hits[row] && (numbered ? row == *numbered
                                       : holds(set.names(), row) || holds(set.labels(), row) ||
                                             holds(set.keys(), row));
  }
  return hits;
}

Hits find_hits(const Workload& workload, const QString& search, const Selection& selection,
               const Progress& progress) {
  const bool all = selection.empty();
  Hits hits{hits_in(*workload.queries, search,
                    all                                                 ? nullptr
                    : workload.self_join() && selection.queries.empty() ? &selection.data
                                                                        : &selection.queries,
                    progress)};
  hits.data = workload.self_join()
                  ? hits.queries
                  : hits_in(*workload.data, search, all ? nullptr : &selection.data, progress);
  return hits;
}

std::vector<std::uint32_t> arranged_items(const Listing& listing, int column, Qt::SortOrder order,
                                          const Hits* hits, const Progress& progress) {
  const Column::Key key = listing.columns.at(column).key();
  const std::uint32_t flip = order == Qt::AscendingOrder ? 0 : ~0U;
  std::vector<std::uint64_t> keyed;
  // A view has no more rows than this.
  const std::size_t size = std::min<std::size_t>(listing.size, std::numeric_limits<int>::max());
  for (std::size_t item = 0; item < size; ++item) {
    if (item % 4096 == 0) progress.check();
    if (hits == nullptr || listing.is_hit(item, *hits))
      keyed.push_back(std::uint64_t{key(item) ^ flip} << 32U | item);
  }
  std::sort(keyed.begin(), keyed.end());
  return {keyed.begin(), keyed.end()};
}

}  // namespace

ListingModel::ListingModel(Jobs& jobs, QObject* parent)
    : QAbstractTableModel(parent), job_(jobs, tr("Sorting the table"), JobKind::kForeground) {
  growing_.setInterval(10);
  connect(&growing_, &QTimer::timeout, this, &ListingModel::grow);
}

void ListingModel::arrange(const ListingPtr& listing, int column, Qt::SortOrder order,
                           const QString& search, const Selection& selection) {
  if (!listing) {
    job_.cancel();
    show(nullptr, {});
    emit arranged(-1, order);
    return;
  }
  if (column < 0 || column >= std::ssize(listing->columns))
    std::tie(column, order) = std::pair(listing->first_column, listing->first_order);
  job_.start(
      [=](const Progress& progress) {
        if (search.isEmpty() && selection.empty())
          return arranged_items(*listing, column, order, nullptr, progress);
        const Hits hits = find_hits(listing->workload, search, selection, progress);
        return arranged_items(*listing, column, order, &hits, progress);
      },
      [=, this](std::vector<std::uint32_t> items) {
        show(listing, std::move(items));
        emit arranged(column, order);
      });
}

void ListingModel::show(const ListingPtr& listing, std::vector<std::uint32_t> items) {
  const auto same_title = [](const Column& one, const Column& other) {
    return one.title == other.title;
  };
  // In the same shape, the table stays where it was scrolled to.
  const bool same_shape = listing && listing_ && !items.empty() && items.size() == items_.size() &&
                          std::ranges::equal(listing->columns, listing_->columns, same_title);
  if (!same_shape) beginResetModel();
  listing_ = listing;
  items_ = std::move(items);
  if (same_shape) {
    emit dataChanged(index(0, 0), index(rowCount() - 1, columnCount() - 1));
    return;
  }
  rows_ = std::min(lines(), kRowsAtOnce);
  endResetModel();
  growing_.start();
}

void ListingModel::grow() {
  const int more = std::min(lines() - rows_, kRowsAtOnce);
  if (more == 0) return growing_.stop();
  beginInsertRows({}, rows_, rows_ + more - 1);
  rows_ += more;
  endInsertRows();
}

int ListingModel::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : rows_;
}

int ListingModel::columnCount(const QModelIndex& parent) const {
  return parent.isValid() || !listing_ ? 0 : static_cast<int>(listing_->columns.size());
}

QVariant ListingModel::data(const QModelIndex& index, int role) const {
  if (!index.isValid()) return {};
  if (role == Qt::TextAlignmentRole) return headerData(index.column(), Qt::Horizontal, role);
  if (role != Qt::DisplayRole) return {};
  return listing_->columns.at(index.column()).text(items_.at(index.row()));
}

QVariant ListingModel::headerData(int section, Qt::Orientation orientation, int role) const {
  if (orientation != Qt::Horizontal || section < 0 || section >= columnCount()) return {};
  const Column& column = listing_->columns[section];
  if (role == Qt::DisplayRole) return column.title;
  if (role != Qt::TextAlignmentRole) return {};
  return static_cast<int>((column.wide ? Qt::AlignLeft : Qt::AlignRight) | Qt::AlignVCenter);
}

}  // namespace joinscope
