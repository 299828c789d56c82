#include "ui/files/figure_dialog.hpp"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QPointer>
#include <QRegularExpression>
#include <QSettings>

#include "core/api/files.hpp"
#include "ui/figure/figure.hpp"
#include "ui/files/exports.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/transport_bar.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

constexpr const char* kFigureSizeSetting = "files/figure-size";

class FigureDialog : public QDialog {
 public:
  FigureDialog(const QWidgetList& views, const FigureWords& words)
      : QDialog(views.first()->window()),
        views_(views.begin(), views.end()),
        warning_(words.warning) {
    setWindowTitle(tr("Export a figure"));
    size_->setEditable(true);
    size_->setInsertPolicy(QComboBox::NoInsert);
    for (const FigurePreset& preset : kFigurePresets) size_->addItem(tr(preset.title), preset.name);
    const QString last = QSettings().value(kFigureSizeSetting, kUsualFigureSize).toString();
    size_->setCurrentIndex(size_->findData(last));
    if (size_->currentIndex() < 0) size_->setEditText(last);
    title_->setText(words.title);
    caption_->setPlainText(words.caption);
    caption_->setTabChangesFocus(true);
    caption_->setFixedHeight(theme().scaled(56));
    preview_->setFixedSize(QSize(640, 380) * theme().type_scale());
    preview_->setAlignment(Qt::AlignCenter);

    auto* form = new QFormLayout;
    form->addRow(tr("&Size"), size_);
    form->addRow(tr("&Title"), title_);
    form->addRow(tr("&Caption"), caption_);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    buttons->addButton(save_, QDialogButtonBox::AcceptRole);
    save_->setDefault(true);
    setLayout(make_column({form, preview_, make_row({wide(measures_), buttons})},
                          {.spacing = 10, .margins = kPageMargins}));
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(size_, &QComboBox::currentTextChanged, this, &FigureDialog::redraw);
    connect(title_, &QLineEdit::textChanged, this, &FigureDialog::redraw);
    connect(caption_, &QPlainTextEdit::textChanged, this, &FigureDialog::redraw);
    redraw();
  }

  /// What the preview showed, unless the user cancels.
  std::optional<Sheet> ask() {
    if (exec() != Accepted) return std::nullopt;
    QSettings().setValue(kFigureSizeSetting, size_text());
    return std::move(sheet_);
  }

 private:
  [[nodiscard]] QString size_text() const {
    const int preset = size_->findText(size_->currentText());
    return preset >= 0 ? size_->itemData(preset).toString() : size_->currentText();
  }

  void redraw() {
    sheet_.reset();
    try {
      if (views_.contains(nullptr)) throw Error("the view is gone");
      sheet_ = draw_figure(QWidgetList(views_.begin(), views_.end()),
                           {title_->text(), caption_->toPlainText(), warning_},
                           parse_figure_size(size_text()));
      show_sheet();
    } catch (const Error& failure) {
      preview_->setText(capitalised(failure.what()) + '.');
      measures_->clear();
    }
    save_->setEnabled(sheet_.has_value());
  }

  void show_sheet() {
    const QSizeF size = sheet_->drawing.size;
    const double fit = size.scaled(preview_->size(), Qt::KeepAspectRatio).width() / size.width();
    QPixmap picture = QPixmap::fromImage(sheet_image(*sheet_, fit * devicePixelRatio()));
    picture.setDevicePixelRatio(devicePixelRatio());
    preview_->setPixmap(picture);
    const QSize printed = (size * sheet_->size.millimetres).toSize();
    const QSize dots = (size * sheet_->size.pixel_ratio).toSize();
    measures_->setText(tr("%1 × %2 mm, or as PNG %3 × %4 pixels")
                           .arg(printed.width())
                           .arg(printed.height())
                           .arg(dots.width())
                           .arg(dots.height()));
  }

  QList<QPointer<QWidget>> views_;
  QString warning_;
  std::optional<Sheet> sheet_;
  QComboBox* size_ = named(new QComboBox, tr("Size"),
                           tr("Choose one, or type a size such as 120mm, 6x4in or 1600x900"));
  QLineEdit* title_ = named(new QLineEdit, tr("Title"), tr("Leave it empty for none"));
  QPlainTextEdit* caption_ =
      named(new QPlainTextEdit, tr("Caption"), tr("Leave it empty for none"));
  QLabel* preview_ = named(make_paragraph({}, "warning"), tr("Preview"));
  QLabel* measures_ = named(make_label({}, "muted"), tr("Measures"));
  QPushButton* save_ = make_button(tr("Save…"), tr("Choose a name and a format"), "primary");
};

}  // namespace

void export_figure(AppState& state, const QWidgetList& views, const QString& stem) {
  QWidget& window = *views.first()->window();
  // The caption names the step.
  for (const TransportBar* bar : window.findChildren<TransportBar*>())
    bar->head().set_playing(false);
  const std::optional<Sheet> sheet = FigureDialog(views, words_for(state, views)).ask();
  if (!sheet) return;
  const QString name = sheet->title.toLower().replace(QRegularExpression("\\W+"), "-");
  export_file(window, state, tr("Export a figure"), stem.isEmpty() ? name : stem,
              {tr("PDF (*.pdf)"), tr("SVG (*.svg)"), tr("PNG (*.png)")}, FileKind::kPicture,
              [sheet](const std::string& path, const Progress&) {
                write_file(path, sheet_bytes(*sheet, figure_format(path)));
              });
}

void export_screenshot(AppState& state, QWidget& window) {
  export_file(window, state, tr("Export a picture"), "joinscope",
              {tr("PNG (*.png)"), tr("SVG (*.svg)"), tr("PDF (*.pdf)")}, FileKind::kPicture,
              [shot = Screenshot(window)](const std::string& path, const Progress&) {
                write_file(path, shot.bytes_for(path));
              });
}

}  // namespace joinscope
