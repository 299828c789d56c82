#pragma once

#include <QComboBox>

#include "core/api/project.hpp"

namespace joinscope {

/// The preset's title, with "(changed)" where switches differ from it.
QString title_of(const JoinConfig& config);

/// The presets, each with its colour and marker, and an entry for switches that fit none.
class MethodBox : public QComboBox {
  Q_OBJECT

 public:
  explicit MethodBox(const QString& name);

  /// Does not emit chosen().
  void set_config(const JoinConfig& config);
  void showPopup() override;

 signals:
  void chosen(const joinscope::JoinConfig& config);

 private:
  void paint_markers();
};

}  // namespace joinscope
