#include "tests/ui/support/window_test.hpp"

#include <QAbstractItemModelTester>
#include <QAbstractItemView>
#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QSettings>
#include <QTabBar>

#include "core/api/samples.hpp"
#include "ui/render/theme.hpp"

namespace joinscope::test {
namespace {

void send_move(QWidget* widget, QPointF place, Qt::MouseButtons buttons,
               Qt::KeyboardModifiers modifiers) {
  // QTest::mouseMove moves the real pointer, which needs a window manager's help.
  QMouseEvent move(QEvent::MouseMove, place, widget->mapToGlobal(place), Qt::NoButton, buttons,
                   modifiers);
  QApplication::sendEvent(widget, &move);
}

}  // namespace

int count_pixels(const QImage& image, const QColor& colour, QRect area) {
  area = area.isNull() ? image.rect() : area & image.rect();
  int count = 0;
  for (int y = area.top(); y <= area.bottom(); ++y) {
    for (int x = area.left(); x <= area.right(); ++x) {
      const QRgb pixel = image.pixel(x, y);
      const int difference = std::abs(qRed(pixel) - colour.red()) +
                             std::abs(qGreen(pixel) - colour.green()) +
                             std::abs(qBlue(pixel) - colour.blue());
      if (difference <= 12) ++count;
    }
  }
  return count;
}

void drag(QWidget* widget, const QList<QPoint>& path, Qt::KeyboardModifiers modifiers) {
  constexpr int kMoves = 4;
  QTest::mousePress(widget, Qt::LeftButton, modifiers, path.first());
  for (qsizetype leg = 1; leg < path.size(); ++leg) {
    for (int move = 1; move <= kMoves; ++move) {
      const QPointF place = path[leg - 1] + QPointF(path[leg] - path[leg - 1]) * move / kMoves;
      send_move(widget, place, Qt::LeftButton, modifiers);
    }
  }
  QTest::mouseRelease(widget, Qt::LeftButton, modifiers, path.last());
}

void hover(QWidget* widget, QPoint place) {
  send_move(widget, place, Qt::NoButton, {});
}

Document opened_gap(std::size_t queries, std::size_t data) {
  const RawSets sets = generate({.queries = queries, .data = data, .clusters = 3, .gap = 1.5F});
  Document opened = document_of(make_workload(sets.queries, sets.data));
  opened.spec.question = Within{threshold_for(opened.workload(), 8)};
  opened.spec = opened.spec.with(find_preset("mi").config);
  return opened;
}

WindowTest::WindowTest() {
  jobs_.hurry();
  QSettings().clear();
  theme().set_dark(false);
  theme().set_type_scale(1);
  state_.set_blank_request({.no_cache = true});
  window_ = std::make_unique<MainWindow>(state_);
  for (const QAbstractItemView* view : window_->findChildren<QAbstractItemView*>()) {
    // Every model of ours is watched through every test.
    QAbstractItemModel* model = view->model();
    if (model == nullptr || !QByteArray(typeid(*model).name()).contains("joinscope")) continue;
    new QAbstractItemModelTester(model, QAbstractItemModelTester::FailureReportingMode::Fatal,
                                 model);
  }
  window_->resize(1366, 768);
  window_->show();
  window_->activateWindow();
  wait_until([this] { return window_->isActiveWindow() && window_->windowHandle()->isExposed(); });
}

WindowTest::~WindowTest() = default;

void WindowTest::answer_with(QMessageBox::StandardButton button) {
  when_asked<QMessageBox>([=](QMessageBox& box) { box.button(button)->click(); });
}

void WindowTest::run_with_path(const QString& text, const QString& path) {
  ASSERT_TRUE(action(text)->isEnabled());
  answer_with_path(path);
  action(text)->trigger();
  settle();
}

void WindowTest::drop(const QStringList& paths) {
  QMimeData data;
  QList<QUrl> urls;
  for (const QString& path : paths) urls << QUrl::fromLocalFile(path);
  data.setUrls(urls);
  QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QDropEvent release({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QApplication::sendEvent(window_.get(), &enter);
  QApplication::sendEvent(window_.get(), &release);
  wait_until([&] { return !jobs_.idle(); });
  settle();
}

QString WindowTest::in_folder(const std::string& name) const {
  return QString::fromStdString(folder_ / name);
}

void WindowTest::answer_with_paths(const QStringList& paths) {
  if (paths.isEmpty()) return;
  when_asked<QFileDialog>([=, this](QFileDialog& dialog) {
    dialog.findChild<QLineEdit*>("fileNameEdit")->setText(paths.first());
    static_cast<QDialog&>(dialog).accept();
    answer_with_paths(paths.mid(1));
  });
}

void WindowTest::answer_with_figure(const QString& path, const QString& size) {
  when_asked<QDialog>([=, this](QDialog& dialog) {
    dialog.findChild<QComboBox*>()->setEditText(size);
    answer_with_path(path);
    dialog.accept();
  });
}

void WindowTest::settle() {
  wait_until([this] { return window_->is_complete(); });
}

void WindowTest::open(Document opened) {
  state_.open(std::move(opened));
  settle();
}

void WindowTest::open(const Workload& workload, std::optional<double> threshold,
                      std::string_view method) {
  Document opened = document_of(workload);
  opened.spec.question = threshold;
  opened.spec = opened.spec.with(find_preset(method).config);
  open(std::move(opened));
}

void WindowTest::click(QWidget* widget, QPoint place) {
  QTest::mouseClick(widget, Qt::LeftButton, {}, place);
  settle();
}

void WindowTest::press(Qt::Key key, Qt::KeyboardModifiers modifiers) {
  // With no window manager, a dialog that closes may leave no window active, and shortcuts dead.
  if (QApplication::activeWindow() == nullptr && QApplication::activeModalWidget() == nullptr) {
    window_->activateWindow();
    wait_until([] { return QApplication::activeWindow() != nullptr; });
  }
  QWidget* focus = QApplication::focusWidget();
  QTest::keyClick(focus != nullptr ? focus : window_.get(), key, modifiers);
  settle();
}

void WindowTest::type(QWidget* field, const QString& text) {
  field->setFocus();
  QTest::keyClick(field, Qt::Key_A, Qt::ControlModifier);
  QTest::keyClicks(field, text);
  // Not to the widget in focus: there is none while a closed popup hands the keyboard back.
  QTest::keyClick(field, Qt::Key_Return);
  settle();
}

void WindowTest::choose(const QString& name, const QString& entry) {
  auto* box = find<QComboBox>(name);
  const int row = box->findText(entry);
  if (row < 0) throw std::runtime_error("no entry '" + entry.toStdString() + "'");
  box->showPopup();
  QAbstractItemView* list = box->view();
  list->setCurrentIndex(box->model()->index(row, 0));
  QTest::keyClick(list, Qt::Key_Return);
  settle();
}

void WindowTest::show_tab(const QString& title) {
  for (QTabBar* bar : window_->findChildren<QTabBar*>()) {
    for (int tab = 0; tab < bar->count(); ++tab) {
      if (bar->isVisible() && bar->isTabVisible(tab) && bar->tabText(tab) == title)
        return click(bar, bar->tabRect(tab).center());
    }
  }
  throw std::runtime_error("no visible tab '" + title.toStdString() + "'");
}

std::string WindowTest::text_of(const QString& name) const {
  return find<QLabel>(name)->text().toStdString();
}

QAction* WindowTest::action(const QString& text) const {
  for (QAction* candidate : window_->findChildren<QAction*>()) {
    if (candidate->text().remove('&') == text) return candidate;
  }
  throw std::runtime_error("no action '" + text.toStdString() + "'");
}

}  // namespace joinscope::test
