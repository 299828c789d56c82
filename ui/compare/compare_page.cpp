#include "ui/compare/compare_page.hpp"

#include <QBoxLayout>
#include <QLineEdit>
#include <algorithm>
#include <cmath>

#include "core/api/project.hpp"
#include "ui/compare/compare_pane.hpp"
#include "ui/compare/difference_panel.hpp"
#include "ui/compare/legend_strip.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/distance_chart.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/trace_view.hpp"
#include "ui/widgets/transport_bar.hpp"

namespace joinscope {
namespace {

/// The best distance so far as a line, and each match as a marker.
void add_side(Chart& chart, const Trace& trace, const QString& name, const Style& style,
              bool dashed) {
  ChartSeries curve = best_so_far(trace, name, style);
  curve.dashed = dashed;
  ChartSeries matches{name, Mark::kPoints, style};
  matches.marker_size = trace.matches.size() > 100 ? 4 : 7;
  for (std::size_t step = 0; step < trace.events.size(); ++step) {
    const TraceEvent& event = trace.events[step];
    if (event.kind != (trace.is_nearest() ? EventKind::kKeep : EventKind::kMatch)) continue;
    matches.points.push_back({static_cast<double>(step), event.distance});
  }
  chart.series.push_back(std::move(curve));
  chart.series.push_back(std::move(matches));
}

}  // namespace

ComparePage::ComparePage(AppState& state)
    : state_(state),
      comparison_(state),
      panes_{new ComparePane(state, comparison_, 0), new ComparePane(state, comparison_, 1)},
      query_(new QLineEdit),
      joins_(new ElidedLabel("muted")),
      view_(new Segmented(tr("View"))),
      legend_(new LegendStrip),
      chart_(new ChartView) {
  panes_[0]->link_cameras(*panes_[1]);
  QWidget* sides = make_sides();
  QWidget* details = make_details();
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addWidget(make_bar(details));
  auto* row = new QHBoxLayout;
  column->addLayout(row, 1);
  row->addWidget(sides, 1);
  row->addWidget(details);

  // These run after the panes' own handlers, each of which frames its side alone.
  connect(&comparison_, &Comparison::runs_changed, this, &ComparePage::show_both);
  connect(&state.projections(), &ProjectionSource::changed, this, &ComparePage::show_both);
  connect(&theme(), &Theme::changed, this, &ComparePage::show_both);
  connect(&comparison_, &Comparison::runs_changed, this, &ComparePage::plot);
  connect(&theme(), &Theme::changed, this, &ComparePage::plot);
  connect(&comparison_, &Comparison::joins_changed, this, &ComparePage::show_joins);
  show_joins();
}

QWidget* ComparePage::make_bar(QWidget* details) {
  QFrame* bar = make_frame("bar");
  auto* row = new QHBoxLayout(bar);
  row->setContentsMargins(10, 4, 8, 5);
  row->setSpacing(4);
  add_query_chooser(*row);
  joins_->setAccessibleName(tr("Whole joins"));
  row->addSpacing(6);
  row->addWidget(joins_, 1);

  view_->add(tr("Map"), tr("All rows, projected on a plane (V)"));
  view_->add(tr("Query-centred"), tr("Each point at its true distance from the query (V)"));
  QAction* edges = make_action(this, tr("Edges near the query"), "layers", Qt::Key_E);
  edges->setCheckable(true);
  QAction* swap = make_action(this, tr("Swap A and B"), "swap", Qt::Key_X);
  QAction* frame = make_action(this, tr("Frame the traversal"), "frame", Qt::Key_F);
  row->addWidget(view_);
  QAction* figures = make_column_action(this, details, tr("Figures and differences"), Qt::Key_D);
  for (QAction* action : {edges, swap, frame, figures}) row->addWidget(make_tool_button(action));
  connect(view_, &Segmented::chosen, this, [this](int view) {
    for (ComparePane* pane : panes_) pane->set_centred(view == 1);
    show_both();
  });
  connect(make_action(this, tr("Map or query-centred view"), {}, Qt::Key_V), &QAction::triggered,
          this, [this] { view_->button(1 - view_->current())->click(); });
  connect(edges, &QAction::toggled, this, [this](bool shown) {
    for (ComparePane* pane : panes_) pane->set_edges(shown);
    show_both();
  });
  connect(swap, &QAction::triggered, &comparison_, &Comparison::swap_sides);
  connect(frame, &QAction::triggered, this, [this] { panes_[0]->view().frame_subject(); });
  return bar;
}

void ComparePage::add_query_chooser(QHBoxLayout& row) {
  name_control(query_, tr("Query"), tr("A query's row or name (G)"));
  query_->setFixedWidth(110);
  row.addWidget(make_label(tr("Query"), "muted"));
  row.addWidget(query_);
  disputes_ = {make_action(this, tr("Previous disagreement"), "chevron-left", Qt::Key_Comma),
               make_action(this, tr("Next disagreement"), "chevron-right", Qt::Key_Period)};
  row.addWidget(make_tool_button(disputes_[0]));
  row.addWidget(make_tool_button(disputes_[1], Qt::ToolButtonTextBesideIcon));
  connect(disputes_[0], &QAction::triggered, this, [this] { go_to_dispute(-1); });
  connect(disputes_[1], &QAction::triggered, this, [this] { go_to_dispute(1); });
  connect(query_, &QLineEdit::returnPressed, this, &ComparePage::go_to_typed_query);
  connect(make_action(this, tr("Go to a query by row or name"), {}, Qt::Key_G), &QAction::triggered,
          this, [this] { query_->setFocus(Qt::TabFocusReason); });
  connect(&state_, &AppState::query_changed, this, [this] {
    query_->setText(state_.query() == kNoRow
                        ? QString()
                        : to_qt(id_of(*state_.workload().queries, state_.query()).text()));
  });
}

QWidget* ComparePage::make_sides() {
  auto* sides = new QWidget;
  auto* column = new QVBoxLayout(sides);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  auto* row = new QHBoxLayout;
  column->addLayout(row, 1);
  // Ignored, so that the two keep equal widths whatever they say.
  for (ComparePane* pane : panes_)
    pane->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Expanding);
  row->addWidget(panes_[0], 1);
  row->addWidget(make_column_line());
  row->addWidget(panes_[1], 1);
  auto* transport = new TransportBar(comparison_.head());
  column->addWidget(legend_);
  column->addWidget(transport);
  connect(transport, &TransportBar::noticed, this,
          [this](const QString& text) { state_.notify(text); });
  return sides;
}

QWidget* ComparePage::make_details() {
  chart_->setAccessibleName(tr("Both distance curves"));
  chart_->setToolTip(tr("Lines are the nearest data row so far, and markers are matches"));
  chart_->setFocusPolicy(Qt::NoFocus);  // the arrows stay with the play head
  chart_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  auto* details = new QWidget;
  keep_width(details, 290);
  auto* grid = new QGridLayout(details);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->setSpacing(0);
  grid->addWidget(make_column_line(), 0, 0, 2, 1);
  grid->addWidget(new DifferencePanel(comparison_), 0, 1);
  grid->addWidget(chart_, 1, 1);
  grid->setRowStretch(0, 4);
  grid->setRowStretch(1, 3);

  PlayHead& head = comparison_.head();
  connect(&head, &PlayHead::moved, this, [this, &head] {
    chart_->set_play_head(head.run() ? std::optional(static_cast<double>(head.step()))
                                     : std::nullopt);
  });
  connect(chart_, &ChartView::scrubbed, &head, [&head](double step) {
    head.go_to(static_cast<std::size_t>(std::round(std::max(step, 0.0))));
  });
  return details;
}

void ComparePage::showEvent(QShowEvent* /*event*/) {
  comparison_.set_active(true);
}

void ComparePage::hideEvent(QHideEvent* /*event*/) {
  comparison_.set_active(false);
}

void ComparePage::go_to_typed_query() {
  const QString text = query_->text().trimmed();
  if (const auto row = find_query(*state_.workload().queries, text, state_.query())) {
    state_.select_query(*row);
    setFocus();
  } else {
    state_.notify(tr("There is no query %1.").arg(text), Severity::kWarning);
  }
}

void ComparePage::go_to_dispute(int by) {
  const std::vector<RowId>& queries = comparison_.joins()->disputed;
  const auto count = std::ssize(queries);
  const auto next = (dispute_.value_or(by > 0 ? -1 : 0) + by + count) % count;
  dispute_ = next;
  state_.select_query(queries[next]);
  state_.notify(tr("Disagreement %1 of %2, the largest first.").arg(next + 1).arg(count));
}

void ComparePage::show_joins() {
  const std::optional<ComparedJoins>& joins = comparison_.joins();
  dispute_.reset();
  for (QAction* action : disputes_) action->setEnabled(joins && !joins->disputed.empty());
  if (!joins) {
    joins_->clear();
    return;
  }
  const auto disputed = static_cast<double>(joins->disputed.size());
  joins_->setText(disputed == 0 ? tr("A and B find the same pairs for every query.")
                                : tr("A and B find different matches for %1.")
                                      .arg(format_count(disputed, tr("query"), tr("queries"))));
}

void ComparePage::show_both() {
  legend_->set_keys(panes_[0]->legend(), panes_[1]->legend());
  const QRectF both = panes_[0]->view().subject().united(panes_[1]->view().subject());
  for (ComparePane* pane : panes_) pane->view().set_subject(both);
}

void ComparePage::plot() {
  const auto& runs = comparison_.runs();
  chart_->set_stale(runs && !comparison_.current());
  if (!runs) chart_->set_chart({.empty_text = tr("No distances yet.")});
  if (!comparison_.current()) return;
  Chart chart = distance_axes(runs->front().run->trace().threshold);
  if (runs->front().run->trace().is_nearest()) chart.rules.front().label = tr("A's k-th");
  for (std::size_t side = 0; side < runs->size(); ++side) {
    const Trace& trace = runs->at(side).run->trace();
    add_side(chart, trace, tr("%1: %2").arg(kSideNames.at(side), title_of(trace.config)),
             comparison_.style(side), side == 1);
  }
  chart_->set_chart(std::move(chart));
}

}  // namespace joinscope
