#pragma once

#include <QImage>
#include <QPainter>
#include <functional>

#include "ui/render/cloud.hpp"
#include "ui/state/jobs.hpp"

namespace joinscope {

/// Keeps the picture of a cloud. A large cloud is drawn in the background, and meanwhile its last
/// picture is moved and scaled to where it belongs.
class CloudImage {
 public:
  /// `redrawn` runs when a picture arrives from the background.
  CloudImage(Jobs& jobs, std::function<void()> redrawn);

  /// Brings the picture up to date: at once with `wait`, and otherwise perhaps later.
  void request(const CloudPtr& cloud, const CloudView& view, bool wait);
  /// Null if there is none yet.
  [[nodiscard]] const QImage& image() const { return image_; }
  /// Paints image(), if there is one, where it lies in this view.
  void paint(QPainter& painter, const CloudView& view) const;
  void clear();

 private:
  Job job_;
  std::function<void()> redrawn_;
  QImage image_;
  CloudPtr drawn_cloud_;
  CloudView drawn_view_;
};

}  // namespace joinscope
