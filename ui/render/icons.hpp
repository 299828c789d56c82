#pragma once

#include <QIcon>
#include <QString>

#include "ui/render/marker.hpp"

namespace joinscope {

/// resources/icons/NAME.svg, in whatever colour the theme has for text when it is painted.
QIcon icon(const QString& name);

QIcon marker_icon(const Style& style);

}  // namespace joinscope
