#pragma once

#include <QJsonObject>
#include <string>

#include "ui/page/page_parts.hpp"

namespace joinscope {

/// A Recording of resources/page/data.js, while it is made. It is cheap to copy.
struct PageRecording {
  QString title;
  PageParts parts;
  QJsonArray scenes;
  QJsonArray lessons;
  /// What the reader should know about how it was made.
  QStringList remarks;

  /// The whole file: the player from resources/page, and the recording, compressed.
  [[nodiscard]] std::string html() const;
};

}  // namespace joinscope
