#include "ui/shell/banner.hpp"

#include <QAction>
#include <QRegularExpression>

#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

Banner::Banner(const QString& name, const QString& action) : text_(make_paragraph()) {
  text_->setAccessibleName(name);
  text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(12, 3, 8, 4);
  row->addWidget(text_, 1);
  if (!action.isEmpty()) {
    QPushButton* button = make_button(action, action);
    connect(button, &QPushButton::clicked, this, &Banner::acted);
    row->addWidget(button);
  } else {
    QAction* dismiss = make_action(this, tr("Dismiss"), "close");
    connect(dismiss, &QAction::triggered, this, &QWidget::hide);
    row->addWidget(make_tool_button(dismiss));
  }
  hide();
}

void Banner::replace_flags_with(QAction* action) {
  remedy_ = make_button(action->iconText(), action->toolTip());
  connect(remedy_, &QPushButton::clicked, action, &QAction::trigger);
  connect(action, &QAction::enabledChanged, remedy_, &QWidget::setEnabled);
  remedy_->setEnabled(action->isEnabled());
  static_cast<QHBoxLayout*>(layout())->insertWidget(1, remedy_);
}

void Banner::tell(const QString& message, Severity severity) {
  static const QRegularExpression kFlagClause("(?:; |: (?=you ))(?:[^;\n]* )?--[a-z][^;\n]*");
  // A flag within a sentence becomes the words that it is made of.
  static const QRegularExpression kFlag("(?<![\\w-])--([a-z]+)-?([a-z]*)");
  QString text = remedy_ != nullptr ? QString(message).remove(kFlagClause) : message;
  text.replace(kFlag, "“\\1 \\2”").replace(" ”", "”");
  if (remedy_ != nullptr) remedy_->setVisible(text != message);
  constexpr qsizetype kLongest = 700;
  constexpr qsizetype kMostLines = 4;
  const QString shown = text.left(kLongest).section('\n', 0, kMostLines - 1);
  constexpr std::array kKinds{"info", "notice", "error"};
  set_kind(this, kKinds.at(static_cast<std::size_t>(severity)));
  text_->setText(shown == text ? shown : shown + "…");
  text_->setToolTip(shown == text ? QString() : plain_tooltip(text.left(8 * kLongest)));
  setVisible(!text.isEmpty());
}

}  // namespace joinscope
