#pragma once

#include <QElapsedTimer>
#include <QTimer>
#include <QWidget>

#include "ui/state/app_state.hpp"

class QLabel;
class QListWidget;
class QPushButton;

namespace joinscope {

/// The selected query's place in the spanning tree, and what inheriting seeds saved it.
class SharingPanel : public QWidget {
  Q_OBJECT

 public:
  explicit SharingPanel(AppState& state);

 signals:
  /// It has something to show on the map's spanning tree.
  void tree_wanted();
  /// While the whole join is played: how many queries have had their turn. 0 when that ends.
  void played(std::size_t queries);

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  QWidget* make_family();
  [[nodiscard]] const QueryTree* tree() const;
  void show_family();
  void show_saving();
  void set_playing(bool playing);
  void play_next();

  AppState& state_;
  QWidget* unshared_;
  QWidget* family_;
  QLabel* place_;
  QLabel* inheritance_;
  QLabel* saving_;
  QPushButton* parent_;
  QListWidget* children_;
  QWidget* offspring_ = nullptr;
  QPushButton* play_;
  QTimer timer_;
  QElapsedTimer clock_;
  /// A place in the tree's order.
  double position_ = 0;
  Derived<Trace> cold_;
};

}  // namespace joinscope
