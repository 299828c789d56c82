#pragma once

#include <QComboBox>

#include "core/api/project.hpp"

namespace joinscope {

/// Under k, the plain searches of an index go by their own names, and not by those of joins.
QString title_of(const Preset& method, const Question& question);
/// The preset's title, with "(changed)" where switches differ from it.
QString title_of(const Method& config, const Question& question = {});

/// The presets, each with its colour and marker, and an entry for switches that fit none.
class MethodBox : public QComboBox {
  Q_OBJECT

 public:
  /// `with_auto` adds an entry that leaves the choice to the planner.
  explicit MethodBox(const QString& name, bool with_auto = false);

  /// Does not emit chosen().
  void set_config(const Method& config);
  /// Shows that entry, with what the planner chose, if it has, and why.
  void set_automatic(const Method& config, const QString& reason);
  /// Names the presets for the question, and greys those that its metric or its k rules out.
  void fit_to(const Workload& workload, const std::optional<Question>& question);

  void showPopup() override;

 signals:
  void chosen(const joinscope::Method& config);
  void auto_chosen();

 private:
  void paint_markers();

  bool with_auto_;
  Question question_;
  /// Unset while it shows Auto.
  std::optional<Method> shown_;
};

}  // namespace joinscope
