#pragma once

#include <QToolButton>
#include <functional>

namespace joinscope {

/// Below this width of the window, bars and columns take their compact form.
inline constexpr int kNarrowRoom = 1180;

/// Calls `adapt` whenever `widget` is resized or the type changes its size. It gets the size of
/// the whole window in pixels at a type scale of 1, so that large type counts as little room.
void adapt_to_room(QWidget* widget, std::function<void(QSize room)> adapt);

/// A button for `action` that drops its text while the window of `bar` is narrow.
QToolButton* make_shrinking_button(QWidget* bar, QAction* action);

}  // namespace joinscope
