#include "ui/sets/sides_panel.hpp"

#include <QComboBox>

#include "core/api/project.hpp"
#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/sets/describe_sets.hpp"
#include "ui/sets/row_chooser.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

SidesPanel::SidesPanel(AppState& state)
    : state_(state),
      swap_(
          make_button(tr("Swap sides"),
                      tr("The same pairs from the other side: the data asks, the queries answer"))),
      service_(make_paragraph({}, "muted")),
      last_change_(make_paragraph({}, "muted")),
      undo_(make_button(tr("Undo"), tr("Take back the last change (Ctrl+Z)"))),
      redo_(make_button(tr("Redo"), tr("Make the change again (Ctrl+Shift+Z)"))) {
  set_kind(this, "panel");
  swap_->setIcon(icon("swap"));
  undo_->setIcon(icon("undo"));
  redo_->setIcon(icon("redo"));
  service_->setAccessibleName(tr("What serves the pair"));
  last_change_->setAccessibleName(tr("Last change"));

  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(12, 10, 12, 10);
  column->setSpacing(6);
  queries_ = add_side(*column, Side::kQuery);
  column->addWidget(swap_, 0, Qt::AlignHCenter);
  data_ = add_side(*column, Side::kData);
  column->addSpacing(8);
  column->addWidget(make_label(tr("What serves this pair"), "heading"));
  column->addWidget(service_);
  column->addStretch();
  column->addWidget(last_change_);
  auto* history = new QHBoxLayout;
  column->addLayout(history);
  history->addWidget(undo_);
  history->addWidget(redo_);

  connect(swap_, &QPushButton::clicked, &state,
          [&state] { state.ask(state.spec().swapped(), tr("Swapped the sides.")); });
  connect(undo_, &QPushButton::clicked, &state, &AppState::undo);
  connect(redo_, &QPushButton::clicked, &state, &AppState::redo);
  connect(&state, &AppState::work_changed, this, &SidesPanel::refresh);
  connect(&state, &AppState::inputs_changed, this, &SidesPanel::refresh);
  // Any job may have built a graph.
  connect(&state.jobs(), &Jobs::changed, this, [this] {
    if (state_.project()) service_->setText(describe_service());
  });
  refresh();
}

SidesPanel::SideControls SidesPanel::add_side(QVBoxLayout& column, Side side) {
  const bool asks = side == Side::kQuery;
  const auto selected = [this, asks] {
    const Selection& selection = state_.selection();
    // The maps show the rows of a self-join as data.
    const bool self_join = state_.spec().sides.queries == state_.spec().sides.data;
    return asks && !(self_join && selection.queries.empty()) ? selection.queries : selection.data;
  };
  const SideControls controls{
      new QComboBox, new RowChooser(asks ? tr("Query filter") : tr("Data filter"), selected)};
  controls.set->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  name_control(controls.set, asks ? tr("Query set") : tr("Data set"),
               tr("The same set on both sides is a self-join"));
  column.addWidget(make_label(asks ? tr("Queries") : tr("Data"), "heading"));
  column.addWidget(controls.set);
  column.addWidget(controls.filter);

  connect(controls.set, &QComboBox::activated, this, [this, asks](int index) {
    SetPair pair = state_.spec().sides;
    (asks ? pair.queries : pair.data) = static_cast<SetId>(index);
    state_.ask(state_.spec().between(pair), tr("Changed the sides."));
    refresh();
  });
  connect(controls.filter, &RowChooser::chosen, this,
          [this, side, controls] { apply_filter(side, *controls.filter); });
  return controls;
}

void SidesPanel::apply_filter(Side side, const RowChooser& chooser) {
  if (!chooser.valid()) return;
  JoinSpec spec = state_.spec();
  (side == Side::kQuery ? spec.query_filter : spec.data_filter) = chooser.rows();
  state_.ask(spec, tr("Changed a filter."));
}

QString SidesPanel::describe_service() const {
  const Catalog& catalog = state_.catalog();
  const IndexPtr merged = state_.project()->built_index(state_.spec(), IndexRole::kMerged);
  QString index = tr("an index over both sets, built when first needed");
  if (merged) {
    const std::size_t sets = merged->space.parts().size();
    index = sets > 2    ? tr("the union index over %1 sets").arg(sets)
            : sets == 2 ? tr("the index over both sets")
                        : tr("the set's own index");
  }

  return tr("Merged methods walk %1. The NN-Map method starts from %2.")
      .arg(index, route_summary(catalog, state_.spec()));
}

void SidesPanel::refresh() {
  if (!state_.project() || state_.editing()) return;
  const Workload& workload = state_.workload();
  const auto show_side = [&](const SideControls& controls, SetId chosen, const auto& filter) {
    controls.set->clear();
    for (const NamedSet& named : state_.catalog().sets) controls.set->addItem(to_qt(named.name));
    controls.set->setCurrentIndex(static_cast<int>(chosen));
    controls.filter->show_rows(state_.catalog().sets[chosen].set, filter);
  };
  show_side(queries_, state_.spec().sides.queries, workload.query_filter);
  show_side(data_, state_.spec().sides.data, workload.data_filter);
  swap_->setEnabled(!workload.self_join());
  service_->setText(describe_service());
  last_change_->setText(state_.undo_text());
  undo_->setEnabled(!state_.undo_text().isEmpty());
  redo_->setEnabled(!state_.redo_text().isEmpty());
}

}  // namespace joinscope
