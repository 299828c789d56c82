#include "ui/files/exports.hpp"

#include <QApplication>
#include <QBuffer>
#include <QFileInfo>
#include <QImageReader>
#include <algorithm>

#include "core/api/files.hpp"
#include "ui/figure/figure_files.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/widgets/recall_guard.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

/// A picture file of any size, made small.
std::string report_thumbnail(const VectorSet& set, RowId row) {
  std::string stored = stored_picture(set, row);
  const std::string path(entry_of(set.image_paths(), row));
  if (path.empty()) return stored;
  QByteArray bytes = QByteArray::fromStdString(stored);
  QBuffer source(&bytes);
  QImageReader reader(from_path(path));
  if (!stored.empty()) reader.setDevice(&source);
  reader.setAutoTransform(true);
  reader.setScaledSize(reader.size().scaled(224, 224, Qt::KeepAspectRatio));
  const QImage picture = reader.read();
  return picture.isNull() ? std::string() : png_bytes(picture);
}

}  // namespace

void export_file(QWidget& parent, AppState& state, const QString& title, const QString& suggestion,
                 const QStringList& filters, FileKind kind, const FileWriter& write) {
  const QString name = ask_save_path(parent, title, suggestion, filters);
  if (name.isEmpty()) return;
  state.writes().start(name, [=](const std::string& path, const Progress& progress) {
    check_extension(path, kind);
    write(path, progress);
  });
}

void export_result(QWidget& parent, AppState& state, const QString& title,
                   const QString& suggestion, const QStringList& filters, FileKind kind,
                   const std::function<Task(const std::string& path)>& task_for) {
  const JoinRunPtr joined = state.join().run();
  if (!confirm_export(state, parent)) return;
  export_outcome(parent, state, title, suggestion, filters, kind, {joined, &joined->outcome},
                 task_for);
}

void export_outcome(QWidget& parent, AppState& state, const QString& title,
                    const QString& suggestion, const QStringList& filters, FileKind kind,
                    const std::shared_ptr<const Outcome>& earlier,
                    const std::function<Task(const std::string& path)>& task_for) {
  const auto notice = [alive = QPointer(&state)](const Notice& given) {
    if (given.code != NoticeCode::kFormulas && given.code != NoticeCode::kDoubtfulInput) return;
    QMetaObject::invokeMethod(qApp, [=] {
      if (alive) alive->warn({given});
    });
  };
  export_file(
      parent, state, title, suggestion, filters, kind,
      [=, document = state.bare_document()](const std::string& path, const Progress& progress) {
        run(document, task_for(path), earlier.get(),
            {.notice = notice, .picture = report_thumbnail}, progress);
      });
}

QStringList table_filters(const QString& like) {
  QStringList filters{tr("CSV (*.csv)"), tr("Parquet (*.parquet)"), tr("Tab-separated (*.tsv)"),
                      tr("JSON Lines (*.jsonl)")};
  std::stable_partition(filters.begin(), filters.end(), [&](const QString& filter) {
    return filter.endsWith("." + QFileInfo(like).suffix() + ")");
  });
  return filters;
}

void export_csv(QWidget& parent, AppState& state, const QString& stem, const std::string& text) {
  export_file(parent, state, tr("Export the numbers"), stem, {tr("CSV (*.csv)")}, FileKind::kCsv,
              [=](const std::string& path, const Progress&) { write_file(path, text); });
}

}  // namespace joinscope
