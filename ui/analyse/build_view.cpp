#include "ui/analyse/build_view.hpp"

#include <QComboBox>
#include <algorithm>

#include "ui/render/format.hpp"

namespace joinscope {

BuildView::BuildView(AppState& state, RunBook& book, Lineup& lineup)
    : TimedView(state, book, lineup, "build", tr("Build settings"),
                tr("What does a denser graph buy?")),
      setting_(new QComboBox),
      recall_(add_run_card("build-recall", tr("Recall"), 0, 0)),
      distances_(add_run_card("build-distances", tr("Distance computations"), 0, 1)) {
  setting_->addItems({tr("Degree (R or M)"), tr("Build beam (L or efConstruction)")});
  add_control(tr("Vary"), setting_, tr("The setting that the graphs differ in"));
  connect(setting_, &QComboBox::currentIndexChanged, this, &BuildView::refresh);
}

const Option<IndexOptions>& BuildView::swept() const {
  const bool layered = state_.spec().index.kind == IndexKind::kHnsw;
  const std::array<std::string_view, 2> keys{layered ? "hnsw_links" : "max_degree",
                                             layered ? "hnsw_beam" : "build_beam"};
  return *std::ranges::find(options_of<IndexOptions>(), keys.at(setting_->currentIndex()),
                            &OptionInfo::key);
}

std::vector<RunRequest> BuildView::requests() const {
  const Option<IndexOptions>& option = swept();
  const IndexKind kind = state_.spec().index.kind;
  const std::uint64_t usual = option.as_count(option.get({}));
  std::vector<RunRequest> all;
  for (const std::uint64_t value : {usual, usual / 4, usual / 2, 2 * usual}) {
    for (RunSpec spec : lineup_.contenders()) {
      if (!spec.config || !spec.config->walks()) continue;
      spec.index = {{std::string(option.key), value}};
      if (about(kind).builder == nullptr)
        spec.index["kind"] = std::string(name_of(IndexOptions().kind));
      all.push_back({spec});
    }
  }
  return all;
}

void BuildView::load(const SweepRun& run) {
  TimedView::load(run);
  JoinSpec spec = state_.spec();
  if (spec.index.kind != IndexKind::kLearned) spec.index.kind = run.build.kind;
  swept().set(spec.index, swept().get(run.build));
  state_.ask(spec, tr("Changed how the graph is built."));
}

void BuildView::draw_runs(const std::vector<SweepRun>& runs) {
  const Option<IndexOptions>& option = swept();
  const auto value = [&](const SweepRun& run) { return option.as_number(option.get(run.build)); };
  const ChartAxis setting{to_qt(option.title)};
  Chart recall{setting, recall_axis(runs)};
  add_curves(
      recall, runs, [&](const SweepRun& run) { return recall_point(value(run), run); }, value);
  recall_.present(std::move(recall), to_qt(option.help) + '.');
  Chart distances{setting, distances_axis()};
  add_curves(
      distances, runs,
      [&](const SweepRun& run) {
        return ChartPoint{value(run), run.distances_per_query()};
      },
      value);
  distances_.present(std::move(distances), tr("Each value gets graphs of its own."));
}

}  // namespace joinscope
