#pragma once

#include "core/api/project.hpp"
#include "ui/widgets/fields.hpp"

namespace joinscope {

/// The ef or the nprobe of a top-k search. It hides for settings that have neither.
class WidthBox : public QWidget {
  Q_OBJECT
 public:
  /// `side` tells several apart.
  explicit WidthBox(const QString& side = {});

  /// Does not emit changed().
  void show_for(const Workload& workload, const JoinSpec& spec);

 signals:
  void changed(const joinscope::Method& config);

 private:
  QString side_;
  QLabel* title_ = make_label({}, "muted");
  QSpinBox* number_ = make_number_box<QSpinBox>({}, {}, 1, 999'999);
  Method config_;
};

}  // namespace joinscope
