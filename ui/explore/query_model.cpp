#include "ui/explore/query_model.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "core/api/project.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

/// The merged index's scores if they are in memory, whatever the method.
std::shared_ptr<const OodScores> known_ood(const AppState& state) {
  if (!state.project()) return nullptr;
  const JoinSpec spec = state.spec().with(find_preset("mi").config).at(Question());
  if (refusal(spec.config, state.workload(), spec.question)) return nullptr;
  const std::optional<JoinInputs> inputs = state.project()->prepared(spec);
  return inputs ? inputs->ood : nullptr;
}

}  // namespace

std::optional<double> QueryModel::Figures::value(RowId query, int column) const {
  if (column == kQuery) return query;
  if (column == kOod) return ood ? std::optional((*ood)[query].value()) : std::nullopt;
  if (column == kSaved)
    return savings ? std::optional(static_cast<double>(savings->by_query[query])) : std::nullopt;
  if (!join) return std::nullopt;

  if (column == kSteps) return static_cast<double>(join->result.work[query].distances());
  if (column == kMatches && (!workload.self_join() || join->question.is_nearest()))
    return static_cast<double>(join->result.pairs.of(query).size());
  if (!recalls) return std::nullopt;
  const Recall& recall = recalls->by_query[query];
  if (column == kMatches) return static_cast<double>(recall.found);
  return recall.total == 0 ? std::nullopt : std::optional(recall.value());
}

std::vector<RowId> QueryModel::Figures::sorted(std::vector<RowId> rows, int column,
                                               Qt::SortOrder order) const {
  if (column == kQuery) {
    if (order == Qt::DescendingOrder) std::ranges::reverse(rows);
    return rows;
  }
  // Rows without a value come last either way; of equal recalls, the one with more at stake first.
  std::vector<std::tuple<bool, double, double, RowId>> keys;
  keys.reserve(rows.size());
  for (const RowId query : rows) {
    const auto figure = value(query, column);
    const double stake =
        figure && column == kRecall ? static_cast<double>(recalls->by_query[query].total) : 0;
    keys.emplace_back(!figure, figure.value_or(0) * (order == Qt::AscendingOrder ? 1 : -1), -stake,
                      query);
  }
  std::ranges::sort(keys);
  std::ranges::transform(keys, rows.begin(), [](const auto& key) { return std::get<RowId>(key); });
  return rows;
}

QueryModel::QueryModel(AppState& state, QObject* parent)
    : QAbstractTableModel(parent), state_(state), sort_job_(state.jobs(), {}, JobKind::kDrawing) {
  connect(&state, &AppState::project_changed, this, [this] {
    beginResetModel();
    rows_.clear();
    figures_ = {};
    endResetModel();
    arrange();
  });
  connect(&state, &AppState::selection_changed, this, &QueryModel::arrange);
  connect(&state, &AppState::join_changed, this, &QueryModel::arrange);
  // Analyse may have scored the queries meanwhile.
  connect(&state, &AppState::workspace_changed, this, [this] {
    if (!has_ood() && known_ood(state_)) arrange();
  });
}

void QueryModel::sort(int column, Qt::SortOrder order) {
  column_ = column;
  order_ = order;
  arrange();
}

void QueryModel::arrange() {
  sort_job_.cancel();
  if (!state_.project()) return;
  const JoinRunPtr& join = state_.join().run();
  const Figures figures{state_.workload(), join, state_.join().recalls(),
                        join && join->inputs.ood ? join->inputs.ood : known_ood(state_),
                        state_.join().savings()};
  sort_job_.start(
      [figures, chosen = state_.selection().queries, column = column_,
       order = order_](const Progress&) {
        std::vector<RowId> rows = chosen.empty() ? figures.workload.asked_rows() : chosen;
        std::erase_if(rows, [&](RowId query) { return !figures.workload.asks(query); });
        return figures.sorted(std::move(rows), column, order);
      },
      [this, figures](std::vector<RowId> rows) {
        figures_ = figures;
        // The same rows keep the table where the user has scrolled it.
        if (rows == rows_ && !rows.empty()) {
          emit dataChanged(index(0, 0), index(rowCount() - 1, kColumns - 1));
        } else {
          beginResetModel();
          rows_ = std::move(rows);
          endResetModel();
        }
        emit arranged();
      });
}

int QueryModel::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

int QueryModel::columnCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : kColumns;
}

int QueryModel::row_of(RowId query) const {
  const auto place = std::ranges::find(rows_, query);
  return place == rows_.end() ? -1 : static_cast<int>(place - rows_.begin());
}

QString QueryModel::text(RowId query, int column) const {
  const VectorSet& queries = *figures_.workload.queries;
  if (column == kQuery) {
    const QString name = to_qt(entry_of(queries.names(), query)).simplified();
    return name.isEmpty() ? to_qt(id_of(queries, query).text()) : name;
  }
  const auto figure = figures_.value(query, column);
  if (!figure) return "–";
  if (column == kRecall) {
    // Only a query without a miss reads 100%.
    return QString("%1%").arg(std::min(qRound(100 * *figure), *figure < 1 ? 99 : 100));
  }
  if (column == kOod) return std::isfinite(*figure) ? QString::number(*figure, 'f', 1) : tr("OOD");
  return format_count(*figure);
}

QVariant QueryModel::data(const QModelIndex& index, int role) const {
  if (!index.isValid()) return {};
  const RowId query = rows_.at(index.row());
  const int column = index.column();
  switch (role) {
    case Qt::DisplayRole:
      return text(query, column);
    case Qt::TextAlignmentRole:
      return static_cast<int>((column == kQuery ? Qt::AlignLeft : Qt::AlignRight) |
                              Qt::AlignVCenter);
    case Qt::ToolTipRole: {
      const HoverCard card = row_card(figures_.workload, {Side::kQuery, query}, kNoRow, {});
      return plain_tooltip((QStringList(card.title) + card.lines).join('\n'));
    }
    case Qt::ForegroundRole: {
      const auto figure = figures_.value(query, column);
      if (column != kQuery && (!figure || !state_.join().current())) {
        return mix(theme().colours().canvas, theme().colours().muted, 0.6);
      }
      return column == kRecall && figure < 1 ? theme().style(Role::kMissed).colour : QVariant();
    }
    default:
      return {};
  }
}

QVariant QueryModel::headerData(int section, Qt::Orientation orientation, int role) const {
  constexpr std::array kTitles{"Query", "Matches", "Recall", "Distances", "Saved", "OOD"};
  constexpr std::array kTips{
      "Its name, or else its row",
      "The pairs of the join that it is in",
      "The share of its true matches that it found; a dash if it has none, or is not in the sample",
      "Its work, in distance computations",
      "The distance computations that work sharing saves it, against a cold start",
      "Its out-of-distribution score, or just OOD if it has no data neighbour"};
  if (orientation != Qt::Horizontal) return {};
  if (role == Qt::DisplayRole) return kTitles.at(section);
  if (role == Qt::ToolTipRole) return kTips.at(section);
  if (role != Qt::TextAlignmentRole) return {};
  return static_cast<int>((section == kQuery ? Qt::AlignLeft : Qt::AlignRight) | Qt::AlignVCenter);
}

}  // namespace joinscope
