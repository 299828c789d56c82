#include "ui/widgets/controls.hpp"

#include <QHeaderView>
#include <QHelpEvent>
#include <QMenu>
#include <QPainter>
#include <QScrollArea>
#include <QStyle>
#include <QToolTip>

#include "ui/render/format.hpp"
#include "ui/render/icons.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {
namespace {

/// Marks the sorted column over its title, which the usual arrow would cover in so narrow a one.
class SortHeader : public QHeaderView {
 public:
  SortHeader() : QHeaderView(Qt::Horizontal) { setSectionsClickable(true); }

 protected:
  void paintSection(QPainter* painter, const QRect& rect, int section) const override {
    painter->save();
    QHeaderView::paintSection(painter, rect, section);
    painter->restore();
    if (section != sortIndicatorSection()) return;
    const bool ascends = sortIndicatorOrder() == Qt::AscendingOrder;
    paint_marker(*painter, QPointF(rect.center().x(), rect.top() + 3.5), 6,
                 {theme().colours().accent, ascends ? Marker::kTriangle : Marker::kTriangleDown});
  }
};

}  // namespace

void set_kind(QWidget* widget, const char* kind) {
  if (widget->property("kind").toString() == kind) return;
  widget->setProperty("kind", QString(kind));
  if (!widget->testAttribute(Qt::WA_WState_Polished)) return;
  widget->style()->unpolish(widget);
  widget->style()->polish(widget);
}

void name_control(QWidget* control, const QString& name, const QString& tip) {
  control->setAccessibleName(name);
  control->setToolTip(plain_tooltip(tip.isEmpty() ? name : tip));
}

QLabel* make_label(const QString& text, const char* kind) {
  auto* label = new QLabel(text);
  label->setTextFormat(Qt::PlainText);
  set_kind(label, kind);
  return label;
}

QLabel* make_paragraph(const QString& text, const char* kind) {
  QLabel* label = make_label(text, kind);
  label->setWordWrap(true);
  // One long word, such as a row's name, must not widen the panel.
  label->setMinimumWidth(40);
  return label;
}

QFrame* make_frame(const char* kind) {
  auto* frame = new QFrame;
  set_kind(frame, kind);
  return frame;
}

QWidget* make_divider() {
  QFrame* divider = make_frame("divider");
  divider->setFixedSize(1, 20);
  return divider;
}

QPushButton* make_button(const QString& text, const QString& tip, const char* kind) {
  auto* button = new QPushButton(text);
  name_control(button, text, tip);
  set_kind(button, kind);
  button->setFocusPolicy(Qt::TabFocus);
  return button;
}

QAction* make_action(QWidget* owner, const QString& text, const QString& icon_name,
                     const QKeySequence& key) {
  auto* action = new QAction(text, owner);
  if (!icon_name.isEmpty()) action->setIcon(icon(icon_name));
  if (!key.isEmpty()) {
    action->setShortcut(key);
    action->setToolTip(QString("%1 (%2)").arg(action->iconText(), key.toString()));
  }
  owner->addAction(action);
  return action;
}

QToolButton* make_tool_button(QAction* action, Qt::ToolButtonStyle style) {
  auto* button = new QToolButton;
  button->setDefaultAction(action);
  button->setToolButtonStyle(style);
  button->setAccessibleName(action->iconText());
  button->setFocusPolicy(Qt::TabFocus);
  return button;
}

QToolButton* make_menu_button(const QString& name, const QString& icon_name, const QString& tip) {
  auto* button = new QToolButton;
  button->setText(name);
  button->setIcon(icon(icon_name));
  button->setPopupMode(QToolButton::InstantPopup);
  button->setFocusPolicy(Qt::TabFocus);
  button->setMenu(new QMenu(button));
  name_control(button, name, tip);
  return button;
}

QSplitter* make_splitter(Qt::Orientation orientation, const QString& name) {
  auto* splitter = new QSplitter(orientation);
  splitter->setObjectName(name);
  splitter->setHandleWidth(1);
  return splitter;
}

QWidget* make_scrolling(QWidget* content) {
  auto* area = new QScrollArea;
  area->setWidget(content);
  area->setWidgetResizable(true);
  area->setFrameShape(QFrame::NoFrame);
  area->setFocusPolicy(Qt::NoFocus);
  area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  return area;
}

QTableView* make_row_table(const QString& name, QAbstractItemModel* model) {
  auto* table = new QTableView;
  table->setAccessibleName(name);
  table->setHorizontalHeader(new SortHeader);
  table->setModel(model);
  table->horizontalHeader()->setHighlightSections(false);
  table->verticalHeader()->hide();
  table->verticalHeader()->setMinimumSectionSize(1);
  table->verticalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  table->setSelectionBehavior(QAbstractItemView::SelectRows);
  table->setSelectionMode(QAbstractItemView::SingleSelection);
  table->setShowGrid(false);
  table->setWordWrap(false);
  table->setTabKeyNavigation(false);
  return table;
}

QMessageBox::StandardButton ask_user(QWidget& parent, const QString& title, const QString& question,
                                     std::initializer_list<Answer> answers) {
  QMessageBox box(QMessageBox::NoIcon, title, question, QMessageBox::Cancel, &parent);
  box.setTextFormat(Qt::PlainText);
  for (const Answer& answer : answers) {
    QPushButton* button = box.addButton(answer.button);
    if (!answer.text.isEmpty()) button->setText(answer.text);
  }
  box.setDefaultButton(answers.begin()->button);
  set_kind(box.defaultButton(), "primary");
  return static_cast<QMessageBox::StandardButton>(box.exec());
}

ElidedLabel::ElidedLabel(const char* kind) {
  setTextFormat(Qt::PlainText);
  set_kind(this, kind);
}

QSize ElidedLabel::minimumSizeHint() const {
  return {0, fontMetrics().height()};
}

bool ElidedLabel::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip || sizeHint().width() <= width())
    return QLabel::event(event);
  QToolTip::showText(static_cast<QHelpEvent*>(event)->globalPos(), plain_tooltip(text()), this);
  return true;
}

void ElidedLabel::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  QString line = text();
  line.replace('\n', ' ');
  if (fontMetrics().horizontalAdvance(line) > contentsRect().width()) {
    line = fontMetrics().elidedText(line, Qt::ElideRight, contentsRect().width());
  }
  style()->drawItemText(&painter, contentsRect(), static_cast<int>(alignment()), palette(),
                        isEnabled(), line, foregroundRole());
}

Segmented::Segmented(const QString& name) {
  set_kind(this, "segments");
  setAccessibleName(name);
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
  setLayout(make_row({}, {.spacing = 0, .margins = {2, 2, 2, 2}}));
  connect(&group_, &QButtonGroup::idClicked, this, &Segmented::chosen);
}

QToolButton* Segmented::add(const QString& text, const QString& tip) {
  auto* button = new QToolButton;
  button->setText(text);
  button->setCheckable(true);
  button->setChecked(group_.buttons().isEmpty());
  button->setFocusPolicy(Qt::TabFocus);
  button->setSizePolicy(QSizePolicy::Minimum, QSizePolicy::Fixed);
  set_kind(button, "segment");
  name_control(button, accessibleName() + ": " + text, tip);
  group_.addButton(button, static_cast<int>(group_.buttons().size()));
  layout()->addWidget(button);
  return button;
}

void Segmented::set_current(int index) {
  group_.button(index)->setChecked(true);
}

Disclosure::Disclosure(const QString& title, QWidget* content, bool open)
    : header_(new QToolButton), summary_(new ElidedLabel("muted")) {
  header_->setText(title);
  header_->setCheckable(true);
  header_->setChecked(open);
  header_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  header_->setFocusPolicy(Qt::TabFocus);
  set_kind(header_, "disclosure");
  name_control(header_, title, tr("Show or hide this section"));
  summary_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);

  setLayout(make_column({make_row({header_, wide(summary_)}), wide(content)}, {.spacing = 3}));

  const auto show = [this, content](bool shown) {
    header_->setIcon(icon(shown ? "chevron-down" : "chevron-right"));
    content->setVisible(shown);
  };
  show(open);
  connect(header_, &QToolButton::toggled, this, show);
  connect(header_, &QToolButton::toggled, this, &Disclosure::toggled);
}

}  // namespace joinscope
