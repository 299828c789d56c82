#include "ui/widgets/method_box.hpp"

#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/format.hpp"

namespace joinscope {

QString title_of(const JoinConfig& config) {
  const Method& method = nearest_method(config);
  const bool changed = method.config != config && !config.exact;
  return changed ? QObject::tr("%1 (changed)").arg(to_qt(method.title)) : to_qt(method.title);
}

MethodBox::MethodBox(const QString& name) {
  setAccessibleName(name);
  setFocusPolicy(Qt::TabFocus);
  setMaxVisibleItems(20);
  setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
  setMinimumContentsLength(14);
  for (const Method& method : methods()) {
    addItem(to_qt(method.title));
    setItemData(count() - 1, to_qt(method.description), Qt::ToolTipRole);
  }
  connect(this, &QComboBox::activated, this, [this](int index) {
    if (static_cast<std::size_t>(index) < methods().size()) emit chosen(methods()[index].config);
  });
  connect(&theme(), &Theme::changed, this, &MethodBox::paint_markers);
  paint_markers();
}

void MethodBox::set_config(const JoinConfig& config) {
  const auto presets = static_cast<int>(methods().size());
  const Method& method = nearest_method(config);
  removeItem(presets);
  if (findText(title_of(config)) < 0) addItem(title_of(config));
  setCurrentIndex(findText(title_of(config)));
  setToolTip(plain_tooltip(to_qt(describe(config)) + '\n' + to_qt(method.description)));
}

void MethodBox::paint_markers() {
  int index = 0;
  for (const Method& method : methods()) {
    setItemIcon(index++, marker_icon(theme().method_style(method.name)));
  }
}

}  // namespace joinscope
