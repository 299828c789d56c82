#pragma once

#include <QAction>
#include <QButtonGroup>
#include <QFrame>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QSplitter>
#include <QTableView>
#include <QToolButton>
#include <QVBoxLayout>

namespace joinscope {

// The small parts of which all workspaces are made. For `kind`, see Theme.

/// Also restyles a widget that is already showing.
void set_kind(QWidget* widget, const char* kind);
/// Gives a control its accessible name and its tooltip. Tests find it by that name.
void name_control(QWidget* control, const QString& name, const QString& tip = {});

/// Plain text, whatever it is given later.
QLabel* make_label(const QString& text = {}, const char* kind = nullptr);
/// The same, wrapping.
QLabel* make_paragraph(const QString& text = {}, const char* kind = nullptr);
QFrame* make_frame(const char* kind);
/// A hairline between groups in a row.
QWidget* make_divider();
QPushButton* make_button(const QString& text, const QString& tip, const char* kind = nullptr);

/// Its key works while `owner` is showing, and Help lists it.
QAction* make_action(QWidget* owner, const QString& text, const QString& icon_name = {},
                     const QKeySequence& key = {});
QToolButton* make_tool_button(QAction* action, Qt::ToolButtonStyle style = Qt::ToolButtonIconOnly);

/// Comes with an empty menu, which a click opens.
QToolButton* make_menu_button(const QString& name, const QString& icon_name, const QString& tip);

/// The window remembers its sizes under `name`.
QSplitter* make_splitter(Qt::Orientation orientation, const QString& name);
/// Lets `content` scroll up and down when there is too little room.
QWidget* make_scrolling(QWidget* content);

/// One line to a row, chosen by whole rows, under a header that marks the sorted column.
QTableView* make_row_table(const QString& name, QAbstractItemModel* model);

struct Answer {
  QMessageBox::StandardButton button;
  /// Empty for the button's usual text.
  QString text;
};
/// Asks in plain text. The first answer is the default, and Cancel is offered too.
QMessageBox::StandardButton ask_user(QWidget& parent, const QString& title, const QString& question,
                                     std::initializer_list<Answer> answers);

/// One line that ends in an ellipsis when there is too little room, and then tells all on hover.
class ElidedLabel : public QLabel {
 public:
  explicit ElidedLabel(const char* kind = nullptr);
  [[nodiscard]] QSize minimumSizeHint() const override;

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
};

/// A row of buttons of which one is down.
class Segmented : public QFrame {
  Q_OBJECT

 public:
  explicit Segmented(const QString& name);

  QToolButton* add(const QString& text, const QString& tip);
  [[nodiscard]] QAbstractButton* button(int index) const { return group_.button(index); }
  [[nodiscard]] int current() const { return group_.checkedId(); }
  /// Does not emit chosen().
  void set_current(int index);

 signals:
  void chosen(int index);

 private:
  QButtonGroup group_;
};

/// A heading that shows or hides what is under it.
class Disclosure : public QWidget {
  Q_OBJECT

 public:
  Disclosure(const QString& title, QWidget* content, bool open = true);

  void set_open(bool open) { header_->setChecked(open); }
  /// A few words beside the title, which stay when it is collapsed.
  void set_summary(const QString& summary) { summary_->setText(summary); }

 signals:
  void toggled(bool open);

 private:
  QToolButton* header_;
  QLabel* summary_;
};

}  // namespace joinscope
