#pragma once

#include <QTableWidget>

#include "core/api/project.hpp"

namespace joinscope {

/// The first rows of a set as they were understood: id, name, label, image and first numbers.
class PreviewTable : public QTableWidget {
 public:
  static constexpr std::size_t kRows = 30;

  PreviewTable();
  /// Null empties it.
  void show_set(const VectorSet* set);
};

}  // namespace joinscope
