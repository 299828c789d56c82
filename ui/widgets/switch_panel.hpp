#pragma once

#include <functional>
#include <vector>

#include "core/api/project.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

/// The switches of a configuration. One that needs another takes that along and says so, so that
/// what it emits is never refused.
class SwitchPanel : public QWidget {
  Q_OBJECT

 public:
  SwitchPanel();

  /// Does not emit changed().
  void set_config(const Method& config);

 signals:
  void changed(const joinscope::Method& config);

 private:
  /// The control that fits its type.
  QWidget* make_control(const Option<Method>& option);
  void change(const Option<Method>& option, const OptionValue& value);
  void propose(const Walk& asked, const Walk& made);

  Method config_;
  /// What was last emitted, and what that changed beside the switch that was moved.
  Method proposed_;
  QLabel* side_effects_ = named(make_paragraph({}, "warning"), tr("Also changed"));
  Segmented* index_ = new Segmented(tr("Index"));

  std::vector<std::function<void()>> updates_;
};

}  // namespace joinscope
