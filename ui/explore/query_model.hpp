#pragma once

#include <QAbstractTableModel>
#include <optional>
#include <vector>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// The queries that take part, or those of the selection, with their figures from the whole join.
/// Sorting happens in the background.
class QueryModel : public QAbstractTableModel {
  Q_OBJECT

 public:
  enum Column { kQuery, kMatches, kRecall, kSteps, kSaved, kOod, kColumns };

  QueryModel(AppState& state, QObject* parent);

  [[nodiscard]] int rowCount(const QModelIndex& parent = {}) const override;
  [[nodiscard]] int columnCount(const QModelIndex& parent = {}) const override;
  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
  [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation,
                                    int role) const override;
  void sort(int column, Qt::SortOrder order) override;

  [[nodiscard]] RowId query_at(int row) const { return rows_.at(row); }
  /// Whether the queries have been scored, by the join or by anything else.
  [[nodiscard]] bool has_ood() const { return figures_.ood != nullptr; }
  /// -1 if it is not listed.
  [[nodiscard]] int row_of(RowId query) const;

 signals:
  /// The rows are in line with the state and the order asked for.
  void arranged();

 private:
  /// Immutable, so that a job can sort by it.
  struct Figures {
    Workload workload;
    JoinRunPtr join;
    std::shared_ptr<const QueryRecalls> recalls;
    std::shared_ptr<const OodScores> ood;
    std::shared_ptr<const Savings> savings;

    /// Nothing where it is not known, or does not exist.
    [[nodiscard]] std::optional<double> value(RowId query, int column) const;
    [[nodiscard]] std::vector<RowId> sorted(std::vector<RowId> rows, int column,
                                            Qt::SortOrder order) const;
  };

  void arrange();
  [[nodiscard]] QString text(RowId query, int column) const;

  AppState& state_;
  Figures figures_;
  std::vector<RowId> rows_;
  int column_ = kQuery;
  Qt::SortOrder order_ = Qt::AscendingOrder;
  Job sort_job_;
};

}  // namespace joinscope
