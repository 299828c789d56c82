#pragma once

#include <array>

#include <QStackedWidget>
#include "ui/results/listing_model.hpp"
#include "ui/widgets/fields.hpp"

namespace joinscope {

class Gallery;
class PairCard;
class Review;

/// The question's tables, one at a time. Under it stands the chosen line in full, or the pair that
/// is under review.
class TablesPanel : public QWidget {
  Q_OBJECT

 public:
  explicit TablesPanel(Cleaning& cleaning);

  /// Shows the lines that hold this row.
  void search_for(RowRef row);
  /// Of the current line, again.
  void show_subject();

 signals:
  void subject_changed(const joinscope::Subject& subject);

 private:
  enum Table : std::uint8_t {
    kPairs,
    kGroups,
    kRows,
    kLabels,
    kMatches,
    kWrong,
    kSuspects,
    kTables
  };
  struct Order {
    int column = -1;
    Qt::SortOrder direction = Qt::AscendingOrder;
  };

  QWidget* make_top();
  void set_up_table();
  void search_as_query();
  [[nodiscard]] bool applies(Table table) const;
  [[nodiscard]] ListingPtr wanted_listing() const;
  void follow_results();
  void arrange();
  void show_arranged(int column, Qt::SortOrder direction);
  void show_standing();

  Cleaning& cleaning_;
  AppState& state_;
  ListingModel* model_;
  Review* review_;
  QPushButton* reviewing_ =
      make_button(tr("Review  (R)"),
                  tr("Mark the doubtful pairs one at a time; your marks move the threshold"));
  Segmented* tables_ = new Segmented(tr("Tables"));
  QLineEdit* search_ =
      make_search_field(tr("Search the table"),
                        tr("Shows the lines that hold this text, label or row number (Ctrl+F)"),
                        tr("Search for a text, a label or a row"));
  QPushButton* clear_selection_ = make_button(
      tr("Clear the selection"), tr("Only lines with a selected row are shown"), "link");
  QLabel* standing_ = named(new ElidedLabel("muted"), tr("What the table holds"));
  QTableView* table_;
  QStackedWidget* details_ = new QStackedWidget;
  PairCard* card_;
  Gallery* gallery_;
  std::array<Order, kTables> orders_;
  /// What the listing was made from, and the listing.
  std::tuple<int, std::shared_ptr<const void>, double, std::vector<Verdict>> source_;
  ListingPtr listing_;
};

}  // namespace joinscope
