#pragma once

#include <QAbstractTableModel>
#include <QTimer>
#include <vector>

#include "ui/results/listing.hpp"

namespace joinscope {

/// A Listing, searched and sorted in the background.
class ListingModel : public QAbstractTableModel {
  Q_OBJECT

 public:
  ListingModel(Jobs& jobs, QObject* parent);

  /// May be null. A `column` under 0 means the listing's own order. Only items with a row that is
  /// in `selection`, unless that is empty, and has `search` as its number or in its texts are
  /// shown.
  void arrange(const ListingPtr& listing, int column, Qt::SortOrder order, const QString& search,
               const Selection& selection);
  /// What it shows, which follows arrange() after a moment.
  [[nodiscard]] const ListingPtr& listing() const { return listing_; }
  [[nodiscard]] Subject subject_at(int row) const { return listing_->subject(items_.at(row)); }

  /// All that pass the search. A very long table reaches so many rows in a few steps.
  [[nodiscard]] int lines() const { return static_cast<int>(items_.size()); }

  [[nodiscard]] int rowCount(const QModelIndex& parent = {}) const override;
  [[nodiscard]] int columnCount(const QModelIndex& parent = {}) const override;
  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
  [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation,
                                    int role) const override;

 signals:
  void arranged(int column, Qt::SortOrder order);

 private:
  void show(const ListingPtr& listing, std::vector<std::uint32_t> items);
  void grow();

  ListingPtr listing_;
  std::vector<std::uint32_t> items_;
  int rows_ = 0;
  QTimer growing_;
  Job job_;
};

}  // namespace joinscope
