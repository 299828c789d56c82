#pragma once

#include <QFrame>
#include <vector>

#include "ui/results/cleaning.hpp"

class QLabel;
class QListView;

namespace joinscope {

class GalleryModel;

/// Rows as pictures, or else as a list of texts. A tick says that the clean set keeps one.
class Gallery : public QFrame {
 public:
  explicit Gallery(Cleaning& cleaning);

  void show_rows(const QString& title, std::vector<RowId> queries);

 private:
  Cleaning& cleaning_;
  GalleryModel* model_;
  QLabel* title_;
  QListView* view_;
};

}  // namespace joinscope
