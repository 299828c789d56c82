#include "ui/sets/map_tab.hpp"

#include <QCheckBox>
#include <QSpinBox>

#include "core/project/collection_maps.hpp"
#include "ui/render/format.hpp"
#include "ui/sets/describe_sets.hpp"
#include "ui/sets/statistics_view.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

MapTab::MapTab(SetsEditor& editor)
    : editor_(editor),
      width_(new QSpinBox),
      coverage_(new QSpinBox),
      exact_(new QCheckBox(tr("Exact"))),
      remove_(make_button(tr("Remove map"), tr("Drop this pair's map from the project"))),
      use_(make_button(tr("Join by NN-Map"), tr("Make it the method of all workspaces"))),
      summary_(make_paragraph()),
      statistics_(new StatisticsView(editor)) {
  width_->setRange(1, static_cast<int>(kMaxMapWidth));
  name_control(width_, tr("Rows a query"),
               tr("How many nearest rows each query keeps. More make more of the join size exact"));
  coverage_->setRange(1, 100);
  coverage_->setValue(100);
  coverage_->setSuffix("%");
  name_control(coverage_, tr("Coverage"),
               tr("The share of the queries in the map. The others start from these anchors"));
  name_control(exact_, tr("Exact map"),
               tr("Examines every pair. It takes longer, and makes “no match” a certificate"));
  summary_->setAccessibleName(tr("Map summary"));
  QPushButton* build =
      make_button(tr("Build map"), tr("Find each query's nearest rows, and keep them"), "primary");

  auto* row = new QHBoxLayout;
  row->addWidget(make_label(tr("Rows a query")));
  row->addWidget(width_);
  row->addSpacing(8);
  row->addWidget(make_label(tr("Coverage")));
  row->addWidget(coverage_);
  row->addSpacing(8);
  row->addWidget(exact_);
  row->addSpacing(8);
  row->addWidget(build);
  row->addWidget(remove_);
  row->addStretch();
  row->addWidget(use_);
  auto* column = new QVBoxLayout(this);
  column->addLayout(row);
  column->addWidget(summary_);
  column->addWidget(statistics_, 1);

  AppState& state = editor.state();
  connect(build, &QPushButton::clicked, this, &MapTab::build);
  connect(remove_, &QPushButton::clicked, this, &MapTab::remove);
  connect(use_, &QPushButton::clicked, this,
          [&state] { state.set_config(find_method("nnmap").config); });
  connect(&editor, &SetsEditor::changed, this, &MapTab::refresh);
  connect(&state, &AppState::settings_changed, this, &MapTab::refresh);
  refresh();
}

void MapTab::build() {
  const MapOptions options{static_cast<std::size_t>(width_->value()), exact_->isChecked(),
                           coverage_->value() / 100.0};
  editor_.apply(tr("Building the NN-Map"), [options](SetsDraft& draft, const Progress& progress) {
    store_map(draft.collection, draft.pair, options, draft.cache, progress);
    return tr("Built the map %1.").arg(pair_title(draft.collection, draft.pair));
  });
}

void MapTab::remove() {
  editor_.apply(tr("Removing the NN-Map"), [](SetsDraft& draft, const Progress&) {
    draft.collection.keep(draft.pair, nullptr);
    return tr("Removed the map %1.").arg(pair_title(draft.collection, draft.pair));
  });
}

QString MapTab::describe_map() const {
  const Collection& collection = editor_.collection();
  const MapRoute route = find_route(collection, editor_.pair());
  const QString title = pair_title(collection, editor_.pair());
  if (route.kind == MapRoute::Kind::kNone) return tr("%1 has no stored map.").arg(title);
  if (route.kind == MapRoute::Kind::kStored) {
    return tr("%1: %2.").arg(title, map_summary(collection, editor_.pair()));
  }
  const AppState& state = editor_.state();
  const auto threshold = state.has_threshold() ? std::optional(state.threshold()) : std::nullopt;
  return tr("%1 is served by %2. %3")
      .arg(title, to_qt(describe(collection, route)),
           to_qt(describe(seeds_along(collection, route), threshold)));
}

void MapTab::refresh() {
  if (editor_.collection().sets.empty()) return;
  summary_->setText(describe_map());
  remove_->setEnabled(editor_.collection().map_of(editor_.pair()) != nullptr);
  use_->setEnabled(!editor_.state().config().nnmap);
}

}  // namespace joinscope
