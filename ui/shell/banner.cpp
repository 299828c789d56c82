#include "ui/shell/banner.hpp"

#include <QRegularExpression>

#include "ui/render/format.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {

Banner::Banner(const QString& name, bool can_be_dismissed) : text_(named(make_paragraph(), name)) {
  text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
  setLayout(make_row({wide(text_), button_}, {.margins = {12, 3, 8, 4}}));
  // It acts on a copy, as acting may bring another message.
  on_click(button_, this, [this] { Offer(offer_).act(); });
  if (can_be_dismissed)
    layout()->addWidget(
        make_tool_button(add_command(this, tr("Dismiss"), "close", {}, &QWidget::hide)));
  hide();
}

void Banner::tell(const QString& message, Severity severity, Offer offer) {
  static const QRegularExpression kFlagClause("(?:; |: (?=you ))(?:[^;\n]* )?--[a-z][^;\n]*");
  // A flag within a sentence becomes the words that it is made of.
  static const QRegularExpression kFlag("(?<![\\w-])--([a-z]+)-?([a-z]*)");
  QString text = for_flags_ != nullptr ? QString(message).remove(kFlagClause) : message;
  text.replace(kFlag, "“\\1 \\2”").replace(" ”", "”");
  offer_ = std::move(offer);
  if (!offer_.act && text != message && for_flags_ != nullptr && for_flags_->isEnabled())
    offer_ = {for_flags_->iconText(), [this] { for_flags_->trigger(); }};
  button_->setText(offer_.title);
  name_control(button_, offer_.title);
  button_->setVisible(offer_.act != nullptr);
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
