#include "ui/sets/nn_map_tab.hpp"

#include <QCheckBox>
#include <QSpinBox>

#include "core/api/project.hpp"
#include "ui/render/format.hpp"
#include "ui/sets/describe_sets.hpp"
#include "ui/sets/statistics_view.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

NnMapTab::NnMapTab(AppState& state)
    : state_(state),
      width_(new QSpinBox),
      coverage_(new QSpinBox),
      exact_(new QCheckBox(tr("Exact"))),
      remove_(make_button(tr("Remove NN-Map"), tr("Drop this pair's NN-Map from the project"))),
      use_(make_button(tr("Join by NN-Map"), tr("Make it the method of all workspaces"))),
      summary_(make_paragraph()),
      statistics_(new StatisticsView(state)),
      bounds_job_(state.jobs(), tr("Reading the bounds of the NN-Maps")) {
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
  QPushButton* build = make_button(tr("Build NN-Map"),
                                   tr("Find each query's nearest rows, and keep them"), "primary");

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
  connect(build, &QPushButton::clicked, this, &NnMapTab::build);
  connect(remove_, &QPushButton::clicked, this, &NnMapTab::remove);
  connect(use_, &QPushButton::clicked, this,
          [&state] { state.set_config(find_preset("nnmap").config); });
  connect(&state, &AppState::work_changed, this, &NnMapTab::refresh);

  refresh();
}

void NnMapTab::build() {
  const NnMapOptions options{static_cast<std::size_t>(width_->value()), exact_->isChecked(),
                             coverage_->value() / 100.0};
  state_.edit(tr("Building the NN-Map"), edit::BuildNnMap{state_.spec().sides, options},
              [](const Edited& edited) {
                return tr("Built the NN-Map %1.")
                    .arg(pair_title(edited.project.catalog(), edited.spec.sides));
              });
}

void NnMapTab::remove() {
  state_.edit(tr("Removing the NN-Map"), edit::DropNnMap{state_.spec().sides},
              [](const Edited& edited) {
                return tr("Removed the NN-Map %1.")
                    .arg(pair_title(edited.project.catalog(), edited.spec.sides));
              });
}

void NnMapTab::describe_map() {
  const Catalog& catalog = state_.catalog();
  const JoinSpec& spec = state_.spec();
  const NnMapRoute route = find_route(catalog, spec);
  const QString title = pair_title(catalog, spec.sides);
  bounds_job_.cancel();
  if (route.kind == NnMapRoute::Kind::kNone)
    return summary_->setText(tr("%1 is served by %2.").arg(title, route_summary(catalog, spec)));
  if (route.kind == NnMapRoute::Kind::kStored)
    return summary_->setText(tr("%1: %2.").arg(title, map_summary(catalog, spec.sides)));
  const QString served = tr("%1 is served by %2.").arg(title, route_summary(catalog, spec));
  if (!summary_->text().startsWith(served)) summary_->setText(served);
  if (!isVisible()) return;
  bounds_job_.start(
      [catalog, route, threshold = spec.threshold()](const Progress&) {
        return describe(seeds_along(catalog, route), threshold);
      },
      [this, served](const std::string& bounds) {
        summary_->setText(served + ' ' + to_qt(bounds));
      });
}

void NnMapTab::showEvent(QShowEvent* /*event*/) {
  refresh();
}

void NnMapTab::refresh() {
  if (!state_.project()) return;
  describe_map();
  remove_->setEnabled(state_.catalog().map_of(state_.spec().sides) != nullptr);
  use_->setEnabled(!state_.config().nnmap());
}

}  // namespace joinscope
