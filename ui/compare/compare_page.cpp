#include "ui/compare/compare_page.hpp"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "ui/compare/brought_side.hpp"
#include "ui/compare/compare_pane.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/choosers.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/distance_chart.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/legend.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// One legend under both maps.
class LegendStrip : public QWidget {
 public:
  /// Both lists have their most telling entry first, so they take turns.
  void set_keys(const std::vector<MapKey>& first, const std::vector<MapKey>& second) {
    std::vector<MapKey> both;
    for (std::size_t rank = 0; rank < std::max(first.size(), second.size()); ++rank) {
      if (rank < first.size()) both.push_back(first[rank]);
      if (rank < second.size()) both.push_back(second[rank]);
    }
    footer_.legend = short_legend(both);
    setFixedHeight(footer_.height(width()));
    update();
  }

 private:
  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    footer_.paint(painter, size());
  }
  void resizeEvent(QResizeEvent* /*event*/) override { setFixedHeight(footer_.height(width())); }

  MapFooter footer_;
};

/// For each side, the best distance so far as a line, and each match as a marker.
Chart both_curves(const Comparison& comparison) {
  const Trace& first = comparison.runs()->front().run->trace();
  Chart chart = distance_axes(first.threshold);
  if (first.is_nearest()) chart.rules.front().label = tr("A's k-th");
  for (std::size_t side = 0; side < 2; ++side) {
    const Trace& trace = comparison.runs()->at(side).run->trace();
    const QString name = tr("%1: %2").arg(
        kSideNames.at(side),
        side == 1 && comparison.log() ? tr("your trace") : title_of(trace.config, trace.question));
    ChartSeries curve = best_so_far(trace, name, comparison.style(side));
    curve.dashed = side == 1;
    ChartSeries matches{name, Mark::kPoints, comparison.style(side)};
    matches.marker_size = trace.matches.size() > 100 ? 4 : 7;
    for (std::size_t step = 0; step < trace.events.size(); ++step) {
      const TraceEvent& event = trace.events[step];
      if (event.kind == (trace.is_nearest() ? EventKind::kKeep : EventKind::kMatch))
        matches.points.push_back({static_cast<double>(step), event.distance});
    }
    chart.series.insert(chart.series.end(), {curve, matches});
  }
  return chart;
}

QWidget* make_both_curves(Comparison& comparison) {
  auto* chart = named(new ChartView, tr("Both distance curves"),
                      tr("Lines are the nearest data row so far, and markers are matches"));
  chart->setFocusPolicy(Qt::NoFocus);  // the arrows stay with the play head
  chart->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  const auto plot = [chart, &comparison] {
    chart->set_stale(comparison.runs() && !comparison.current());
    if (!comparison.runs()) chart->set_chart({.empty_text = tr("No distances yet.")});
    if (comparison.current()) chart->set_chart(both_curves(comparison));
  };
  QObject::connect(&comparison, &Comparison::runs_changed, chart, plot);
  QObject::connect(&theme(), &Theme::changed, chart, plot);
  PlayHead& head = comparison.head();
  QObject::connect(&head, &PlayHead::moved, chart, [chart, &head] {
    chart->set_play_head(head.run() ? std::optional(static_cast<double>(head.step()))
                                    : std::nullopt);
  });
  QObject::connect(chart, &ChartView::scrubbed, &head, [&head](double step) {
    head.go_to(static_cast<std::size_t>(std::round(std::max(step, 0.0))));
  });
  return chart;
}

}  // namespace

ComparePage::ComparePage(AppState& state)
    : state_(state),
      comparison_(state),
      reading_(state.jobs(), tr("Reading the trace"), JobKind::kForeground),
      panes_{new ComparePane(state, comparison_, 0), new ComparePane(state, comparison_, 1)} {
  panes_[0]->link_cameras(*panes_[1]);
  auto* legend = new LegendStrip;
  const auto show_both = [this, legend] {
    legend->set_keys(panes_[0]->legend(), panes_[1]->legend());
    for (ComparePane* pane : panes_) pane->view().set_shared_legend(short_legend(pane->legend()));
    if (dynamic_cast<TreeView*>(&panes_[0]->view()) != nullptr) return;
    const QRectF both = panes_[0]->view().subject().united(panes_[1]->view().subject());
    for (ComparePane* pane : panes_) pane->view().set_subject(both);
  };
  // These run after the panes' own handlers, each of which frames its side alone.
  connect(&comparison_, &Comparison::runs_changed, this, show_both);
  for (ComparePane* pane : panes_)
    connect(pane->findChild<DataMap*>(), &DataMap::cloud_changed, this, show_both);
  connect(&theme(), &Theme::changed, this, show_both);
  connect(&comparison_.head(), &PlayHead::moved, this, show_both);

  QLayout* panes = make_row({wide(panes_[0]), make_column_line(), wide(panes_[1])});
  QLayout* sides = make_column({make_parting_line(comparison_), wide(panes), legend,
                                make_transport(comparison_.head(), state)});
  QLayout* figures = make_column(
      {wide(make_difference_panel(comparison_), 4), wide(make_both_curves(comparison_), 3)});
  QWidget* details = holder(make_row({make_column_line(), figures}, {.spacing = 0}));
  keep_width(details, 290);
  setLayout(make_column({make_bar(details, show_both), wide(make_row({wide(sides), details}))},
                        {.spacing = 0}));
}

void ComparePage::open_trace(const std::string& file) {
  if (state_.loading()) {
    connect(
        &state_, &AppState::project_changed, this, [=, this] { open_trace(file); },
        static_cast<Qt::ConnectionType>(Qt::QueuedConnection | Qt::SingleShotConnection));
    return;
  }
  if (!state_.project())
    return state_.notify(tr("Open the index first, and then its trace."), Severity::kWarning);
  struct Read {
    VisitLogPtr log;
    std::optional<RowId> query;
    OpenedFiles files;
  };
  reading_.start(
      [file, workload = state_.workload(), query = state_.query()](const Progress& /*progress*/) {
        const Transaction files;
        const auto log = std::make_shared<const VisitLog>(read_visit_log(file));
        return Read{log, query_of(*log, workload, query), files.opened()};
      },
      [this, data = state_.workload().data](const Read& read) {
        if (!state_.project() || state_.workload().data != data) return;
        state_.note_opened(read.files);
        state_.show_workspace(Workspace::kCompare);
        state_.set_config(spec_for(*read.log, *state_.project(), state_.spec()).config);
        if (read.query) state_.select_query(*read.query);
        comparison_.set_log(read.log);
      });
}

QWidget* ComparePage::make_bar(QWidget* details, const std::function<void()>& show_both) {
  QLayout* query = make_query_chooser();
  auto* view = new ViewChooser(this, {View::kTree, View::kMap, View::kCentred});
  QAction* edges = add_command(this, tr("Edges near the query"), "layers", Qt::Key_E,
                               [this, show_both](bool shown) {
                                 for (ComparePane* pane : panes_) pane->set_edges(shown);
                                 show_both();
                               });
  edges->setCheckable(true);
  const auto show_view = [this, view, edges, show_both] {
    for (ComparePane* pane : panes_) pane->set_view(view->view());
    edges->setEnabled(view->view() != View::kTree);
    show_both();
  };
  connect(view, &Segmented::chosen, this, show_view);
  state_.add_section(
      this, "compare_view",
      [view] {
        return Section{{{"view", kViews.at(static_cast<std::size_t>(view->view())).name}}};
      },
      [this, view, show_view](const Section& section) {
        view->set_view(usual_view(state_.project() ? state_.workload().data->dimension() : 0));
        if (const auto saved = view_named(section.values["view"].toString()))
          view->set_view(*saved);
        show_view();
      });
  QAction* swap = add_command(this, tr("Swap A and B"), "swap", Qt::Key_X,
                              [this] { comparison_.swap_sides(); });
  QAction* frame = add_command(this, tr("Frame the traversal"), "frame", Qt::Key_F,
                               [this] { panes_[0]->view().frame_subject(); });
  QAction* figures = make_column_action(this, details, tr("Figures and differences"), Qt::Key_D);
  QLayout* row = make_row({wide(query), view}, {.spacing = 4, .margins = {10, 4, 8, 5}});
  for (QAction* action : {edges, swap, frame, figures}) row->addWidget(make_tool_button(action));
  return holder(row, "bar");
}

QLayout* ComparePage::make_query_chooser() {
  QLineEdit* field = named(make_query_field(state_, [this] { setFocus(); }), tr("Query"),
                           tr("A query's row or name (G)"));
  field->setFixedWidth(110);
  add_command(this, tr("Go to a query by row or name"), {}, Qt::Key_G,
              [field] { field->setFocus(Qt::TabFocusReason); });
  const auto go = [this](int by) {
    const auto joins = comparison_.joins();
    const auto count = std::ssize(joins->disputed);
    const auto next = (dispute_.value_or(by > 0 ? -1 : 0) + by + count) % count;
    dispute_ = next;
    state_.select_query(joins->disputed[next]);
    state_.notify(tr("Disagreement %1 of %2, the largest first.").arg(next + 1).arg(count));
  };
  QAction* back = add_command(this, tr("Previous disagreement"), "chevron-left", Qt::Key_Comma,
                              [go] { go(-1); });
  QAction* on =
      add_command(this, tr("Next disagreement"), "chevron-right", Qt::Key_Period, [go] { go(1); });
  QLabel* summary = named(new ElidedLabel("muted"), tr("Whole joins"));
  const auto show_joins = [=, this] {
    const auto joins = comparison_.joins();
    const std::size_t disputed = joins ? joins->disputed.size() : 0;
    dispute_.reset();
    for (QAction* action : {back, on}) action->setEnabled(disputed > 0);
    summary->setText(
        disputed > 0 ? tr("A and B find different matches for %1.").arg(count_of_queries(disputed))
        : joins      ? tr("A and B find the same pairs for every query.")
                     : QString());
  };
  connect(&comparison_, &Comparison::joins_changed, this, show_joins);
  show_joins();
  return make_row({make_label(tr("Query"), "muted"), field, make_tool_button(back),
                   make_tool_button(on, Qt::ToolButtonTextBesideIcon), gap(6), wide(summary)});
}

}  // namespace joinscope
