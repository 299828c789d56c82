#pragma once

#include <QDialog>

#include <QCheckBox>
#include "core/api/document.hpp"
#include "core/api/project.hpp"
#include "ui/state/jobs.hpp"
#include "ui/widgets/wiring.hpp"

class QComboBox;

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
  /// The files that they were read from.
  [[nodiscard]] OpenedFiles opened() const;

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
  QCheckBox* normalize_ = new QCheckBox(tr("Normalize"));
  QComboBox* graph_;
  QLabel* objection_ = named(make_paragraph({}, "warning"), tr("Why they cannot be joined"));
  QPushButton* swap_ =
      make_button(tr("Swap sides"), tr("Make the data the queries, and the queries the data"));
  QPushButton* open_ = make_button(tr("Open"), tr("Open these sets"), "primary");
};

}  // namespace joinscope
