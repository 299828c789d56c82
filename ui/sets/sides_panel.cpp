#include <QComboBox>

#include "ui/sets/describe_sets.hpp"
#include "ui/sets/parts.hpp"
#include "ui/sets/row_chooser.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

/// The set that all workspaces take as their queries, or else as their data, and its filter.
class SideChooser : public StateView {
 public:
  SideChooser(AppState& state, bool asks)
      : StateView(state),
        side_(asks ? &SetPair::queries : &SetPair::data),
        filter_(asks ? &JoinSpec::query_filter : &JoinSpec::data_filter),
        rows_(new RowChooser(asks ? tr("Query filter") : tr("Data filter"), [&state, asks] {
          const Selection& selection = state.selection();
          // The maps show the rows of a self-join as data.
          const bool as_data = state.workload().self_join() && selection.queries.empty();
          return asks && !as_data ? selection.queries : selection.data;
        })) {
    set_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    name_control(set_, asks ? tr("Query set") : tr("Data set"),
                 tr("The same set on both sides is a self-join"));
    setLayout(make_column({make_label(asks ? tr("Queries") : tr("Data"), "heading"), set_, rows_},
                          {.spacing = 6}));
    connect(set_, &QComboBox::activated, this, [this](int index) {
      SetPair pair = state_.spec().sides;
      pair.*side_ = static_cast<SetId>(index);
      state_.ask(state_.spec().between(pair), tr("Changed the sides."));
      redraw();
    });
    connect(rows_, &RowChooser::chosen, this, [this] {
      JoinSpec spec = state_.spec();
      spec.*filter_ = rows_->rows();
      if (rows_->valid()) state_.ask(spec, tr("Changed a filter."));
    });
  }

 private:
  void draw() override {
    if (state_.editing()) return;
    const SetId chosen = state_.spec().sides.*side_;
    set_->clear();
    for (const NamedSet& each : state_.catalog().sets) set_->addItem(to_qt(each.name));
    set_->setCurrentIndex(static_cast<int>(chosen));
    rows_->show_rows(state_.catalog().sets[chosen].set, state_.spec().*filter_);
  }

  SetId SetPair::*side_;
  RowChooser::Rows JoinSpec::*filter_;
  QComboBox* set_ = new QComboBox;
  RowChooser* rows_;
};

/// Both sides, what serves that pair, and the history of changes.
class SidesPanel : public StateView {
 public:
  explicit SidesPanel(AppState& state) : StateView(state) {
    set_kind(this, "panel");
    on_click(with_icon(swap_, "swap"), &state,
             [&state] { state.ask(state.spec().swapped(), tr("Swapped the sides.")); });
    on_click(with_icon(undo_, "undo"), &state, &AppState::undo);
    on_click(with_icon(redo_, "redo"), &state, &AppState::redo);
    setLayout(make_column(
        {new SideChooser(state, true), aligned(swap_, Qt::AlignHCenter),
         new SideChooser(state, false), gap(8), make_label(tr("What serves this pair"), "heading"),
         service_, kStretch, last_change_, make_row({undo_, redo_})},
        {.spacing = 6, .margins = {12, 10, 12, 10}}));
    // Any job may have built a graph.
    connect(&state.jobs(), &Jobs::changed, this, &SidesPanel::redraw);
  }

 private:
  void draw() override {
    const IndexPtr merged = state_.project()->built_index(state_.spec(), IndexRole::kMerged);
    const std::size_t sets = merged ? facts_of(*merged).sets.size() : 0;
    const QString index = sets > 2    ? tr("the union index over %1 sets").arg(sets)
                          : sets == 2 ? tr("the index over both sets")
                          : sets == 1 ? tr("the set's own index")
                                      : tr("an index over both sets, built when first needed");
    service_->setText(tr("Merged methods walk %1. The NN-Map method starts from %2.")
                          .arg(index, route_summary(state_.catalog(), state_.spec())));
    swap_->setEnabled(!state_.workload().self_join());
    last_change_->setText(state_.undo_text());
    undo_->setEnabled(!state_.undo_text().isEmpty());
    redo_->setEnabled(!state_.redo_text().isEmpty());
  }

  QPushButton* swap_ =
      make_button(tr("Swap sides"),
                  tr("The same pairs from the other side: the data asks, the queries answer"));
  QLabel* service_ = named(make_paragraph({}, "muted"), tr("What serves the pair"));
  QLabel* last_change_ = named(make_paragraph({}, "muted"), tr("Last change"));
  QPushButton* undo_ = make_button(tr("Undo"), tr("Take back the last change (Ctrl+Z)"));
  QPushButton* redo_ = make_button(tr("Redo"), tr("Make the change again (Ctrl+Shift+Z)"));
};

}  // namespace

QWidget* make_sides_panel(AppState& state) {
  return new SidesPanel(state);
}

}  // namespace joinscope
