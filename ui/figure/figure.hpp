#pragma once

#include "ui/figure/figure_files.hpp"
#include "ui/figure/views.hpp"

namespace joinscope {

class AppState;

/// What stands over a figure. Each may be empty.
struct FigureWords {
  QString title;
  QString caption;
  /// In the colour of bad news.
  QString warning;
};

/// The views' name, what they are of, and whether the join is under its target.
FigureWords words_for(const AppState& state, const QWidgetList& views);

/// The views side by side under the words, over one legend. Maps and charts are laid out anew for
/// the size, and any other view is scaled. Throws Error if there is nothing to show, if a chart is
/// out of date, or if the words leave the views no room.
Sheet draw_figure(const QWidgetList& views, const FigureWords& words, const FigureSize& size);

}  // namespace joinscope
