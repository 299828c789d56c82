#include "ui/sets/sides_panel.hpp"

#include <QComboBox>

#include "core/project/collection_maps.hpp"
#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/sets/row_chooser.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

SidesPanel::SidesPanel(SetsEditor& editor)
    : editor_(editor),
      swap_(
          make_button(tr("Swap sides"),
                      tr("The same pairs from the other side: the data asks, the queries answer"))),
      service_(make_paragraph({}, "muted")),
      last_change_(make_paragraph({}, "muted")),
      undo_(
          make_button(tr("Undo"), tr("Take back the last change of sets, rows or maps (Ctrl+Z)"))) {
  set_kind(this, "panel");
  swap_->setIcon(icon("swap"));
  undo_->setIcon(icon("undo"));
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
  column->addWidget(undo_, 0, Qt::AlignLeft);

  connect(swap_, &QPushButton::clicked, &editor, &SetsEditor::swap_sides);
  connect(undo_, &QPushButton::clicked, &editor, &SetsEditor::undo);
  connect(make_action(this, tr("Undo the last change of the sets"), {}, QKeySequence::Undo),
          &QAction::triggered, &editor, &SetsEditor::undo);
  connect(&editor, &SetsEditor::changed, this, &SidesPanel::refresh);
  refresh();
}

SidesPanel::SideControls SidesPanel::add_side(QVBoxLayout& column, Side side) {
  const bool asks = side == Side::kQuery;
  const auto selected = [this, asks] {
    const Selection& selection = editor_.state().selection();
    // The maps show the rows of a self-join as data.
    const bool self_join = editor_.pair().queries == editor_.pair().data;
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
    SetPair pair = editor_.pair();
    (asks ? pair.queries : pair.data) = static_cast<SetId>(index);
    editor_.choose(pair);
    refresh();
  });
  connect(controls.filter, &RowChooser::chosen, this,
          [this, side, controls] { apply_filter(side, *controls.filter); });
  return controls;
}

void SidesPanel::apply_filter(Side side, const RowChooser& chooser) {
  if (!chooser.valid()) return;
  editor_.apply(tr("Filtering"), [side, rows = chooser.rows()](SetsDraft& draft, const Progress&) {
    (side == Side::kQuery ? draft.query_filter : draft.data_filter) = rows;
    return QString();
  });
}

QString SidesPanel::describe_service() const {
  const Collection& collection = editor_.collection();
  const SetPair pair = editor_.pair();
  const IndexPtr merged = collection.index_of(pair);
  QString index = tr("an index over both sets, built when first needed");
  if (merged) {
    const std::size_t sets = merged->space.parts().size();
    index = sets > 2    ? tr("the union index over %1 sets").arg(sets)
            : sets == 2 ? tr("the index over both sets")
                        : tr("the set's own index");
  }
  const MapRoute route = find_route(collection, pair);
  const QString map = route.kind == MapRoute::Kind::kNone ? tr("a map built when first needed")
                                                          : to_qt(describe(collection, route));
  return tr("Merged methods walk %1. The NN-Map method starts from %2.").arg(index, map);
}

void SidesPanel::refresh() {
  const ProjectPtr& project = editor_.state().project();
  if (!project || editor_.busy()) return;
  const Workload& workload = project->workload();
  const auto show_side = [&](const SideControls& controls, SetId chosen, const auto& filter) {
    controls.set->clear();
    for (const NamedSet& named : editor_.collection().sets)
      controls.set->addItem(to_qt(named.name));
    controls.set->setCurrentIndex(static_cast<int>(chosen));
    controls.filter->show_rows(editor_.collection().sets[chosen].set, filter);
  };
  show_side(queries_, editor_.pair().queries, workload.query_filter);
  show_side(data_, editor_.pair().data, workload.data_filter);
  swap_->setEnabled(!workload.self_join());
  service_->setText(describe_service());
  last_change_->setText(editor_.last_change());
  undo_->setVisible(!editor_.last_change().isEmpty());
}

}  // namespace joinscope
