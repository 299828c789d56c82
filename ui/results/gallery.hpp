#pragma once

#include <vector>

#include <QListView>
#include "ui/results/cleaning.hpp"
#include "ui/widgets/wiring.hpp"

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
  QLabel* title_ = named(new ElidedLabel("heading"), tr("Gallery: heading"));
  QListView* view_ = named(new QListView, tr("Gallery"));
};

}  // namespace joinscope
