#pragma once

#include <QListView>

#include "ui/state/diagnosis.hpp"

namespace joinscope {

class MatchModel;

/// The selected query's true matches, the missed ones first: pictures where rows have them, and
/// names otherwise. Choosing a miss asks why; choosing a match goes to the step that found it.
class MatchList : public QListView {
 public:
  MatchList(AppState& state, Diagnosis& diagnosis);

  [[nodiscard]] QSize sizeHint() const override;
  [[nodiscard]] QSize minimumSizeHint() const override;

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  void show_run();
  void show_chosen();
  void open_entry(const QModelIndex& index);

  AppState& state_;
  PlayHead& head_;
  Diagnosis& diagnosis_;
  MatchModel* model_;
  bool following_ = false;
};

}  // namespace joinscope
