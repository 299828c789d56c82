#include "ui/compare/difference_list.hpp"

#include <QListWidget>

#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/format.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMostListedFinds = 200;

QString count_of(const std::vector<OwnStep>& steps) {
  return format_count(static_cast<double>(steps.size()));
}

}  // namespace

DifferenceList::DifferenceList(Comparison& comparison)
    : comparison_(comparison),
      found_(new ElidedLabel("heading")),
      visited_(new ElidedLabel("muted")),
      finds_(new QListWidget) {
  found_->setAccessibleName(tr("Difference in matches"));
  visited_->setAccessibleName(tr("Difference in visits"));
  name_control(finds_, tr("Found by one side only"),
               tr("Choose one to see the step that found it"));
  finds_->setMinimumHeight(40);
  finds_->setIconSize({12, 12});
  finds_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Ignored);
  finds_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  finds_->setUniformItemSizes(true);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(10, 6, 8, 6);
  column->setSpacing(3);
  column->addWidget(found_);
  column->addWidget(visited_);
  column->addWidget(finds_, 1);
  column->addStretch();

  const auto jump = [this] {
    const QVariant step = finds_->selectedItems().isEmpty()
                              ? QVariant()
                              : finds_->selectedItems().constFirst()->data(Qt::UserRole);
    if (step.isValid()) comparison_.head().go_to(step.toULongLong());
  };
  connect(finds_, &QListWidget::itemSelectionChanged, this, jump);
  connect(finds_, &QListWidget::itemClicked, this, jump);
  connect(&comparison, &Comparison::runs_changed, this, &DifferenceList::show_differences);
  connect(&theme(), &Theme::changed, this, &DifferenceList::show_differences);
  show_differences();
}

void DifferenceList::show_differences() {
  setEnabled(comparison_.current());
  if (comparison_.runs() && !comparison_.current()) return;
  finds_->clear();
  if (!comparison_.runs()) {
    found_->clear();
    visited_->clear();
    return;
  }
  const auto& [a, b] = *comparison_.runs();
  const bool same = a.own.found.empty() && b.own.found.empty();
  found_->setText(same ? tr("Both found the same matches")
                       : tr("Found only by A: %1. Only by B: %2")
                             .arg(count_of(a.own.found), count_of(b.own.found)));
  const std::uint64_t shared = a.run->trace().work.distances() - a.own.visited.size();
  visited_->setText(tr("Visited only by A: %1. Only by B: %2. By both: %3")
                        .arg(count_of(a.own.visited), count_of(b.own.visited),
                             format_count(static_cast<double>(shared))));
  finds_->setVisible(!same);
  add_finds(0);
  add_finds(1);
}

void DifferenceList::add_finds(std::size_t side) {
  const ComparedRun& compared = comparison_.runs()->at(side);
  const Workload& workload = compared.run->inputs.workload;
  const auto listed =
      std::span(compared.own.found).first(std::min(compared.own.found.size(), kMostListedFinds));
  for (const OwnStep& find : listed) {
    QStringList parts{kSideNames.at(side), row_title(workload, find.row),
                      format_number(find.distance, 4), tr("step %1").arg(find.step),
                      row_caption(workload, find.row)};
    parts.removeAll(QString());
    auto* item =
        new QListWidgetItem(marker_icon(comparison_.style(side)), parts.join(" · "), finds_);
    item->setData(Qt::UserRole, qulonglong{find.step});
  }
  if (listed.size() < compared.own.found.size()) {
    finds_->addItem(tr("… and %1 more").arg(compared.own.found.size() - listed.size()));
  }
}

}  // namespace joinscope
