#pragma once

#include <QObject>
#include <QTimer>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ui/learn/gif_writer.hpp"
#include "ui/widgets/trace_view.hpp"

namespace joinscope {

/// Films a traversal, with a caption for each step, into an animated GIF. Frames can only be drawn
/// on the GUI thread, so it takes one at a time between events. Destroying it writes nothing.
class GifExport : public QObject {
  Q_OBJECT

 public:
  /// Draws the run of `model` in the same kind of view, at a size of its own.
  GifExport(Jobs& jobs, const TraceView& model, std::string file);

 signals:
  void progressed(int percent);
  /// `failure` is empty if the file was written.
  void finished(const QString& failure);

 private:
  [[nodiscard]] QImage frame_at(std::size_t step) const;
  void add_frame();

  std::unique_ptr<TraceView> view_;
  std::string file_;
  std::vector<std::size_t> steps_;
  std::size_t done_ = 0;
  std::optional<GifWriter> writer_;
  QTimer timer_;
};

}  // namespace joinscope
