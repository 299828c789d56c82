#include "ui/widgets/match_list.hpp"

#include <QPainter>
#include <QScopedValueRollback>
#include <QStyledItemDelegate>
#include <algorithm>
#include <tuple>

#include "core/api/finds.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/trace_layer.hpp"

namespace joinscope {

class MatchModel : public QAbstractListModel {
 public:
  struct Entry {
    Match match;
    /// The step that found it; nothing for a miss, or where only the other row found the pair.
    std::optional<std::size_t> step;
    bool missed = false;
  };

  using QAbstractListModel::QAbstractListModel;

  void set_run(QueryRunPtr run) {
    beginResetModel();
    run_ = std::move(run);
    entries_.clear();
    if (run_) read_entries();
    endResetModel();
  }

  [[nodiscard]] const QueryRunPtr& run() const { return run_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] bool pictured() const { return run_ && has_pictures(*run_->inputs.workload.data); }

  [[nodiscard]] int rowCount(const QModelIndex& parent) const override {
    return parent.isValid() ? 0 : static_cast<int>(entries_.size());
  }

  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
    if (!index.isValid() || (role != Qt::DisplayRole && role != Qt::ToolTipRole)) return {};
    const Entry& entry = entries_.at(index.row());
    const RowRef row{Side::kData, entry.match.row};
    QStringList parts{row_title(run_->inputs.workload, row),
                      row_caption(run_->inputs.workload, row)};
    parts.removeAll(QString());
    if (role == Qt::DisplayRole) return parts.join(" · ");
    parts << tr("Distance %1").arg(format_number(entry.match.distance, 4))
          << (entry.step     ? tr("Found at step %1. Click to go there.").arg(*entry.step)
              : entry.missed ? tr("Missed. Click to see why.")
                             : tr("Found by that row's own search."));
    if (is_wrong_result(*run_, row.row, entry.match.distance))
      parts << wrong_result_key(run_->trace().question.k()).text;
    return plain_tooltip(parts.join('\n'));
  }

 private:
  void read_entries() {
    const Trace& trace = run_->trace();
    for (const Match& miss : run_->missed) entries_.push_back({miss, {}, true});
    for (const Match& match : run_->found_by_partner) entries_.push_back({match});
    for (std::size_t step = 0; step < trace.events.size(); ++step) {
      const TraceEvent& event = trace.events[step];
      if (event.kind != (trace.is_nearest() ? EventKind::kKeep : EventKind::kMatch)) continue;
      const RowId row = trace.roles.data_row(event.node);
      if (std::ranges::binary_search(trace.matches, row, {}, &Match::row))
        entries_.push_back({{row, event.distance}, step});
    }
    std::ranges::sort(entries_, {}, [](const Entry& entry) {
      return std::tuple(!entry.missed, entry.match.distance, entry.match.row);
    });
  }

  QueryRunPtr run_;
  std::vector<Entry> entries_;
};

namespace {

class MatchDelegate : public QStyledItemDelegate {
 public:
  MatchDelegate(MatchModel& model, const PlayHead& head)
      : QStyledItemDelegate(&model), model_(model), head_(head) {}

  [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& /*option*/,
                               const QModelIndex& /*index*/) const override {
    return (model_.pictured() ? QSize(53, 65) : QSize(100, 21)) * theme().type_scale();
  }

  void paint(QPainter* painter, const QStyleOptionViewItem& option,
             const QModelIndex& index) const override {
    const Colours& colours = theme().colours();
    const MatchModel::Entry& entry = model_.entries().at(index.row());
    const bool wrong = is_wrong_result(*model_.run(), entry.match.row, entry.match.distance);
    const Style style = wrong ? wrong_result_key(1).style
                              : theme().style(entry.missed ? Role::kMissed : Role::kMatch);
    painter->save();
    if (option.state.testAnyFlags(QStyle::State_Selected | QStyle::State_HasFocus)) {
      painter->fillRect(option.rect, mix(colours.canvas, style.colour, 0.18));
    }
    if (entry.step > head_.step()) painter->setOpacity(0.3);
    painter->setFont(theme().font(model_.pictured() ? 0.82 : 0.92));
    painter->setPen(entry.missed ? style.colour : colours.text);
    const QString distance = format_number(entry.match.distance, 4);
    QRect line = option.rect.adjusted(4, 0, -4, 0);
    if (model_.pictured()) {
      const QRect frame(line.left(), line.top() + 4, line.width(), line.width());
      const QImage picture =
          row_picture(model_.run()->inputs.workload, {Side::kData, entry.match.row});
      QRect fitted({}, picture.size().scaled(frame.size(), Qt::KeepAspectRatio));
      fitted.moveCenter(frame.center());
      painter->setRenderHint(QPainter::SmoothPixmapTransform);
      painter->drawImage(fitted, picture);
      line.setTop(frame.bottom() + 1);
      painter->drawText(line.adjusted(theme().scaled(12), 0, 4, 0), Qt::AlignVCenter, distance);
    } else {
      const QFontMetrics metrics = painter->fontMetrics();
      const QRect name =
          line.adjusted(theme().scaled(16), 0, -metrics.horizontalAdvance(distance) - 8, 0);
      painter->drawText(name, Qt::AlignVCenter,
                        metrics.elidedText(index.data().toString(), Qt::ElideRight, name.width()));
      painter->drawText(line, Qt::AlignVCenter | Qt::AlignRight, distance);
    }
    paint_marker(*painter, QPointF(line.left() + theme().scaled(5), QRectF(line).center().y()),
                 theme().scaled(entry.missed ? 11 : 8), style);
    painter->restore();
  }

 private:
  const MatchModel& model_;
  const PlayHead& head_;
};

}  // namespace

MatchList::MatchList(AppState& state, Diagnosis& diagnosis)
    : state_(state), head_(state.play_head()), diagnosis_(diagnosis), model_(new MatchModel(this)) {
  setAccessibleName(tr("Matches and misses"));
  setModel(model_);
  setItemDelegate(new MatchDelegate(*model_, head_));
  setUniformItemSizes(true);
  setLayoutMode(Batched);
  setResizeMode(Adjust);
  setVerticalScrollMode(ScrollPerPixel);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  connect(&head_, &PlayHead::moved, this, [this] {
    if (head_.run() != model_->run()) show_run();
    viewport()->update();
  });
  connect(&diagnosis, &Diagnosis::choice_changed, this, &MatchList::show_chosen);
  connect(&state, &AppState::query_changed, this, &MatchList::show_chosen);
  connect(this, &QListView::clicked, this, &MatchList::open_entry);
  connect(selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
    if (!following_) open_entry(selectedIndexes().value(0));
  });
  show_run();
}

QSize MatchList::sizeHint() const {
  return minimumSizeHint();
}

QSize MatchList::minimumSizeHint() const {
  return {100, theme().scaled(68) + 4};
}

void MatchList::show_run() {
  model_->set_run(head_.run());
  setFlow(model_->pictured() ? LeftToRight : TopToBottom);
  setWrapping(model_->pictured());
}

void MatchList::show_chosen() {
  const Miss* miss = diagnosis_.chosen();
  const RowId row =
      state_.asked_row() != kNoRow || miss == nullptr ? state_.asked_row() : miss->row;
  const auto& entries = model_->entries();
  const auto entry =
      std::ranges::find(entries, row, [](const auto& each) { return each.match.row; });
  const QScopedValueRollback following(following_, true);
  setCurrentIndex(model_->index(static_cast<int>(entry - entries.begin())));
}

void MatchList::open_entry(const QModelIndex& index) {
  if (!index.isValid()) return;
  const MatchModel::Entry& entry = model_->entries().at(index.row());
  if (entry.step) head_.go_to(*entry.step);
  entry.missed ? diagnosis_.choose(entry.match.row) : state_.ask_about(entry.match.row);
}

void MatchList::paintEvent(QPaintEvent* event) {
  QListView::paintEvent(event);
  if (!model_->run() || !model_->entries().empty()) return;
  QPainter painter(viewport());
  painter.setPen(theme().colours().muted);
  painter.drawText(viewport()->rect().adjusted(10, 0, -10, 0),
                   Qt::AlignCenter | static_cast<int>(Qt::TextWordWrap),
                   tr("This query has nothing to find. Raise the threshold, or pick another."));
}

}  // namespace joinscope
