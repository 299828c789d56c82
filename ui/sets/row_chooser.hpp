#pragma once

#include <QComboBox>
#include <QLabel>
#include <QLineEdit>

#include "core/api/project.hpp"

namespace joinscope {

/// Picks rows of one set: all, those with a label, those selected on a map, or a typed list.
class RowChooser : public QWidget {
  Q_OBJECT

 public:
  using Rows = std::shared_ptr<const RowMask>;

  /// `name` begins the accessible names of its controls. `selection` gives the set's selected rows.
  RowChooser(const QString& name, std::function<std::vector<RowId>()> selection);

  /// Null rows stand for all. Rows that it did not choose itself are shown as a list.
  void show_rows(VectorSetPtr set, Rows rows);
  [[nodiscard]] const Rows& rows() const { return rows_; }
  /// False while what is entered names no rows; a line under it says why.
  [[nodiscard]] bool valid() const { return problem_.isEmpty(); }
  /// Takes the selection as it is now, going over to it if `insist`.
  void take_selection(bool insist);

 signals:
  /// By the user, whether valid() or not.
  void chosen();

 private:
  enum Mode : std::uint8_t { kAll, kLabel, kSelection, kList };

  [[nodiscard]] Rows entered_rows() const;
  void choose();
  void show_state();

  std::function<std::vector<RowId>()> selection_;
  VectorSetPtr set_;
  Rows rows_;
  QString problem_;
  QComboBox* mode_ = new QComboBox;
  QComboBox* label_ = new QComboBox;
  QLineEdit* list_ = new QLineEdit;
  QLabel* note_;
};

}  // namespace joinscope
