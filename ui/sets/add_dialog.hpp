#pragma once

#include <QDialog>

#include "core/api/files.hpp"
#include "ui/state/jobs.hpp"

class QLabel;
class QPushButton;

namespace joinscope {

class SourcePanel;

/// Shows what was understood of a file whose rows are to join the project, and lets the user
/// correct it. It can be accepted only once they have the project's dimension.
class AddDialog : public QDialog {
 public:
  AddDialog(Jobs& jobs, const QString& title, const QString& file, std::size_t dimension,
            QWidget& parent);

  /// Of an accepted dialog.
  [[nodiscard]] const LoadedSet& loaded() const;
  [[nodiscard]] QString file() const;

 private:
  void show_state();

  std::size_t dimension_;
  SourcePanel* source_;
  QLabel* objection_;
  QPushButton* add_;
};

}  // namespace joinscope
