#pragma once

#include <QObject>
#include <QWidget>

#include "ui/state/app_state.hpp"

class QAction;

namespace joinscope {

class TraceView;

/// What a lecturer needs in any workspace: presentation mode, and the traversal as a GIF.
class Slides : public QObject {
  Q_OBJECT

 public:
  Slides(AppState& state, QWidget& window);

  [[nodiscard]] QAction* present_action() const { return present_; }
  [[nodiscard]] QAction* gif_action() const { return gif_; }
  /// Fills the screen, with type as large as the screen has room for.
  void set_presenting(bool presenting);
  /// Of the traversal that the window is showing. exported() follows.
  void export_gif(const std::string& file);

 signals:
  /// `failure` is empty if the file was written.
  void exported(const QString& failure);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  [[nodiscard]] const TraceView* shown_traversal() const;
  void ask_for_gif();

  AppState& state_;
  QWidget& window_;
  QAction* present_;
  QAction* gif_;
};

}  // namespace joinscope
