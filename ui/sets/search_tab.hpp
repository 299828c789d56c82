#pragma once

#include <QWidget>

#include "core/api/join.hpp"
#include "ui/state/app_state.hpp"

class QLabel;
class QLineEdit;
class QSpinBox;
class QTableWidget;

namespace joinscope {

class Segmented;
class TraversalMap;

/// Top-k search within the data set on the union index: its trace, and its price.
class SearchTab : public QWidget {
 public:
  explicit SearchTab(AppState& state);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  struct Found;
  /// All that a result depends on.
  struct Request {
    std::optional<Project> project;
    /// Without the method and the threshold, which play no part.
    JoinSpec spec;
    RowId query = kNoRow;
    std::size_t k = 0;
    std::size_t beam = 0;
    bool on_union = true;
    bool operator==(const Request&) const = default;
  };

  static Found search(const Request& request, std::optional<SearchOverhead> known,
                      const Progress& progress);
  QWidget* make_results();
  void choose_query();
  void refresh();
  void show_work(const Found& found);
  void show_found(const Found& found);

  AppState& state_;
  Request asked_;
  /// Kept while only the query or the index to trace changes.
  std::optional<SearchOverhead> overhead_;
  QLineEdit* query_;
  QSpinBox* k_;
  QSpinBox* beam_;
  Segmented* index_;
  TraversalMap* map_;
  QLabel* ratio_;
  QLabel* ratio_note_;
  QLabel* work_;
  QTableWidget* nearest_;
  PlayHead head_;
  Job job_;
};

}  // namespace joinscope
