#include <QGridLayout>
#include <QListWidget>

#include "ui/compare/comparison.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostListedFinds = 200;

void add_table_heading(QGridLayout& grid, const QString& title, int space_above) {
  const int row = grid.rowCount();
  grid.setRowMinimumHeight(row, space_above);
  grid.addWidget(make_label(title, "heading"), row + 1, 0);
  for (int side = 0; side < 2; ++side)
    grid.addWidget(make_label(kSideNames.at(side), "heading"), row + 1, side + 1, Qt::AlignRight);
}

/// Returns the label of each side.
std::array<QLabel*, 2> add_table_row(QGridLayout& grid, const QString& title, const QString& tip) {
  const int row = grid.rowCount();
  grid.addWidget(make_label(title, "muted"), row, 0);
  const std::array figures{make_label("–"), make_label("–")};
  for (int side = 0; side < 2; ++side) {
    name_control(figures.at(side), QString("%1: %2").arg(kSideNames.at(side), title), tip);
    grid.addWidget(figures.at(side), row, side + 1, Qt::AlignRight);
  }
  return figures;
}

void list_finds(QListWidget& list, const Comparison& comparison) {
  const auto add_remark = [&](const QString& text) {
    (new QListWidgetItem(text, &list))->setFlags(Qt::NoItemFlags);
  };
  for (std::size_t side = 0; side < 2; ++side) {
    const auto& [run, own, layout, tree, miss] = comparison.runs()->at(side);
    const std::size_t listed = std::min(own.found.size(), kMostListedFinds);
    for (const OwnStep& find : std::span(own.found).first(listed)) {
      QString text = tr("%1: %2 at %3")
                         .arg(kSideNames.at(side), row_phrase(run->inputs.workload, find.row),
                              format_number(find.distance, 4));
      const QString caption = row_caption(run->inputs.workload, find.row);
      if (!caption.isEmpty()) text += " · " + caption;
      auto* item = new QListWidgetItem(marker_icon(comparison.style(side)), text, &list);
      item->setData(Qt::UserRole, qulonglong{find.step});
      item->setToolTip(plain_tooltip(text + tr("\nFound at step %1").arg(find.step)));
    }
    if (listed < own.found.size()) add_remark(tr("… and %1 more").arg(own.found.size() - listed));
  }
  if (list.count() == 0) add_remark(tr("Both found the same matches."));
}

}  // namespace

QWidget* make_difference_panel(Comparison& comparison) {
  auto* grid = new QGridLayout;
  grid->setHorizontalSpacing(14);
  grid->setVerticalSpacing(2);
  grid->setColumnStretch(0, 1);
  for (const int column : {1, 2}) grid->setColumnMinimumWidth(column, 50);
  add_table_heading(*grid, tr("Whole join"), 0);
  const auto recall =
      add_table_row(*grid, tr("Recall"), tr("The share of the true pairs that it finds"));
  const auto distances =
      add_table_row(*grid, tr("Distances a query"), tr("The mean number that it computes"));
  add_table_heading(*grid, tr("This query"), 5);
  const auto visited =
      add_table_row(*grid, tr("Visited by it alone"), tr("Points that the other never measured"));
  const auto found =
      add_table_row(*grid, tr("Found by it alone"), tr("Matches that the other missed"));
  auto* finds = named(new QListWidget, tr("Found by one side only"),
                      tr("Choose one to see the step that found it"));
  finds->setMinimumHeight(40);
  finds->setIconSize({12, 12});
  finds->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  finds->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  finds->setUniformItemSizes(true);

  const auto jump = [finds, &comparison] {
    if (const QListWidgetItem* item = finds->selectedItems().value(0))
      comparison.head().go_to(item->data(Qt::UserRole).toULongLong());
  };
  QObject::connect(finds, &QListWidget::itemSelectionChanged, &comparison, jump);
  QObject::connect(finds, &QListWidget::itemClicked, &comparison, jump);
  QObject::connect(&comparison, &Comparison::joins_changed, finds, [=, &comparison] {
    const auto joins = comparison.joins();
    for (std::size_t side = 0; side < 2; ++side) {
      const QString about = joins && joins->recall[side].estimated ? "≈ " : "";
      recall[side]->setText(joins ? about + format_percent(joins->recall[side].value) : "–");
      distances[side]->setText(joins ? format_number(joins->distances_per_query[side]) : "–");
    }
  });
  const auto show_runs = [=, &comparison] {
    const auto& runs = comparison.runs();
    for (QWidget* part : QWidgetList{visited[0], visited[1], found[0], found[1], finds})
      part->setEnabled(comparison.current());
    if (runs && !comparison.current()) return;
    for (std::size_t side = 0; side < 2; ++side) {
      visited[side]->setText(runs ? format_count(runs->at(side).own.visited.size()) : "–");
      found[side]->setText(runs ? format_count(runs->at(side).own.found.size()) : "–");
    }
    finds->clear();
    if (runs) list_finds(*finds, comparison);
  };
  QObject::connect(&comparison, &Comparison::runs_changed, finds, show_runs);
  QObject::connect(&theme(), &Theme::changed, finds, show_runs);
  return holder(make_column({grid, wide(finds)}, {.margins = {10, 8, 10, 8}}));
}

}  // namespace joinscope
