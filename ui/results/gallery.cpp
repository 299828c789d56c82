#include "ui/results/gallery.hpp"

#include <QAbstractListModel>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {

class GalleryModel : public QAbstractListModel {
 public:
  GalleryModel(Cleaning& cleaning, QObject* parent)
      : QAbstractListModel(parent), cleaning_(cleaning) {}

  void set_rows(std::vector<RowId> rows) {
    if (rows == rows_ && !rows.empty()) return emit dataChanged(index(0), index(rowCount({}) - 1));
    beginResetModel();
    rows_ = std::move(rows);
    workload_ = cleaning_.state().workload();
    endResetModel();
  }

  [[nodiscard]] int rowCount(const QModelIndex& parent) const override {
    return parent.isValid() ? 0 : static_cast<int>(rows_.size());
  }

  [[nodiscard]] Qt::ItemFlags flags(const QModelIndex& index) const override {
    return index.isValid() ? QAbstractListModel::flags(index) | Qt::ItemIsUserCheckable
                           : Qt::NoItemFlags;
  }

  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
    if (!index.isValid()) return {};
    const RowRef row = query_ref(workload_, rows_.at(index.row()));
    const bool pictured = has_pictures(*workload_.queries);
    const auto caption = [&] { return row_caption(workload_, row).left(600); };
    if (role == Qt::DisplayRole)
      return to_qt(id_of(*workload_.queries, row.row).text()) + (pictured ? "" : "   " + caption());
    if (role == Qt::ToolTipRole) return plain_tooltip(row_title(workload_, row) + '\n' + caption());
    if (role == Qt::DecorationRole && pictured) {
      const QImage picture = row_picture(workload_, row);
      return picture.isNull() ? QVariant()
                              : picture.scaled(QSize(84, 84) * theme().type_scale(),
                                               Qt::KeepAspectRatio, Qt::SmoothTransformation);
    }
    if (role != Qt::CheckStateRole) return {};
    const FindingsPtr cleaned = cleaning_.cleaned();
    const bool by_rule =
        cleaned && row.row < cleaned->decisions.size() && cleaned->decisions[row.row].keep;
    return cleaning_.verdict_on(row.row, kNoRow).value_or(by_rule) ? Qt::Checked : Qt::Unchecked;
  }

  bool setData(const QModelIndex& index, const QVariant& value, int role) override {
    if (!index.isValid() || role != Qt::CheckStateRole) return false;
    cleaning_.set_kept(rows_.at(index.row()), value.toInt() == Qt::Checked);
    return true;
  }

 private:
  Cleaning& cleaning_;
  Workload workload_;
  std::vector<RowId> rows_;
};

Gallery::Gallery(Cleaning& cleaning)
    : cleaning_(cleaning), model_(new GalleryModel(cleaning, this)) {
  set_kind(this, "card");
  view_->setModel(model_);
  view_->setUniformItemSizes(true);
  view_->setLayoutMode(QListView::Batched);
  view_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  QBoxLayout* top = make_row({wide(title_), make_label(tr("Ticked rows are kept"), "muted")});
  setLayout(make_column({top, wide(view_)}, {.margins = {10, 7, 10, 9}}));
  connect(&cleaning.state(), &AppState::project_changed, this, [this] { show_rows({}, {}); });
}

void Gallery::show_rows(const QString& title, std::vector<RowId> queries) {
  title_->setText(title);
  const bool pictured = !queries.empty() && has_pictures(*cleaning_.state().workload().queries);
  view_->setViewMode(pictured ? QListView::IconMode : QListView::ListMode);
  view_->setMovement(QListView::Static);
  view_->setResizeMode(QListView::Adjust);
  view_->setSpacing(pictured ? 4 : 1);
  model_->set_rows(std::move(queries));
}

}  // namespace joinscope
