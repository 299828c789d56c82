#include "ui/explore/health_panel.hpp"

#include <utility>

#include "ui/explore/count_row.hpp"
#include "ui/render/chart_view.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

Chart degree_chart(const GraphHealth& health) {
  ChartSeries bars{tr("Nodes"), Mark::kBars, {theme().colours().accent, Marker::kSquare}};
  for (std::size_t degree = 0; degree < health.degree_histogram.size(); ++degree) {
    const auto x = static_cast<double>(degree);
    const auto nodes = static_cast<double>(health.degree_histogram[degree]);
    if (nodes == 0) continue;
    bars.points.push_back(
        {.x = x,
         .y = nodes,
         .tip = tr("Degree %1\n%2").arg(degree).arg(format_count(nodes, "node", "nodes")),
         .id = degree,
         .x_extent = Extent{x - 0.45, x + 0.45}});
  }
  return {.x = {tr("Degree (outgoing edges)"), Unit::kCount},
          .y = {tr("Nodes"), Unit::kCount},
          .series = {bars}};
}

}  // namespace

HealthPanel::HealthPanel(AppState& state)
    : state_(state),
      degrees_(named(new ChartView, tr("Degree histogram"))),
      unreachable_(new CountRow(tr("Unreachable nodes"), tr("No walk from the entry gets there"))),
      without_incoming_(
          new CountRow(tr("Nodes without incoming edges"), tr("No edge leads there"))),
      without_data_(new CountRow(tr("Queries without a data neighbour"),
                                 tr("In the merged index, all their edges lead to other queries"))),
      health_(state.jobs(), {}, [this] { show_health(); }) {
  degrees_->setFixedHeight(160);
  degrees_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  setLayout(make_column({make_label(tr("Graph health"), "title"), summary_, degrees_, unreachable_,
                         without_incoming_, without_data_, kStretch},
                        {.margins = {10, 10, 10, 10}}));

  connect(degrees_, &ChartView::point_clicked, this, [this](std::size_t degree) {
    select_nodes(tr("Degree %1").arg(degree),
                 nodes_of_degree(graph_of(*state_.inputs()->index), degree));
  });
  connect(unreachable_, &QAbstractButton::clicked, this,
          [this] { select_nodes(unreachable_->text(), health_.last()->unreachable); });
  connect(without_incoming_, &QAbstractButton::clicked, this,
          [this] { select_nodes(without_incoming_->text(), health_.last()->without_incoming); });
  connect(without_data_, &QAbstractButton::clicked, this, [this] {
    state_.set_selection({without_data_->text(), health_.last()->without_data_neighbour});
    emit selected();
  });
  connect(&state, &AppState::inputs_changed, this, &HealthPanel::show_health);
  connect(&theme(), &Theme::changed, this, &HealthPanel::show_health);
}

void HealthPanel::showEvent(QShowEvent* /*event*/) {
  show_health();
}

void HealthPanel::show_health() {
  const auto inputs = state_.inputs();
  const IndexPtr index = inputs ? inputs->index : nullptr;
  const auto known = health_.get_if(index && isVisible(), index, [=](const Progress&) {
    return check_health(inputs->workload, *index);
  });
  const GraphHealth none;
  const GraphHealth& health = known ? *known : none;
  const auto show_count = [&](CountRow* row, std::size_t count, std::size_t of) {
    const double share = count == 0 ? 0 : static_cast<double>(count) / static_cast<double>(of);
    const QString figure = QString("%1 (%2)").arg(format_count(count), format_percent(share));
    row->set_count(count, share, !known ? "–" : (count == 0 ? tr("none") : figure));
  };
  show_count(unreachable_, health.unreachable.size(), health.nodes);
  show_count(without_incoming_, health.without_incoming.size(), health.nodes);
  show_count(without_data_, health.without_data_neighbour.size(),
             known ? state_.workload().queries->rows() : 0);
  const bool merged =
      state_.config().merged() && state_.project() && !state_.workload().self_join();
  without_data_->setVisible(merged);
  degrees_->set_chart(degree_chart(health));
  if (!known) {
    summary_->setText(!state_.config().walks() ? tr("This method walks no graph.")
                                               : tr("Waiting for the index…"));
    return;
  }
  summary_->setText(tr("%1 has %2 and %3: %4 a node, and at most %5. Click a bar or a fault to "
                       "see its nodes.")
                        .arg(merged ? tr("The merged graph") : tr("The data's graph"),
                             format_count(health.nodes, "node", "nodes"),
                             format_count(health.edges, "edge", "edges"),
                             format_number(health.mean_degree()))
                        .arg(health.degree_histogram.size() - 1));
}

void HealthPanel::select_nodes(const QString& title, const std::vector<NodeId>& nodes) {
  const NodeRoles roles = roles_in(state_.workload(), *state_.inputs()->index);
  Selection selection{title};
  for (const NodeId node : nodes) {
    if (roles.is_query(node)) {
      selection.queries.push_back(roles.query_row(node));
    } else if (roles.is_data(node)) {
      selection.data.push_back(roles.data_row(node));
    }
  }
  state_.set_selection(std::move(selection));
  emit selected();
}

}  // namespace joinscope
