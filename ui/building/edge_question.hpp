#pragma once

#include <QLineEdit>
#include <QPointer>
#include <functional>

#include "ui/building/build_source.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

/// Asks why a row has no edge to another, and shows the answer.
class EdgeQuestion : public QWidget {
 public:
  /// With a source of its own, whose build it plays in a window.
  explicit EdgeQuestion(AppState& state);
  /// `replay` shows the source's build.
  EdgeQuestion(BuildSource& source, std::function<void()> replay);
  ~EdgeQuestion() override;

  void set_row(std::optional<RowRef> row) { source_.set_row(row); }

 private:
  void ask();
  void show_answer();
  void open_player();

  BuildSource& source_;
  QLabel* title_;
  QLineEdit* field_ = new QLineEdit;
  QLabel* answer_;
  QPointer<QWidget> player_;
};

}  // namespace joinscope
