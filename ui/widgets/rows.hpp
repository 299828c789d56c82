#pragma once

#include <QImage>
#include <QString>

#include "core/api/project.hpp"
#include "ui/render/map_layer.hpp"

namespace joinscope {

// How the window speaks of rows. Numbers are the ids of an imported index where there are any.

const VectorSet& set_of(const Workload& workload, Side side);
/// The side on which a query's point lies: the data in a self-join.
RowRef query_ref(const Workload& workload, RowId query);
/// "query 12", "row 4711".
QString row_phrase(const Workload& workload, RowRef row);
/// "Query 12", "Row 4711".
QString row_title(const Workload& workload, RowRef row);
/// Its name and its label, whichever it has.
QString row_caption(const Workload& workload, RowRef row);
bool has_words(const VectorSet& set);
bool has_pictures(const VectorSet& set);
/// From its own numbers or its image file. Null if it has none. Any thread may call it.
QImage row_picture(const Workload& workload, RowRef row);
/// Whether the rows are so few that a map can name them all.
bool names_fit(const Workload& workload);
/// Its name under its point. Nothing if it has none, or has been deleted.
std::optional<MapLabel> name_label(const Workload& workload, RowRef row, QPointF at);
/// The same for any thread, as it does not ask the theme.
std::optional<MapLabel> name_label(const Workload& workload, RowRef row, QPointF at,
                                   const QColor& colour);
/// With the true distance from `query`, unless that is kNoRow.
HoverCard row_card(const Workload& workload, RowRef row, RowId query, const Question& question);

/// By its number, by its whole name, or by a part of a name, from the query after `current` on.
std::optional<RowId> find_query(const VectorSet& queries, const QString& text, RowId current);

}  // namespace joinscope
