#pragma once

#include <QFrame>
#include <optional>

#include "core/io/read_set.hpp"
#include "ui/state/jobs.hpp"

class QGridLayout;
class QLabel;
class QLineEdit;
class QProgressBar;

namespace joinscope {

class CorrectionsForm;
class PreviewTable;

/// One side in the open dialog: its files, the corrections, and what they give. It reads the whole
/// file after each change, so that a fault in its last row shows here, and opening is then at once.
class SourcePanel : public QFrame {
  Q_OBJECT

 public:
  SourcePanel(Jobs& jobs, bool is_data);

  [[nodiscard]] const SetSource& source() const { return source_; }
  void set_source(SetSource source);
  /// Its set is null without a file, while reading and after a failure.
  [[nodiscard]] const LoadedSet& loaded() const { return loaded_; }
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
  void show_outcome(const QString& failure);

  bool is_data_;
  QString side_;
  SetSource source_;
  LoadedSet loaded_;
  std::vector<PathRow> paths_;
  CorrectionsForm* form_;
  QLabel* summary_;
  QLabel* message_;
  QProgressBar* bar_;
  PreviewTable* preview_;
  Job job_;
};

}  // namespace joinscope
