// Rows and columns that are written as the list of their parts.
#pragma once

#include <QBoxLayout>
#include <QFrame>
#include <initializer_list>

namespace joinscope {

/// A widget, a layout, or else empty room.
struct LayoutPart {
  QWidget* widget = nullptr;
  QLayout* layout = nullptr;
  int stretch = 0;
  int pixels = 0;
  Qt::Alignment alignment;

  LayoutPart() = default;
  LayoutPart(QWidget* part) : widget(part) {}
  LayoutPart(QLayout* part) : layout(part) {}
};

/// The part takes this share of the spare room.
LayoutPart wide(LayoutPart part, int stretch = 1);
LayoutPart aligned(QWidget* widget, Qt::Alignment alignment);
/// Empty room of a fixed size, and empty room that takes whatever no wide part does.
LayoutPart gap(int pixels);
inline const LayoutPart kStretch;

/// The margins that the style gives a page.
inline constexpr QMargins kPageMargins(-1, -1, -1, -1);

struct LayoutRoom {
  /// By default that of the layout around it, or else the style's.
  int spacing = -1;
  QMargins margins;
};

QBoxLayout* make_row(std::initializer_list<LayoutPart> parts, LayoutRoom room = {});
QBoxLayout* make_column(std::initializer_list<LayoutPart> parts, LayoutRoom room = {});
/// A widget that has this layout. For `kind`, see Theme.
QFrame* holder(QLayout* layout, const char* kind = nullptr);

/// Removes its widgets. They are deleted later, so a click on one of them may lead here.
void clear_layout(QLayout& layout);

}  // namespace joinscope
