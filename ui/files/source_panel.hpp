#pragma once

#include <optional>

#include <QProgressBar>
#include "core/api/files.hpp"
#include "core/support/transaction.hpp"
#include "ui/state/jobs.hpp"
#include "ui/widgets/wiring.hpp"

class QGridLayout;
class QLineEdit;

namespace joinscope {

class CorrectionsForm;
class PreviewTable;

/// What a panel calls itself, what its empty file field says, and the text below that.
struct SourceWords {
  QString heading;
  QString hint;
  QString idle;
};

/// One side in the open dialog: its files, the corrections, and what they give. A long text shows
/// its first rows at once. The rest is read meanwhile, so that a fault in its last row shows here.
class SourcePanel : public QFrame {
  Q_OBJECT

 public:
  /// Without `words`, those of the data or of the queries.
  SourcePanel(Jobs& jobs, bool is_data, SourceWords words = {});

  [[nodiscard]] const SetSource& source() const { return source_; }
  void set_source(SetSource source);
  /// Its set is null without a file, while reading and after a failure.
  [[nodiscard]] const LoadedSet& loaded() const { return loaded_; }
  /// All files that it has read since the main one was chosen.
  [[nodiscard]] const OpenedFiles& opened() const { return opened_; }
  [[nodiscard]] bool reading() const { return job_.running(); }
  void stop() { job_.cancel(); }

 signals:
  void changed();

 private:
  struct PathRow {
    std::string SetSource::*member;
    QLineEdit* field;
    QWidgetList widgets;
  };

  void add_path_row(QGridLayout& grid, std::string SetSource::*member, const QString& title,
                    const QString& hint);
  void choose_path(std::string SetSource::*member, const std::string& path);
  void read();
  void start_reading();
  [[nodiscard]] QString summary() const;
  void show_message(const QString& failure);
  void show_outcome(const QString& failure);

  bool is_data_;
  QString side_;
  SourceWords words_;
  SetSource source_;
  /// The vectors without side file and graph, kept so that changing those reads them no more.
  SetSource main_source_;
  LoadedSet main_;
  std::optional<LoadedSet> first_rows_;
  LoadedSet loaded_;
  OpenedFiles opened_;
  std::vector<PathRow> paths_;
  CorrectionsForm* form_;
  QLabel* summary_ = make_paragraph();
  QLabel* message_ = make_paragraph({}, "warning");
  QProgressBar* bar_ = new QProgressBar;
  PreviewTable* preview_;
  Job job_;
};

}  // namespace joinscope
