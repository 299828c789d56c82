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

std::vector<VectorSetPtr> bare_sets(const Catalog& catalog) {
  std::vector<VectorSetPtr> sets;
  sets.reserve(catalog.sets.size());
  for (const NamedSet& named : catalog.sets) sets.push_back(named.set);
  return sets;
}

}  // namespace

BudgetTab::BudgetTab(AppState& state)
    : state_(state),
      diagram_(new SetDiagram),
      budget_(new QSlider(Qt::Horizontal)),
      budget_text_(make_label()),
      action_(make_button({}, {}, "primary")),
      table_(make_sets_table(
          tr("Pairs"), {tr("Pair"), tr("Joins"), tr("Distances to enter"), tr("Planned coverage"),
                        tr("Size"), tr("Distances saved")})),
      hint_(make_paragraph({}, "muted")),
      pilot_job_(state.jobs(), tr("Pilot run")) {
  budget_->setRange(0, kBudgetSteps);
  budget_->setValue(kBudgetSteps);
  name_control(budget_, tr("Memory budget"), tr("The memory that all NN-Maps may take together"));
  budget_text_->setAccessibleName(tr("Budget"));
  budget_text_->setMinimumWidth(theme().scaled(130));
  for (const auto& [column, tip] :
       {std::pair(kJoins, tr("How often this pair is joined. Type a number")),
        std::pair(kEntryCost, tr("What a query's greedy search costs without a map")),
        std::pair(kCoverage, tr("The share of the queries that the planned map holds")),
        std::pair(kSaving,
                  tr("By the planned map or composed ones, over all joins of this pair"))}) {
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

  connect(diagram_, &SetDiagram::pair_clicked, &state, [&state](SetPair pair) {
    state.ask(state.spec().between(pair), tr("Changed the sides."));
  });
  connect(budget_, &QSlider::valueChanged, this, [this] {
    if (pilot_.pairs.empty() && !pilot_job_.running()) run_pilot();
    emit state_.work_changed();
  });
  connect(action_, &QPushButton::clicked, this,
          [this] { pilot_.pairs.empty() ? run_pilot() : build_maps(); });
  connect(table_, &QTableWidget::cellChanged, this, &BudgetTab::edit_frequency);
  connect(&state, &AppState::work_changed, this, &BudgetTab::refresh);
  state.add_section(
      this, "sets/budget",
      [this] {
        return Section{{{"share", budget_->value()}, {"joins", frequencies_}}};
      },
      [this](const Section& saved) {
        const QSignalBlocker quiet(budget_);
        budget_->setValue(saved.values["share"].toInt(kBudgetSteps));
        frequencies_ = saved.values["joins"].toObject();
        refresh();
      },
      Holds::kWork);
  refresh();
}

QString BudgetTab::frequency_key(SetPair pair) const {
  QStringList names{set_name(state_.catalog(), pair.queries),
                    set_name(state_.catalog(), pair.data)};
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
    frequencies_[frequency_key(even_demand(state_.catalog()).at(row).pair)] = typed;
  } else {
    state_.notify(tr("How often a pair is joined is a number, zero or more."), Severity::kWarning);
  }
  emit state_.work_changed();
}

void BudgetTab::run_pilot() {
  pilot_job_.start(
      [project = *state_.project(), spec = state_.spec()](const Progress& progress) {
        return pilot_maps(project, spec, even_demand(project.catalog()), progress);
      },
      [this, sets = bare_sets(state_.catalog())](NnMapPilot pilot) {
        pilot_ = std::move(pilot);
        piloted_ = sets;
        refresh();
      });
}

void BudgetTab::build_maps() {
  state_.edit(tr("Building the NN-Maps"), chosen_maps(pilot_, choices_), [](const Edited& edited) {
    const Catalog& catalog = edited.project.catalog();
    return tr("Built %1, of %2 in all.")
        .arg(format_count(static_cast<double>(catalog.maps.size()), tr("NN-Map"), tr("NN-Maps")),
             format_value(static_cast<double>(stored_map_bytes(catalog)), Unit::kBytes));
  });
}

void BudgetTab::refresh() {
  if (!state_.project()) return;
  const Catalog& catalog = state_.catalog();
  if (piloted_ != bare_sets(catalog)) {
    pilot_ = {};
    piloted_.clear();
  }

  for (std::size_t i = 0; i < pilot_.pairs.size(); ++i) {
    pilot_.candidates[i].frequency = frequency(pilot_.pairs[i]);
  }
  const std::size_t full = full_budget(catalog, even_demand(catalog));
  const std::size_t budget = full * budget_->value() / kBudgetSteps;
  choices_ = choose_maps(pilot_.candidates, budget);
  budget_text_->setText(tr("%1 of %2")
                            .arg(format_value(static_cast<double>(budget), Unit::kBytes),
                                 format_value(static_cast<double>(full), Unit::kBytes)));
  const bool measured = !pilot_.pairs.empty();
  action_->setText(measured ? tr("Build these NN-Maps") : tr("Plan the NN-Maps"));
  name_control(action_, action_->text(),
               measured ? tr("They take the place of all stored NN-Maps")
                        : tr("Measures on a sample what a map would save for each pair"));
  hint_->setText(
      catalog.sets.size() < 3
          ? tr("An NN-Map stores each query's nearest row, so that a join starts there or "
               "ends at once. With more sets (see Rows), the budget is shared out.")
          : tr("Type how often each pair is joined. Under a partial map the other "
               "queries start from covered ones; a pair without one composes others."));
  diagram_->set_diagram(make_diagram(catalog, state_.spec(), pilot_, choices_));
  show_table();
}

void BudgetTab::show_table() {
  const Catalog& catalog = state_.catalog();
  const std::vector<JoinDemand> demands = even_demand(catalog);
  table_->setRowCount(static_cast<int>(demands.size()));
  for (std::size_t row = 0; row < demands.size(); ++row) {
    const SetPair pair = stored_direction(catalog, demands[row].pair);
    set_sets_cell(*table_, row, kPair, pair_title(catalog, pair));
    set_sets_cell(*table_, row, kJoins, QString::number(frequency(pair)), true);
    if (choices_.empty()) {
      for (int column = kEntryCost; column <= kSaving; ++column) {
        set_sets_cell(*table_, row, column, "–");
      }
      continue;
    }
    const NnMapChoice& choice = choices_[row];
    set_sets_cell(*table_, row, kEntryCost, format_number(pilot_.candidates[row].costs.cold));
    set_sets_cell(*table_, row, kCoverage,
                  choice.composed ? tr("Composed") : format_percent(choice.coverage));
    set_sets_cell(*table_, row, kMapSize,
                  format_value(static_cast<double>(choice.bytes), Unit::kBytes));
    set_sets_cell(*table_, row, kSaving, format_count(choice.benefit));
  }
  const int rows = std::min(table_->rowCount(), 6);
  table_->setFixedHeight(table_->horizontalHeader()->sizeHint().height() +
                         rows * table_->rowHeight(0) + 4);
}

}  // namespace joinscope
