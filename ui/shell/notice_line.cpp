#include "ui/shell/notice_line.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {
namespace {

constexpr int kNoticeHeight = 28;

const char* frame_kind(Severity severity) {
  constexpr std::array kKinds{"info", "notice", "error"};
  return kKinds.at(static_cast<std::size_t>(severity));
}

/// An error may quote much of a file.
QString shortened_notice(const QString& text) {
  constexpr qsizetype kLongest = 700;
  constexpr qsizetype kMostLines = 4;
  const QString shown = text.left(kLongest).section('\n', 0, kMostLines - 1);
  return shown == text ? shown : shown + "…";
}

}  // namespace

NoticeLine::NoticeLine()
    : rows_(make_column({}, {.spacing = 0})),
      more_(named(make_button({}, {}, "link"), tr("All notices"),
                  tr("Show all notices in full, or only the first"))) {
  setAccessibleName(tr("Notices"));
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Maximum);
  QAction* collapse = add_command(this, tr("Collapse the notices"), "chevron-up", {},
                                  [this] { set_collapsed(true); });
  QBoxLayout* controls = make_row({more_, make_tool_button(collapse)}, {.spacing = 4});
  setLayout(make_row({wide(rows_), make_column({controls, kStretch}, {.margins = {0, 1, 0, 0}})},
                     {.spacing = 4, .margins = {12, 0, 8, 1}}));
  on_click(more_, this, [this] {
    in_full_ = !in_full_;
    show_rows();
  });

  counter_->setIcon(icon("warning"));
  counter_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  counter_->setFocusPolicy(Qt::TabFocus);
  counter_->setAccessibleName(tr("Show the notices"));
  connect(counter_, &QToolButton::clicked, this, [this] { set_collapsed(false); });
  connect(&theme(), &Theme::changed, this, &NoticeLine::show_rows);
  show_controls();
}

void NoticeLine::set_messages(std::vector<Message> messages) {
  const auto look = [](const Message& message) {
    return std::tie(message.name, message.text, message.severity, message.offer.title,
                    message.current);
  };
  const bool same = std::ranges::equal(messages, messages_, {}, look, look);
  messages_ = std::move(messages);
  if (messages_.empty()) in_full_ = false;
  if (!same) show_rows();
}

void NoticeLine::set_collapsed(bool collapsed) {
  collapsed_ = collapsed;
  show_controls();
}

QWidget* NoticeLine::make_message_row(std::size_t place) {
  const Message& message = messages_[place];
  QLabel* text = named(in_full_ ? make_paragraph() : new ElidedLabel, message.name);
  text->setText(shortened_notice(message.text));
  if (in_full_) text->setTextInteractionFlags(Qt::TextSelectableByMouse);
  text->setContentsMargins(0, 4, 0, 4);
  QBoxLayout* layout = make_row({wide(text)}, {.spacing = 6});
  QFrame* row = holder(layout);
  row->setMinimumHeight(theme().scaled(kNoticeHeight));
  row->setEnabled(message.current);
  // Both act on a copy, as acting may bring other messages.
  if (message.offer.act) {
    layout->addWidget(on_click(make_button(message.offer.title, {}, "offer"), this,
                               [this, place] { Offer(messages_.at(place).offer).act(); }));
  }
  if (message.dismiss) {
    layout->addWidget(make_tool_button(add_command(row, tr("Dismiss"), "close", {}, [this, place] {
      Message(messages_.at(place)).dismiss();
    })));
  }
  return row;
}

void NoticeLine::show_rows() {
  clear_layout(*rows_);
  for (std::size_t place = 0; place < messages_.size() && (in_full_ || place == 0); ++place) {
    QWidget* row = make_message_row(place);
    rows_->addWidget(row);
    row->show();
  }
  show_controls();
}

void NoticeLine::show_controls() {
  setVisible(!collapsed_ && !messages_.empty());
  counter_->setVisible(collapsed_ && !messages_.empty());
  if (messages_.empty()) return;
  const Message& first = messages_.front();
  const Severity worst = std::ranges::max(messages_, {}, &Message::severity).severity;
  set_kind(this, frame_kind(in_full_ ? worst : first.severity));
  set_kind(counter_, frame_kind(worst));
  counter_->setText(format_count(messages_.size(), tr("notice"), tr("notices")));
  counter_->setToolTip(plain_tooltip(shortened_notice(first.text)));
  show_more();
}

void NoticeLine::show_more() {
  if (messages_.empty()) return;
  const Message& first = messages_.front();
  const int buttons = fontMetrics().horizontalAdvance(first.offer.title) + theme().scaled(120);
  const bool cut = fontMetrics().horizontalAdvance(first.text) + buttons > width();
  more_->setVisible(in_full_ || cut || messages_.size() > 1);
  more_->setText(in_full_                ? tr("Less")
                 : messages_.size() == 1 ? tr("Read all")
                                         : tr("%1 more").arg(messages_.size() - 1));
}

void NoticeLine::resizeEvent(QResizeEvent* /*event*/) {
  show_more();
}

}  // namespace joinscope
