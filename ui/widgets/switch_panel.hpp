#pragma once

#include <QWidget>
#include <functional>
#include <vector>

#include "core/join/model/config.hpp"

class QCheckBox;
class QGridLayout;

namespace joinscope {

class Segmented;

/// The switches of a configuration. One that needs another takes that along, so that what it emits
/// is never refused.
class SwitchPanel : public QWidget {
  Q_OBJECT

 public:
  SwitchPanel();

  /// Does not emit changed().
  void set_config(const JoinConfig& config);

 signals:
  void changed(const joinscope::JoinConfig& config);

 private:
  QWidget* make_numbers();
  template <class Number>
  void add_number(QGridLayout& grid, const QString& name, const QString& tip,
                  Number JoinConfig::*member, double lowest, double step);

  JoinConfig config_;
  Segmented* index_;
  Segmented* sharing_;
  Segmented* hybrid_;
  QCheckBox* bridge_;
  std::vector<std::function<void()>> number_updates_;
};

}  // namespace joinscope
