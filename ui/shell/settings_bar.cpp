#include "ui/shell/settings_bar.hpp"

#include "ui/shell/join_figures.hpp"
#include "ui/shell/threshold_control.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/room.hpp"

namespace joinscope {

SettingsBar::SettingsBar(AppState& state, QAction* recommend) {
  set_kind(this, "bar");
  auto* method = new MethodBox(tr("Method"));
  method->set_config(state.config());
  connect(method, &MethodBox::chosen, &state, &AppState::set_config);
  connect(&state, &AppState::settings_changed, method,
          [&state, method] { method->set_config(state.config()); });

  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(12, 4, 12, 5);
  row->setSpacing(8);
  row->addWidget(make_label(tr("Method"), "muted"));
  row->addWidget(method);
  row->addWidget(make_shrinking_button(this, recommend));
  row->addWidget(make_divider());
  row->addWidget(new ThresholdControl(state), 1);
  row->addWidget(make_divider());
  row->addSpacing(4);
  row->addWidget(new JoinFigures(state));
}

}  // namespace joinscope
