#pragma once

#include <QWidget>
#include <functional>
#include <vector>

#include "core/api/project.hpp"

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
  /// The control that fits its type.
  QWidget* make_control(const Option<JoinConfig>& option);
  void change(const Option<JoinConfig>& option, const OptionValue& value);

  JoinConfig config_;
  Segmented* index_;

  std::vector<std::function<void()>> updates_;
};

}  // namespace joinscope
