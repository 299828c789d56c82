#include "ui/widgets/method_box.hpp"

#include <QAbstractItemView>
#include <QPainter>
#include <QStandardItemModel>
#include <QStyledItemDelegate>

#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr int kDescriptionRole = Qt::UserRole;

/// The names mean little to a newcomer, so the list gives what each does beside it.
class MethodDelegate : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;

  static int description_left() { return theme().scaled(150); }

  [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& /*option*/,
                               const QModelIndex& index) const override {
    const QString description = index.data(kDescriptionRole).toString();
    return {
        description_left() + QFontMetrics(theme().font(0.92)).horizontalAdvance(description) + 16,
        theme().scaled(26)};
  }

  void paint(QPainter* painter, const QStyleOptionViewItem& option,
             const QModelIndex& index) const override {
    QStyledItemDelegate::paint(painter, option, index);
    painter->save();
    painter->setFont(theme().font(0.92));
    painter->setPen(theme().colours().muted);
    painter->drawText(option.rect.adjusted(description_left(), 0, 0, 0), Qt::AlignVCenter,
                      index.data(kDescriptionRole).toString());
    painter->restore();
  }
};

}  // namespace

QString title_of(const Preset& method, const Question& question) {
  if (question.is_nearest() && method.name == "inlj") return tr("Graph search");
  if (question.is_nearest() && method.name == "partition") return tr("IVF search");
  return to_qt(method.title);
}

QString title_of(const Method& config, const Question& question) {
  const Preset& method = nearest_preset(config);
  if (config.nprobe() > 0 && !question.is_nearest())
    return tr("Cells, nprobe %1").arg(config.nprobe());
  const bool changed = method.config != with_width(config, 0) && !config.exact();
  return changed ? tr("%1 (changed)").arg(title_of(method, question)) : title_of(method, question);
}

MethodBox::MethodBox(const QString& name, bool with_auto) : with_auto_(with_auto) {
  setAccessibleName(name);
  setFocusPolicy(Qt::TabFocus);
  setMaxVisibleItems(20);
  setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
  setMinimumContentsLength(14);
  for (const Preset& method : presets()) {
    addItem(to_qt(method.title));
    setItemData(count() - 1, to_qt(method.description), kDescriptionRole);
  }
  if (with_auto) {
    addItem(icon("wand"), tr("Auto"));
    setItemData(count() - 1, tr("the cheapest way to reach the target recall"), kDescriptionRole);
  }
  setItemDelegate(new MethodDelegate(this));
  connect(this, &QComboBox::activated, this, [this](int index) {
    if (static_cast<std::size_t>(index) < presets().size()) emit chosen(presets()[index].config);
    if (with_auto_ && index == std::ssize(presets())) emit auto_chosen();
  });
  connect(&theme(), &Theme::changed, this, &MethodBox::paint_markers);
  paint_markers();
}

void MethodBox::set_config(const Method& config) {
  const auto listed = static_cast<int>(presets().size());
  const Preset& method = nearest_preset(config);
  if (with_auto_) setItemText(listed, tr("Auto"));
  removeItem(listed + (with_auto_ ? 1 : 0));
  shown_ = config;
  const QString title = title_of(config, question_);
  if (findText(title) < 0) addItem(title);
  setCurrentIndex(findText(title));
  setToolTip(plain_tooltip(to_qt(describe(config)) + '\n' + to_qt(method.description)));
}

void MethodBox::set_automatic(const Method& config, const QString& reason) {
  const auto place = static_cast<int>(presets().size());
  shown_.reset();
  removeItem(place + 1);
  setItemText(place, reason.isEmpty()
                         ? tr("Auto")
                         : tr("Auto: %1").arg(title_of(nearest_preset(config), question_)));
  setCurrentIndex(place);
  setToolTip(plain_tooltip(reason.isEmpty() ? tr("Choosing a method…") : reason));
}

void MethodBox::fit_to(const Workload& workload, const std::optional<Question>& question) {
  question_ = question.value_or(Question());
  int index = 0;
  for (const Preset& method : presets()) {
    const auto reason = workload.data ? refusal(method.config, workload, question) : std::nullopt;
    QStandardItem* item = static_cast<QStandardItemModel*>(model())->item(index++);
    item->setText(title_of(method, question_));
    item->setEnabled(!reason);
    item->setToolTip(reason ? plain_tooltip(capitalised(to_qt(*reason))) : QString());
  }
  if (shown_) set_config(*shown_);
}

void MethodBox::showPopup() {
  view()->setMinimumWidth(view()->sizeHintForColumn(0));
  QComboBox::showPopup();
}

void MethodBox::paint_markers() {
  int index = 0;
  for (const Preset& method : presets()) {
    setItemIcon(index++, marker_icon(theme().method_style(method.name)));
  }
}

}  // namespace joinscope
