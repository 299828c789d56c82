// The experiments in which the data, the queries or the graph grow.

#include <algorithm>

#include "ui/analyse/experiments.hpp"
#include "ui/analyse/timed_view.hpp"

namespace joinscope {
namespace {

RunAxis size_axis(const QString& title, std::size_t SweepRun::*rows) {
  return {{title, Unit::kCount, true},
          [rows](const SweepRun& run) { return static_cast<double>(run.*rows); }};
}

/// How each curve's cost grows from the smallest sample to the largest.
QString growth_text(const Runs& runs, CostAxis cost) {
  const std::size_t fewest = runs.front().data_rows;
  const std::size_t most = runs.back().data_rows;
  if (fewest == most) return tr("Each sample gets indexes of its own.");
  QStringList growths;
  for (const SweepRun& small : runs) {
    const auto large = std::ranges::find_if(runs, [&](const SweepRun& run) {
      return run.data_rows == most && curve_title(run) == curve_title(small);
    });
    if (small.data_rows != fewest || large == runs.end() || cost_of(small, cost) == 0) continue;
    const double growth = cost_of(*large, cost) / cost_of(small, cost);
    growths << curve_title(small) + "\u00A0×" + format_value(growth, Unit::kPlain, 2);
  }
  const double grown = static_cast<double>(most) / static_cast<double>(fewest);
  return tr("With %1 times the data: %2.")
      .arg(format_value(grown, Unit::kPlain, 2), growths.join(", "));
}

/// An imported graph cannot be built again, so the kind that is most like it stands in.
IndexKind buildable_kind(const AppState& state) {
  const IndexKind kind = state.project()->index_kind(state.spec());
  if (about(kind).builder != nullptr) return kind;
  const Library library = state.workload().data->info().saved.library;
  const IndexPtr index = state.project()->built_index(state.spec(), IndexRole::kData);
  const bool layered = library == Library::kHnswlib || library == Library::kChroma ||
                       (index && !graph_of(*index).layers.empty());
  return layered ? IndexKind::kHnsw : IndexOptions().kind;
}

/// The degree or else the beam of the kind of graph that is in use.
const Option<IndexOptions>& build_option(IndexKind kind, bool degree) {
  const bool layered = kind == IndexKind::kHnsw;
  const std::string_view key =
      degree ? (layered ? "hnsw_links" : "max_degree") : (layered ? "hnsw_beam" : "build_beam");
  return *std::ranges::find(options_of<IndexOptions>(), key, &OptionInfo::key);
}

}  // namespace

ExperimentView* make_scaling_view(Bench& bench) {
  auto* view =
      new TimedView(bench, {"scaling", tr("Scaling"), tr("How does the cost grow with the data?")});
  view->requests = [&bench] {
    constexpr double kFewestRows = 4;
    const auto rows = static_cast<double>(bench.state.workload().data->rows());
    RunRequests all;
    for (const double share : {1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 1.0}) {
      if (share == 1 || share * rows >= kFewestRows)
        add_requests(all, {bench.lineup.contenders()}, {.share = share});
    }
    return all;
  };
  const auto plot = [view](CostAxis cost) {
    return [view, cost](const Runs& runs) {
      const RunAxis rows = size_axis(tr("Data rows"), &SweepRun::data_rows);
      return Figure{view->curves(runs, rows, cost_axis(cost)), growth_text(runs, cost)};
    };
  };
  view->add_plot("scaling-time", tr("Time"), plot(CostAxis::kTime));
  view->add_plot("scaling-distances", tr("Distance computations"), plot(CostAxis::kDistances));
  return view;
}

ExperimentView* make_equi_size_view(Bench& bench) {
  auto* view = new TimedView(bench, {"equi-size", tr("Equi-size join"),
                                     tr("What if the queries are as many as the data?")});
  view->needs = {Need::kRowsToSplit, Need::kThreshold};
  view->requests = [&bench] {
    std::vector<RunSpec> specs = bench.lineup.contenders();
    // The paper's remedy for this case runs wherever the merged index does.
    if (bench.lineup.chosen("mi") && !bench.lineup.chosen("mi-sws"))
      specs.push_back({"mi-sws", find_preset("mi-sws").config, bench.state.question()});
    RunRequests all;
    for (const double ratio : {1.0 / 16, 1.0 / 4, 1.0})
      add_requests(all, {specs}, {.query_ratio = ratio});
    return all;
  };
  const RunAxis queries = size_axis(tr("Queries"), &SweepRun::queries);
  view->add_plot("equi-size-time", tr("Time"), [=](const Runs& runs) {
    return Figure{view->curves(runs, queries, cost_axis(CostAxis::kTime)),
                  tr("Half of the data, %1 rows, is joined with rows of the other half.")
                      .arg(format_count(runs.front().data_rows))};
  });
  view->add_plot("equi-size-recall", tr("Recall"), [=](const Runs& runs) {
    const SweepRun worst = std::ranges::max(
        runs, {}, [](const SweepRun& run) { return std::pair(run.queries, -run.recall.value); });
    return Figure{view->curves(runs, queries, recall_axis(runs)),
                  worst.recall.value == 1
                      ? tr("No method misses a pair.")
                      : tr("Lowest with %1: %2, at %3.")
                            .arg(count_of_queries(worst.queries), curve_title(worst),
                                 recall_phrase(worst.recall))};
  });
  return view;
}

ExperimentView* make_build_view(Bench& bench) {
  AppState& state = bench.state;
  auto* view =
      new TimedView(bench, {"build", tr("Build settings"), tr("What does a denser graph buy?")});
  const QComboBox* choice =
      view->add_choice(tr("Vary"), tr("The setting that the graphs differ in"),
                       {tr("Degree (R or M)"), tr("Build beam (L or efConstruction)")});
  const auto swept = [&state, choice]() -> const Option<IndexOptions>& {
    return build_option(buildable_kind(state), choice->currentIndex() == 0);
  };
  view->requests = [&bench, swept] {
    const std::uint64_t usual = swept().as_count(swept().get({}));
    SweepGrid grid{bench.lineup.graph_contenders()};
    if (about(bench.state.spec().index.kind).builder == nullptr)
      grid.builds["kind"] = {std::string(name_of(buildable_kind(bench.state)))};
    RunRequests all;
    for (const std::uint64_t value : {usual, usual / 4, usual / 2, 2 * usual}) {
      grid.builds[std::string(swept().key)] = {value};
      add_requests(all, grid);
    }
    return all;
  };
  view->also_load = [&state, swept](const SweepRun& run) {
    JoinSpec spec = state.spec();
    if (spec.index.kind != IndexKind::kLearned) spec.index.kind = run.build.kind;
    swept().set(spec.index, swept().get(run.build));
    state.ask(spec, tr("Changed how the graph is built."));
  };
  const auto curves = [=](const Runs& runs, const RunAxis& y) {
    const auto value = [&](const SweepRun& run) {
      return swept().as_number(swept().get(run.build));
    };
    return view->curves(runs, {{to_qt(swept().title)}, value}, y);
  };
  view->add_plot("build-recall", tr("Recall"), [=](const Runs& runs) {
    return Figure{curves(runs, recall_axis(runs)), to_qt(swept().help) + '.'};
  });
  view->add_plot("build-distances", tr("Distance computations"), [=](const Runs& runs) {
    return Figure{curves(runs, cost_axis(CostAxis::kDistances)),
                  tr("Each value gets graphs of its own.")};
  });
  return view;
}

}  // namespace joinscope
