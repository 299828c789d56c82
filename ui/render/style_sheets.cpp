#include "ui/render/style_sheets.hpp"

#include <QApplication>
#include <QEvent>
#include <QSet>
#include <QTimer>

namespace joinscope {
namespace {

class SheetKeeper : public QObject {
 public:
  SheetKeeper() : QObject(qApp) { qApp->installEventFilter(this); }

  void set_sheet(const QString& sheet, const std::function<void()>& done) {
    sheet_ = sheet;
    if (done) return restyle_in_turns(done);
    while (QWidget* part = outdated_part()) restyle(*part);
  }

  void add(QWidget& part) {
    parts_.insert(&part);
    connect(&part, &QObject::destroyed, this, [this, gone = &part] { parts_.remove(gone); });
    restyle(part);
  }

  static constexpr const char* kInParts = "styled_in_parts";

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override {
    if ((event->type() != QEvent::Show && event->type() != QEvent::Polish) ||
        !watched->isWidgetType())
      return false;
    auto* widget = static_cast<QWidget*>(watched);
    if (parts_.contains(widget)) {
      restyle(*widget);
    } else if (widget->isWindow() && !widget->property(kInParts).toBool() &&
               !lies_in_a_part(widget)) {
      add(*widget);
    }
    return false;
  }

 private:
  [[nodiscard]] QWidget* outdated_part() const {
    for (QWidget* part : parts_) {
      if (part->isVisible() && part->styleSheet() != sheet_) return part;
    }
    return nullptr;
  }

  void restyle_in_turns(const std::function<void()>& done) {
    QTimer::singleShot(2, this, [this, done] {
      QWidget* part = outdated_part();
      if (part == nullptr) return done();
      restyle(*part);
      restyle_in_turns(done);
    });
  }

  [[nodiscard]] bool lies_in_a_part(QWidget* widget) const {
    while (widget != nullptr && !parts_.contains(widget)) widget = widget->parentWidget();
    return widget != nullptr;
  }

  void restyle(QWidget& part) const {
    if (part.styleSheet() == sheet_) return;
    // Replacing a style sheet restyles each widget once for each of its ancestors.
    if (!part.styleSheet().isEmpty()) part.setStyleSheet({});
    part.setStyleSheet(sheet_);
  }

  QString sheet_;
  QSet<QWidget*> parts_;
};

SheetKeeper& sheet_keeper() {
  static auto* const keeper = new SheetKeeper;
  return *keeper;
}

}  // namespace

void set_style_sheet(const QString& sheet, const std::function<void()>& done) {
  sheet_keeper().set_sheet(sheet, done);
}

void style_in_parts(QWidget& window, const QWidgetList& parts) {
  window.setProperty(SheetKeeper::kInParts, true);
  for (QWidget* part : parts) sheet_keeper().add(*part);
}

}  // namespace joinscope
