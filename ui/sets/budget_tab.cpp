#include <QHeaderView>
#include <QJsonArray>
#include <QJsonDocument>
#include <QSlider>
#include <algorithm>
#include <cmath>

#include "ui/render/theme.hpp"
#include "ui/sets/describe_sets.hpp"
#include "ui/sets/parts.hpp"
#include "ui/sets/sets_table.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

constexpr int kBudgetSteps = 100;

/// The diagram of sets and maps, and the choice of maps under a memory budget.
class BudgetTab : public StateView {
 public:
  explicit BudgetTab(AppState& state) : StateView(state) {
    budget_->setRange(0, kBudgetSteps);
    name_control(budget_, tr("Memory budget"), tr("The memory that all NN-Maps may take together"));
    budget_text_->setMinimumWidth(theme().scaled(130));
    table_->add_column(tr("Joins"), tr("How often this pair is joined. Type a number"));
    table_->add_column(tr("Distances to enter"),
                       tr("What a query's greedy search costs without a map"));
    table_->add_column(tr("Planned coverage"),
                       tr("The share of the queries that the planned map holds"));
    table_->add_column(tr("Size"));
    table_->add_column(tr("Distances saved"),
                       tr("By the planned map or composed ones, over all joins of this pair"));
    table_->setEditTriggers(table_->editTriggers() | QAbstractItemView::SelectedClicked);
    QLayout* row =
        make_row({make_label(tr("Memory budget"), "heading"), wide(budget_), budget_text_, action_},
                 {.spacing = 12});
    setLayout(make_column({wide(diagram_), row, table_, hint_}, {.margins = kPageMargins}));
    budget_->setValue(kBudgetSteps);

    connect(diagram_, &SetDiagram::pair_clicked, &state, [&state](SetPair pair) {
      state.ask(state.spec().between(pair), tr("Changed the sides."));
    });
    connect(budget_, &QSlider::valueChanged, this, [this] {
      run_pilot();
      emit state_.work_changed();
    });
    on_click(action_, this, [this] { pilot_.value() ? build_maps() : run_pilot(); });
    connect(table_, &QTableWidget::cellChanged, this, &BudgetTab::edit_frequency);
    const auto save = [this] {
      return Section{{{"share", budget_->value()}, {"joins", frequencies_}}};
    };
    const auto restore = [this](const Section& saved) {
      const QSignalBlocker quiet(budget_);
      budget_->setValue(saved.values["share"].toInt(kBudgetSteps));
      frequencies_ = saved.values["joins"].toObject();
      redraw();
    };
    state.add_section(this, "sets/budget", save, restore, Holds::kWork);
  }

 private:
  static constexpr int kJoinsColumn = 1;

  /// The names of both sets, which outlast a change of the others.
  [[nodiscard]] QString frequency_key(SetPair pair) const {
    QStringList names{set_name(state_.catalog(), pair.queries),
                      set_name(state_.catalog(), pair.data)};
    names.sort();
    return QJsonDocument(QJsonArray::fromStringList(names)).toJson(QJsonDocument::Compact);
  }

  [[nodiscard]] double frequency(SetPair pair) const {
    return std::max(0.0, frequencies_[frequency_key(pair)].toDouble(1));
  }

  void edit_frequency(int row) {
    bool is_number = false;
    const double typed = table_->item(row, kJoinsColumn)->text().toDouble(&is_number);
    if (is_number && std::isfinite(typed) && typed >= 0) {
      frequencies_[frequency_key(even_demand(state_.catalog()).at(row).pair)] = typed;
    } else {
      state_.notify(tr("How often a pair is joined is a number, zero or more."),
                    Severity::kWarning);
    }
    emit state_.work_changed();
  }

  /// A pilot holds for these sets, whatever their names and their maps.
  [[nodiscard]] std::vector<VectorSetPtr> pilot_key() const {
    std::vector<VectorSetPtr> sets;
    std::ranges::transform(state_.catalog().sets, std::back_inserter(sets), &NamedSet::set);
    return sets;
  }

  void run_pilot() {
    pilot_.retry();
    pilot_.get(pilot_key(),
               [project = *state_.project(), spec = state_.spec()](const Progress& progress) {
                 return pilot_maps(project, spec, even_demand(project.catalog()), progress);
               });
  }

  void build_maps() {
    state_.edit(tr("Building the NN-Maps"), chosen_maps(*pilot_.value(), choices_),
                [](const Edited& edited) {
                  const Catalog& catalog = edited.project.catalog();
                  return tr("Built %1, of %2 in all.")
                      .arg(format_count(catalog.maps.size(), tr("NN-Map"), tr("NN-Maps")),
                           format_bytes(stored_map_bytes(catalog)));
                });
  }

  void draw() override {
    const Catalog& catalog = state_.catalog();
    const auto measured = pilot_.peek(pilot_key());
    NnMapPilot pilot = measured ? *measured : NnMapPilot();
    for (std::size_t i = 0; i < pilot.pairs.size(); ++i)
      pilot.candidates[i].frequency = frequency(pilot.pairs[i]);
    const std::size_t full = full_budget(catalog, even_demand(catalog));
    const std::size_t budget = full * budget_->value() / kBudgetSteps;
    choices_ = choose_maps(pilot.candidates, budget);
    budget_text_->setText(tr("%1 of %2").arg(format_bytes(budget), format_bytes(full)));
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
    diagram_->set_diagram(make_diagram(catalog, state_.spec(), pilot, choices_));
    draw_table(pilot);
  }

  void draw_table(const NnMapPilot& pilot) {
    const std::vector<JoinDemand> demands = even_demand(state_.catalog());
    QList<QStringList> rows;
    for (std::size_t i = 0; i < demands.size(); ++i) {
      const SetPair pair = stored_direction(state_.catalog(), demands[i].pair);
      rows.append({pair_title(state_.catalog(), pair), QString::number(frequency(pair))});
      if (choices_.empty()) continue;
      const NnMapChoice& choice = choices_[i];
      rows.back() << format_number(pilot.candidates[i].costs.cold)
                  << (choice.composed ? tr("Composed") : format_percent(choice.coverage))
                  << format_bytes(choice.bytes) << format_count(choice.benefit);
    }
    table_->show_rows(rows, kJoinsColumn);
    table_->setFixedHeight(table_->horizontalHeader()->sizeHint().height() +
                           std::min(table_->rowCount(), 6) * table_->rowHeight(0) + 4);
  }

  QJsonObject frequencies_;
  Derived<NnMapPilot> pilot_ = derived<NnMapPilot>(tr("Pilot run"));
  std::vector<NnMapChoice> choices_;
  SetDiagram* diagram_ = new SetDiagram;
  QSlider* budget_ = new QSlider(Qt::Horizontal);
  QLabel* budget_text_ = named(make_label(), tr("Budget"));
  QPushButton* action_ = make_button({}, {}, "primary");
  SetsTable* table_ = new SetsTable(tr("Pairs"), {tr("Pair")});
  QLabel* hint_ = make_paragraph({}, "muted");
};

}  // namespace

QWidget* make_budget_tab(AppState& state) {
  return new BudgetTab(state);
}

}  // namespace joinscope
