#pragma once

#include <QDialog>

#include "core/api/project.hpp"
#include "ui/state/jobs.hpp"

class QCheckBox;
class QComboBox;
class QLabel;

namespace joinscope {

class SourcePanel;

/// Shows what was understood of the data and the queries, and lets the user correct it.
class OpenDialog : public QDialog {
  Q_OBJECT

 public:
  OpenDialog(Jobs& jobs, OpenRequest request, QWidget& parent);

  /// With the user's choices.
  [[nodiscard]] OpenRequest request() const;
  [[nodiscard]] LoadedSides sides() const;

  void done(int result) override;

 private:
  QLayout* make_footer();
  void follow_data();
  void show_state();
  /// Why these sides cannot be joined as they are, if both were read.
  [[nodiscard]] QString objection() const;

  OpenRequest request_;
  /// The queries were taken from the data's container, rather than chosen.
  std::string offered_queries_;
  SourcePanel* data_;
  SourcePanel* queries_;
  QComboBox* metric_;
  QCheckBox* normalize_;
  QComboBox* graph_;
  QLabel* objection_;
  QPushButton* swap_;
  QPushButton* open_;
};

}  // namespace joinscope
