#include "ui/compare/difference_panel.hpp"

#include <QGridLayout>
#include <QListWidget>

#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostListedFinds = 200;

void add_table_heading(QGridLayout& grid, const QString& title, int space_above) {
  const int row = grid.rowCount();
  grid.setRowMinimumHeight(row, space_above);
  grid.addWidget(make_label(title, "heading"), row + 1, 0);
  for (int side = 0; side < 2; ++side) {
    grid.addWidget(make_label(kSideNames.at(side), "heading"), row + 1, side + 1, Qt::AlignRight);
  }
}

/// An entry that only says something.
void add_remark(QListWidget& list, const QString& text) {
  (new QListWidgetItem(text, &list))->setFlags(Qt::NoItemFlags);
}

}  // namespace

DifferencePanel::DifferencePanel(Comparison& comparison)
    : comparison_(comparison), finds_(new QListWidget) {
  auto* grid = new QGridLayout;
  grid->setHorizontalSpacing(14);
  grid->setVerticalSpacing(2);
  grid->setColumnStretch(0, 1);
  for (const int column : {1, 2}) grid->setColumnMinimumWidth(column, 50);
  add_table_heading(*grid, tr("Whole join"), 0);
  recall_ = add_row(*grid, tr("Recall"), tr("The share of the true pairs that it finds"));
  distances_ = add_row(*grid, tr("Distances a query"), tr("The mean number that it computes"));
  add_table_heading(*grid, tr("This query"), 5);
  visited_ = add_row(*grid, tr("Visited by it alone"), tr("Points that the other never measured"));
  found_ = add_row(*grid, tr("Found by it alone"), tr("Matches that the other missed"));

  name_control(finds_, tr("Found by one side only"),
               tr("Choose one to see the step that found it"));
  finds_->setMinimumHeight(40);
  finds_->setIconSize({12, 12});
  finds_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  finds_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  finds_->setUniformItemSizes(true);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(10, 8, 10, 8);
  column->addLayout(grid);
  column->addWidget(finds_, 1);

  const auto jump = [this] {
    if (const QListWidgetItem* item = finds_->selectedItems().value(0)) {
      comparison_.head().go_to(item->data(Qt::UserRole).toULongLong());
    }
  };
  connect(finds_, &QListWidget::itemSelectionChanged, this, jump);
  connect(finds_, &QListWidget::itemClicked, this, jump);
  connect(&comparison, &Comparison::joins_changed, this, &DifferencePanel::show_joins);
  connect(&comparison, &Comparison::runs_changed, this, &DifferencePanel::show_runs);
  connect(&theme(), &Theme::changed, this, &DifferencePanel::show_runs);
  show_joins();
  show_runs();
}

DifferencePanel::Row DifferencePanel::add_row(QGridLayout& grid, const QString& title,
                                              const QString& tip) {
  const int row = grid.rowCount();
  grid.addWidget(make_label(title, "muted"), row, 0);
  const Row figures{make_label(), make_label()};
  for (int side = 0; side < 2; ++side) {
    name_control(figures.at(side), QString("%1: %2").arg(kSideNames.at(side), title), tip);
    grid.addWidget(figures.at(side), row, side + 1, Qt::AlignRight);
  }
  return figures;
}

void DifferencePanel::show_joins() {
  const std::optional<ComparedJoins>& joins = comparison_.joins();
  for (std::size_t side = 0; side < 2; ++side) {
    const QString about = joins && joins->recall.at(side).estimated ? "≈ " : "";
    recall_.at(side)->setText(joins ? about + format_percent(joins->recall.at(side).value) : "–");
    distances_.at(side)->setText(joins ? format_number(joins->distances_per_query.at(side)) : "–");
  }
}

void DifferencePanel::show_runs() {
  const auto& runs = comparison_.runs();
  for (QWidget* part : QWidgetList{visited_[0], visited_[1], found_[0], found_[1], finds_}) {
    part->setEnabled(comparison_.current());
  }
  if (runs && !comparison_.current()) return;
  finds_->clear();
  for (std::size_t side = 0; side < 2; ++side) {
    const auto count = [&](std::vector<OwnStep> OwnSteps::*steps) {
      return runs ? format_count(static_cast<double>((runs->at(side).own.*steps).size())) : "–";
    };
    visited_.at(side)->setText(count(&OwnSteps::visited));
    found_.at(side)->setText(count(&OwnSteps::found));
    if (runs) add_finds(side);
  }
  if (runs && finds_->count() == 0) add_remark(*finds_, tr("Both found the same matches."));
}

void DifferencePanel::add_finds(std::size_t side) {
  const ComparedRun& compared = comparison_.runs()->at(side);
  const Workload& workload = compared.run->inputs.workload;
  const auto listed =
      std::span(compared.own.found).first(std::min(compared.own.found.size(), kMostListedFinds));
  for (const OwnStep& find : listed) {
    QStringList parts{tr("%1: %2 at %3")
                          .arg(kSideNames.at(side), row_phrase(workload, find.row),
                               format_number(find.distance, 4)),
                      row_caption(workload, find.row)};
    parts.removeAll(QString());
    auto* item =
        new QListWidgetItem(marker_icon(comparison_.style(side)), parts.join(" · "), finds_);
    item->setData(Qt::UserRole, qulonglong{find.step});
    item->setToolTip(plain_tooltip(item->text() + tr("\nFound at step %1").arg(find.step)));
  }
  if (listed.size() < compared.own.found.size()) {
    add_remark(*finds_, tr("… and %1 more").arg(compared.own.found.size() - listed.size()));
  }
}

}  // namespace joinscope
