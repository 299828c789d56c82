#pragma once

#include <QObject>

#include "ui/render/format.hpp"

namespace joinscope {

/// So that a free function spells it as a widget does.
inline QString tr(const char* text) {
  return QObject::tr(text);
}

inline QString format_bytes(std::size_t bytes) {
  return format_value(static_cast<double>(bytes), Unit::kBytes);
}

/// "1 row", "3,000 queries".
inline QString count_of_rows(std::size_t count) {
  return format_count(count, tr("row"), tr("rows"));
}
inline QString count_of_queries(std::size_t count) {
  return format_count(count, tr("query"), tr("queries"));
}

}  // namespace joinscope
