#include "ui/search/node_inspector.hpp"

#include <QHeaderView>
#include <QTreeWidget>
#include <algorithm>
#include <utility>

#include "core/api/finds.hpp"
#include "ui/building/edge_question.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/narration.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr int kStepOfItem = Qt::UserRole;
constexpr int kRowOfItem = Qt::UserRole + 1;
constexpr int kSideOfItem = Qt::UserRole + 2;
constexpr int kStepColumn = 1;
/// A hub can have as many edges in as there are rows.
constexpr std::size_t kMostListedLinks = 200;

QString event_title(const QueryRun& run, const TraceEvent& event) {
  const Trace& trace = run.trace();
  const auto from = [&] { return row_phrase(run.inputs.workload, trace.roles.locate(event.from)); };
  switch (event.kind) {
    case EventKind::kSeed:
      return tr("Taken as a seed");
    case EventKind::kDistance:
      return event.from == kNoNode ? tr("Measured") : tr("Measured from %1").arg(from());
    case EventKind::kMatch:
      return trace.is_nearest() ? tr("Returned") : tr("Reported as a match");
    case EventKind::kUnreported:
      return tr("In range, not reported");
    case EventKind::kEnqueue:
      return event.phase == Phase::kExpansion ? tr("Queued for the expansion") : tr("Queued");
    case EventKind::kEvict:
      return tr("Evicted from a full queue");
    case EventKind::kPop:
      if (event.phase == Phase::kDescent) return tr("Expanded on layer %1").arg(event.count);
      return is_bridge(event) ? tr("Crossed as a bridge") : tr("Expanded");
    case EventKind::kSkip:
      return tr("Skipped from %1").arg(from());
    case EventKind::kStop:
      return tr("Next in line at the stop");
    case EventKind::kCache:
      return tr("Left as a seed");
    case EventKind::kKeep:
      return tr("Entered the top %1").arg(trace.question.k());
    case EventKind::kDrop:
      return tr("Left the top %1").arg(trace.question.k());
    case EventKind::kDecision:
    case EventKind::kProbe:
      break;
  }
  return {};
}

QString node_standing(const QueryRun& run, const MeasuredNode& node) {
  const Trace& trace = run.trace();
  if (node.row == query_ref(run.inputs.workload, trace.query)) return tr("The query's own node");
  const auto is_in = [&](const std::vector<Match>& rows) {
    return std::ranges::binary_search(rows, node.row.row, {}, &Match::row);
  };
  const auto verdict = [&] {
    if (node.row.side != Side::kData) return tr("not a data row");
    if (is_in(run.missed)) return tr("missed");
    if (is_in(run.found_by_partner)) return tr("found by its own search");
    if (!run.inputs.workload.offers(node.row.row)) return tr("deleted or filtered");
    if (!trace.is_nearest()) return is_in(trace.matches) ? tr("a match") : tr("out of range");
    const bool wrong = is_wrong_result(run, node.row.row, node.distance);
    const QString text =
        is_in(trace.matches)
            ? (wrong ? tr("returned, but not in the true top %1") : tr("in the top %1"))
            : (wrong ? tr("not in the top %1") : tr("ties with the last of the top %1"));
    return text.arg(trace.question.k());
  };
  return tr("%1 from the query: %2").arg(format_number(node.distance, 4), verdict());
}

Role role_in_truth(const QueryRun& run, RowRef row) {
  if (row.side != Side::kData) return Role::kQueryNode;
  if (std::ranges::binary_search(run.missed, row.row, {}, &Match::row)) return Role::kMissed;
  return std::ranges::binary_search(run.truth, row.row, {}, &Match::row) ? Role::kMatch
                                                                         : Role::kOutOfRange;
}

void link_to_step(QTreeWidgetItem& item, const QueryRun& run, std::size_t step) {
  item.setText(kStepColumn, tr("step %1").arg(format_count(step)));
  item.setTextAlignment(kStepColumn, Qt::AlignRight | Qt::AlignVCenter);
  item.setForeground(kStepColumn, theme().colours().accent);
  item.setData(0, kStepOfItem, static_cast<qulonglong>(step));
  item.setToolTip(kStepColumn, plain_tooltip(narrate(run, step)));
}

}  // namespace

NodeInspector::NodeInspector(AppState& state)
    : state_(state),
      title_(named(make_label({}, "title"), tr("Node"))),
      picture_(named(make_label(), tr("The node's picture"))),
      caption_(named(make_paragraph({}, "small"), tr("The node's text"))),
      standing_(named(make_paragraph({}, "muted"), tr("Where the node stands"))),
      list_(named(new QTreeWidget, tr("The node's steps and edges"))),
      search_(make_button(tr("Show its own search"), tr("Selects this row as the query"))),
      report_(
          state.jobs(), tr("Reading the node's edges"), [this] { show_row(); },
          JobKind::kForeground) {
  set_kind(this, "panel");
  setAccessibleName(tr("Node inspector"));
  list_->setColumnCount(2);
  list_->setHeaderHidden(true);
  list_->setIndentation(0);
  list_->setUniformRowHeights(true);
  list_->setExpandsOnDoubleClick(false);
  list_->setFocusPolicy(Qt::TabFocus);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->viewport()->setCursor(Qt::PointingHandCursor);
  list_->header()->setStretchLastSection(false);
  list_->header()->setMinimumSectionSize(0);
  list_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  QAction* close = add_command(this, tr("Close the node inspector"), "close",
                               Qt::SHIFT | Qt::Key_Backspace, [this] { set_row({}); });
  auto* edge = new EdgeQuestion(state);
  QLayout* words = make_column({standing_, caption_, kStretch}, {.spacing = 3});
  setLayout(make_column({make_row({wide(title_), make_tool_button(close)}),
                         make_row({aligned(picture_, Qt::AlignTop), wide(words)}, {.spacing = 8}),
                         wide(list_), edge, search_},
                        {.spacing = 5, .margins = {10, 6, 8, 8}}));
  hide();

  connect(this, &NodeInspector::row_changed, edge, [this, edge] { edge->set_row(row_); });
  connect(list_, &QTreeWidget::itemClicked, this, &NodeInspector::follow_link);
  connect(list_, &QTreeWidget::itemActivated, this, &NodeInspector::follow_link);
  connect(list_, &QTreeWidget::itemClicked, this, [](QTreeWidgetItem* item) {
    if (item->childCount() > 0) item->setExpanded(!item->isExpanded());
  });
  connect(list_, &QTreeWidget::itemExpanded, this,
          [](QTreeWidgetItem* item) { item->setIcon(0, icon("chevron-down")); });
  connect(list_, &QTreeWidget::itemCollapsed, this,
          [](QTreeWidgetItem* item) { item->setIcon(0, icon("chevron-right")); });
  connect(search_, &QPushButton::clicked, this, [this] {
    const RowId query = row_->row;
    set_row({});
    state_.select_query(query);
  });
  connect(&state, &AppState::run_changed, this, &NodeInspector::show_row);
  connect(&state, &AppState::project_changed, this, [this] { set_row({}); });
  connect(&theme(), &Theme::changed, this, [this] {
    listed_.reset();
    show_row();
  });
}

void NodeInspector::set_row(std::optional<RowRef> row) {
  if (std::exchange(row_, row) == row) return;
  show_row();
  emit row_changed();
}

void NodeInspector::show_row() {
  const QueryRunPtr run = state_.run();
  setFixedWidth(theme().scaled(272));
  setVisible(row_ && run);
  if (!row_ || !run) return report_.clear();

  const Workload& workload = run->inputs.workload;
  title_->setText(row_title(workload, *row_));
  constexpr qsizetype kLongest = 150;
  const QString caption = row_caption(workload, *row_);
  caption_->setText(caption.size() > kLongest ? caption.left(kLongest - 1).trimmed() + "…"
                                              : caption);
  caption_->setToolTip(plain_tooltip(caption));
  caption_->setVisible(!caption.isEmpty());
  const QImage picture = row_picture(workload, *row_);
  if (!picture.isNull()) {
    QPixmap pixmap =
        QPixmap::fromImage(picture.scaled(QSize(72, 72) * theme().type_scale() * devicePixelRatio(),
                                          Qt::KeepAspectRatio, Qt::SmoothTransformation));
    pixmap.setDevicePixelRatio(devicePixelRatio());
    picture_->setPixmap(pixmap);
  }
  picture_->setVisible(!picture.isNull());
  const RowRef own = query_ref(workload, run->trace().query);
  search_->setVisible(row_->side == own.side && *row_ != own);

  const NodeId node = node_of(*run, *row_);
  const auto report = report_.get_if(
      node != kNoNode, std::pair(run, node),
      [run, node](const Progress& progress) { return node_report(*run, node, progress); });
  list_->setVisible(node != kNoNode);
  list_->setEnabled(report != nullptr);
  if (node == kNoNode) standing_->setText(tr("This search's index does not hold it."));
  if (report && std::exchange(listed_, report) != report) show_report(*run, *report);
}

void NodeInspector::show_report(const QueryRun& run, const NodeReport& report) {
  standing_->setText(node_standing(run, report.node));
  list_->clear();
  list_->setFont(theme().font(0.92));
  list_->setIconSize(QSize(13, 13) * theme().type_scale());
  add_steps(run, report);
  if (!run.trace().config.walks()) return;
  add_links(run, tr("Edges in"), report.in);
  add_links(run, tr("Edges out"), report.out);
}

QTreeWidgetItem* NodeInspector::add_heading(const QString& text) {
  auto* heading = new QTreeWidgetItem(list_, {text});
  heading->setFont(0, theme().font(0.92, QFont::DemiBold));
  heading->setBackground(0, theme().colours().window);
  heading->setFirstColumnSpanned(true);
  heading->setFlags(Qt::ItemIsEnabled);
  heading->setExpanded(true);
  heading->setIcon(0, icon("chevron-down"));
  return heading;
}

void NodeInspector::add_steps(const QueryRun& run, const NodeReport& report) {
  QTreeWidgetItem* heading =
      add_heading(report.steps.empty() ? tr("This search never meets it") : tr("In this search"));
  for (const std::size_t step : report.steps) {
    auto* item = new QTreeWidgetItem(heading, {event_title(run, run.trace().events[step])});
    item->setToolTip(0, plain_tooltip(narrate(run, step)));
    link_to_step(*item, run, step);
  }
  if (report.steps.empty()) heading->setIcon(0, {});
}

void NodeInspector::add_links(const QueryRun& run, const QString& title,
                              const std::vector<NodeLink>& links) {
  QString text = tr("%1: %2").arg(title, links.empty() ? tr("none") : format_count(links.size()));
  if (links.size() > kMostListedLinks) text += tr(", the first %1 listed").arg(kMostListedLinks);
  QTreeWidgetItem* heading = add_heading(text);
  const Workload& workload = run.inputs.workload;
  for (const NodeLink& link : std::span(links).first(std::min(links.size(), kMostListedLinks))) {
    QStringList parts{
        tr("%1 at %2")
            .arg(row_title(workload, link.other.row), format_number(link.other.distance, 4))};
    if (link.layer > 0) parts << tr("layer %1").arg(link.layer);
    if (link.added) parts << tr("added");
    parts << row_caption(workload, link.other.row);
    parts.removeAll(QString());
    auto* item = new QTreeWidgetItem(heading, {parts.join(" · ")});
    item->setToolTip(0, plain_tooltip(item->text(0)));
    item->setIcon(0, marker_icon(theme().style(role_in_truth(run, link.other.row))));
    item->setData(0, kRowOfItem, link.other.row.row);
    item->setData(0, kSideOfItem, static_cast<int>(link.other.row.side));
    if (link.followed) link_to_step(*item, run, *link.followed);
  }
}

void NodeInspector::follow_link(const QTreeWidgetItem* item, int column) {
  const QVariant step = item->data(0, kStepOfItem);
  const QVariant row = item->data(0, kRowOfItem);
  if (step.isValid() && (column == kStepColumn || !row.isValid())) {
    state_.play_head().go_to(step.toULongLong());
  } else if (row.isValid()) {
    set_row(RowRef{static_cast<Side>(item->data(0, kSideOfItem).toInt()), row.toUInt()});
  }
}

}  // namespace joinscope
