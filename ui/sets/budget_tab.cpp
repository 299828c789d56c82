#include "ui/sets/budget_tab.hpp"

#include <QHeaderView>
#include <QJsonArray>
#include <QJsonDocument>
#include <QSlider>
#include <algorithm>
#include <cmath>

#include "ui/render/chart_data.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/sets/describe_sets.hpp"
#include "ui/sets/sets_tables.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

constexpr int kBudgetSteps = 100;
enum BudgetColumn : std::uint8_t { kPair, kJoins, kEntryCost, kCoverage, kMapSize, kSaving };

std::vector<VectorSetPtr> bare_sets(const Collection& collection) {
  std::vector<VectorSetPtr> sets;
  sets.reserve(collection.sets.size());
  for (const NamedSet& named : collection.sets) sets.push_back(named.set);
  return sets;
}

}  // namespace

BudgetTab::BudgetTab(SetsEditor& editor)
    : editor_(editor),
      diagram_(new SetDiagram),
      budget_(new QSlider(Qt::Horizontal)),
      budget_text_(make_label()),
      action_(make_button({}, {}, "primary")),
      table_(make_sets_table(
          tr("Pairs"), {tr("Pair"), tr("Joins"), tr("Distances to enter"), tr("Planned coverage"),
                        tr("Size"), tr("Distances saved")})),
      hint_(make_paragraph({}, "muted")) {
  budget_->setRange(0, kBudgetSteps);
  budget_->setValue(kBudgetSteps);
  name_control(budget_, tr("Memory budget"), tr("The memory that all maps may take together"));
  budget_text_->setAccessibleName(tr("Budget"));
  budget_text_->setMinimumWidth(theme().scaled(130));
  for (const auto& [column, tip] :
       {std::pair(kJoins, tr("How often this pair is joined. Type a number")),
        std::pair(kEntryCost, tr("What a query's greedy search costs without a map")),
        std::pair(kCoverage, tr("The share of the queries that the planned map holds")),
        std::pair(kSaving, tr("By the planned map, over all joins of this pair"))}) {
    table_->horizontalHeaderItem(column)->setToolTip(tip);
  }
  table_->setEditTriggers(table_->editTriggers() | QAbstractItemView::SelectedClicked);

  auto* row = new QHBoxLayout;
  row->setSpacing(12);
  row->addWidget(make_label(tr("Memory budget"), "heading"));
  row->addWidget(budget_, 1);
  row->addWidget(budget_text_);
  row->addWidget(action_);
  auto* column = new QVBoxLayout(this);
  column->addWidget(diagram_, 1);
  column->addLayout(row);
  column->addWidget(table_);
  column->addWidget(hint_);

  connect(diagram_, &SetDiagram::pair_clicked, &editor, &SetsEditor::choose);
  connect(budget_, &QSlider::valueChanged, this, [this] {
    if (pilot_.pairs.empty() && !editor_.busy()) run_pilot();
    refresh();
  });
  connect(action_, &QPushButton::clicked, this,
          [this] { pilot_.pairs.empty() ? run_pilot() : build_maps(); });
  connect(table_, &QTableWidget::cellChanged, this, &BudgetTab::edit_frequency);
  connect(&editor, &SetsEditor::changed, this, &BudgetTab::refresh);
  editor.state().add_section(
      "sets/budget",
      [this] {
        return Section{{{"share", budget_->value()}, {"joins", frequencies_}}};
      },
      [this](const Section& saved) {
        const QSignalBlocker quiet(budget_);
        budget_->setValue(saved.values["share"].toInt(kBudgetSteps));
        frequencies_ = saved.values["joins"].toObject();
        refresh();
      });
  refresh();
}

QString BudgetTab::frequency_key(SetPair pair) const {
  QStringList names{editor_.name(pair.queries), editor_.name(pair.data)};
  names.sort();
  return QJsonDocument(QJsonArray::fromStringList(names)).toJson(QJsonDocument::Compact);
}

double BudgetTab::frequency(SetPair pair) const {
  return std::max(0.0, frequencies_[frequency_key(pair)].toDouble(1));
}

void BudgetTab::edit_frequency(int row) {
  bool is_number = false;
  const double typed = table_->item(row, kJoins)->text().toDouble(&is_number);
  if (is_number && std::isfinite(typed) && typed >= 0) {
    frequencies_[frequency_key(even_demand(editor_.collection()).at(row).pair)] = typed;
  } else {
    editor_.state().notify(tr("How often a pair is joined is a number, zero or more."),
                           Severity::kWarning);
  }
  refresh();
}

void BudgetTab::run_pilot() {
  const auto pilot = std::make_shared<MapPilot>();
  const auto measure = [pilot](SetsDraft& draft, const Progress& progress) {
    *pilot = pilot_maps(draft.collection, even_demand(draft.collection), draft.cache, progress);
    return QString();
  };
  editor_.apply(tr("Pilot run"), measure, [this, pilot] {
    pilot_ = std::move(*pilot);
    piloted_ = bare_sets(editor_.collection());
    refresh();
  });
}

void BudgetTab::build_maps() {
  const auto build = [pilot = pilot_, choices = choices_](SetsDraft& draft,
                                                          const Progress& progress) {
    store_chosen_maps(draft.collection, pilot, choices, 1, false, progress);
    const auto count = static_cast<double>(draft.collection.maps.size());
    const auto bytes = static_cast<double>(stored_map_bytes(draft.collection));
    return tr("Built %1, of %2 in all.")
        .arg(format_count(count, tr("map"), tr("maps")), format_value(bytes, Unit::kBytes));
  };
  editor_.apply(tr("Building the maps"), build);
}

void BudgetTab::refresh() {
  const Collection& collection = editor_.collection();
  if (piloted_ != bare_sets(collection)) {
    pilot_ = {};
    piloted_.clear();
  }
  if (collection.sets.empty()) return;
  for (std::size_t i = 0; i < pilot_.pairs.size(); ++i) {
    pilot_.candidates[i].frequency = frequency(pilot_.pairs[i]);
  }
  const std::size_t full = full_budget(collection, even_demand(collection));
  const std::size_t budget = full * budget_->value() / kBudgetSteps;
  choices_ = choose_maps(pilot_.candidates, budget);
  budget_text_->setText(tr("%1 of %2")
                            .arg(format_value(static_cast<double>(budget), Unit::kBytes),
                                 format_value(static_cast<double>(full), Unit::kBytes)));
  const bool measured = !pilot_.pairs.empty();
  action_->setText(measured ? tr("Build these maps") : tr("Plan the maps"));
  name_control(action_, action_->text(),
               measured ? tr("They take the place of all stored maps")
                        : tr("Measures on a sample what a map would save for each pair"));
  hint_->setText(collection.sets.size() < 3
                     ? tr("A map stores each query's nearest row, so that a join starts there or "
                          "ends at once. With more sets (see Rows), the budget is shared out.")
                     : tr("Type how often each pair is joined. Under a partial map the other "
                          "queries start from covered ones; a pair without one composes others."));
  diagram_->set_diagram(make_diagram(collection, editor_.pair(), pilot_, choices_));
  show_table();
}

void BudgetTab::show_table() {
  const Collection& collection = editor_.collection();
  const std::vector<JoinDemand> demands = even_demand(collection);
  table_->setRowCount(static_cast<int>(demands.size()));
  for (std::size_t row = 0; row < demands.size(); ++row) {
    const SetPair pair = stored_direction(collection, demands[row].pair);
    set_sets_cell(*table_, row, kPair, pair_title(collection, pair));
    set_sets_cell(*table_, row, kJoins, QString::number(frequency(pair)), true);
    if (choices_.empty()) {
      for (int column = kEntryCost; column <= kSaving; ++column) {
        set_sets_cell(*table_, row, column, "–");
      }
      continue;
    }
    const MapChoice& choice = choices_[row];
    set_sets_cell(*table_, row, kEntryCost, format_number(pilot_.candidates[row].costs.cold));
    set_sets_cell(*table_, row, kCoverage, format_percent(choice.coverage));
    set_sets_cell(*table_, row, kMapSize,
                  format_value(static_cast<double>(choice.bytes), Unit::kBytes));
    set_sets_cell(*table_, row, kSaving, format_count(choice.benefit));
  }
  const int rows = std::min(table_->rowCount(), 6);
  table_->setFixedHeight(table_->horizontalHeader()->sizeHint().height() +
                         rows * table_->rowHeight(0) + 4);
}

}  // namespace joinscope
