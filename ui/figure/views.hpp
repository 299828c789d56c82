// The views that a window is showing, and the words that go with them once they have left it.
#pragma once

#include <QVariant>
#include <QWidget>

#include "core/api/explain.hpp"
#include "ui/render/map_painting.hpp"

namespace joinscope {

/// Maps, charts and tables, as against controls: whatever is named, showing and large. The largest
/// comes first.
QWidgetList shown_views(const QWidget& root);

/// What a workspace is about, in reading order: its largest maps, or else all its charts.
QWidgetList main_views(const QWidget& root);

/// Those of shown_views() whose name is `name`, or else holds it. Throws UsageError, with the names
/// there are, if there is none.
QWidgetList views_named(const QWidget& root, const QString& name);

/// The run that this view replays, or null.
QueryRunPtr run_shown_by(const QWidget& view);

/// "threshold 0.8", "top 10".
QString question_phrase(const Question& question);
/// "Query 7 · threshold 0.8".
QString query_line(const QueryRun& run);
/// "MI: 5 of 7 found with 312 distances".
QString method_line(const QueryRun& run, bool brought = false);

/// A view has this property while its run is the log of another engine.
inline constexpr const char* kBroughtProperty = "brought";
inline bool shows_brought(const QWidget& view) {
  return view.property(kBroughtProperty).toBool();
}

/// Of the label that is showing under this accessible name. Empty if there is none.
QString shown_text(const QWidget& root, const QString& name);

/// Less its sentences on what to click or drag, which mean nothing outside the window.
QString without_hints(QString text);

/// The legends and notes of these views, each entry once.
MapFooter joint_footer(const QWidgetList& views);

}  // namespace joinscope
