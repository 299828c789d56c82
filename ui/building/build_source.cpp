#include "ui/building/build_source.hpp"

#include <utility>

#include "ui/widgets/rows.hpp"

namespace joinscope {

BuildSource::BuildSource(AppState& state, QObject* parent)
    : QObject(parent),
      state_(state),
      record_(state.jobs(), tr("Replaying the build"), [this] { refresh(); }) {
  record_.show_errors_here();
  connect(&state, &AppState::inputs_changed, this, &BuildSource::refresh);
}

void BuildSource::set_row(std::optional<RowRef> row) {
  if (std::exchange(row_, row) == row) return;
  target_.reset();
  refresh();
}

void BuildSource::set_whole(bool whole) {
  if (std::exchange(whole_, whole) != whole) refresh();
}

void BuildSource::ask(std::optional<RowRef> target) {
  target_ = target;
  record_.retry();
  refresh();
}

void BuildSource::set_wanted(bool wanted) {
  if (std::exchange(wanted_, wanted) == wanted) return;
  record_.retry();
  refresh();
}

IndexPtr BuildSource::index() const {
  return state_.inputs() ? state_.inputs()->index : nullptr;
}

NodeId BuildSource::node_of(const std::optional<RowRef>& row) const {
  if (!row || !index() || row->side == Side::kOther) return kNoNode;
  const Workload& workload = state_.inputs()->workload;
  if (row->row >= set_of(workload, row->side).rows()) return kNoNode;
  const NodeRoles roles = roles_in(workload, *index());
  return row->side == Side::kData || workload.self_join() ? roles.data_node(row->row)
                                                          : roles.query_node(row->row);
}

std::optional<EdgeAnswer> BuildSource::answer() const {
  const NodeId target = node_of(target_);
  if (!record() || record()->watch.node == kNoNode || target == kNoNode) return std::nullopt;
  return explain_edge(*record(), target);
}

QString BuildSource::obstacle() const {
  if (!state_.inputs()) return tr("Building the index…");
  if (!index()) return tr("This method walks no graph.");
  if (!record_.error().isEmpty()) return record_.error();
  if (record_.running()) return tr("Building the graph again, to watch it…");
  if (!row_ && !whole_) return tr("Choose a point to follow.");
  const bool lacks_row = node_of(row_) == kNoNode && (target_ || !whole_);
  if (lacks_row || (target_ && node_of(target_) == kNoNode))
    return tr("Only the merged index has queries as nodes. Choose a data row, or a merged method.");
  return {};
}

void BuildSource::refresh() {
  const BuildWatch watch{node_of(row_), whole_};
  const IndexPtr graph = index();
  const Workload workload = graph ? state_.inputs()->workload : Workload();
  record_.get_if(graph && (wanted_ || target_) && (watch.whole || watch.node != kNoNode),
                 std::tuple(graph, watch, workload.queries, workload.data),
                 std::bind_front(record_build, workload, graph, watch));
  emit changed();
}

}  // namespace joinscope
