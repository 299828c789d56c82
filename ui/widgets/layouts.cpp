#include "ui/widgets/layouts.hpp"

#include <memory>

#include "ui/widgets/controls.hpp"

namespace joinscope {
namespace {

QBoxLayout* filled(QBoxLayout* box, std::initializer_list<LayoutPart> parts, LayoutRoom room) {
  box->setContentsMargins(room.margins);
  box->setSpacing(room.spacing);
  for (const LayoutPart& part : parts) {
    if (part.widget != nullptr) {
      box->addWidget(part.widget, part.stretch, part.alignment);
    } else if (part.layout != nullptr) {
      box->addLayout(part.layout, part.stretch);
    } else if (part.pixels > 0) {
      box->addSpacing(part.pixels);
    } else {
      box->addStretch(part.stretch);
    }
  }
  return box;
}

}  // namespace

LayoutPart wide(LayoutPart part, int stretch) {
  part.stretch = stretch;
  return part;
}

LayoutPart aligned(QWidget* widget, Qt::Alignment alignment) {
  LayoutPart part(widget);
  part.alignment = alignment;
  return part;
}

LayoutPart gap(int pixels) {
  LayoutPart part;
  part.pixels = pixels;
  return part;
}

QBoxLayout* make_row(std::initializer_list<LayoutPart> parts, LayoutRoom room) {
  return filled(new QHBoxLayout, parts, room);
}

QBoxLayout* make_column(std::initializer_list<LayoutPart> parts, LayoutRoom room) {
  return filled(new QVBoxLayout, parts, room);
}

QFrame* holder(QLayout* layout, const char* kind) {
  QFrame* frame = make_frame(kind);
  frame->setLayout(layout);
  return frame;
}

void clear_layout(QLayout& layout) {
  while (const std::unique_ptr<QLayoutItem> item{layout.takeAt(0)}) {
    item->widget()->hide();
    item->widget()->deleteLater();
  }
}

}  // namespace joinscope
