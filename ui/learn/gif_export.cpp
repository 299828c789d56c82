#include "ui/learn/gif_export.hpp"

#include <QPainter>
#include <algorithm>

#include "core/api/files.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/narration.hpp"
#include "ui/widgets/outcome.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {
namespace {

constexpr QSize kFilmedView(880, 480);
constexpr int kCaptionHeight = 70;
constexpr std::size_t kMostFrames = 80;
/// In hundredths of a second.
constexpr int kFilmLength = 1200;
constexpr int kLongestFrame = 60;
constexpr int kLastFrame = 300;

std::unique_ptr<TraceView> view_like(Jobs& jobs, const TraceView& model) {
  const QSize size = kFilmedView * theme().type_scale();
  if (const auto* centred = dynamic_cast<const CentredView*>(&model)) {
    auto view = std::make_unique<CentredView>(jobs);
    view->resize(size);
    view->set_ood_rings(false);
    view->set_run(model.run(), centred->centred());
    view->set_note(QObject::tr("Radii are true distances, on the scale that the rings give"));
    return view;
  }
  auto view = std::make_unique<TraversalMap>(jobs);
  view->resize(size);
  view->set_projection(model.cloud() ? model.cloud()->map : nullptr);
  constexpr std::size_t kFewPoints = 300;
  if (model.cloud() && model.cloud()->size() <= kFewPoints) view->set_edges(EdgesShown::kAll);
  view->set_run(model.run());
  return view;
}

/// The steps at which something is decided or found, thinned evenly if they are many, and the last.
std::vector<std::size_t> steps_to_film(const Trace& trace) {
  std::vector<std::size_t> all;
  for (std::size_t step = 0; step + 1 < trace.events.size(); ++step) {
    const EventKind kind = trace.events[step].kind;
    const bool routine = kind == EventKind::kEnqueue || kind == EventKind::kEvict ||
                         (kind == EventKind::kDistance && trace.work.distances() > kMostFrames &&
                          !trace.config.exact());
    if (!routine) all.push_back(step);
  }
  std::vector<std::size_t> steps(std::min(all.size(), kMostFrames));
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i] = all[i * all.size() / steps.size()];
  steps.push_back(std::max<std::size_t>(trace.events.size(), 1) - 1);
  return steps;
}

}  // namespace

GifExport::GifExport(Jobs& jobs, const TraceView& model, std::string file)
    : view_(view_like(jobs, model)),
      file_(std::move(file)),
      steps_(steps_to_film(model.run()->trace())) {
  connect(&timer_, &QTimer::timeout, this, [this] {
    try {
      add_frame();
    } catch (const std::exception& failure) {
      timer_.stop();
      emit finished(QString::fromStdString(describe(failure)));
    }
  });
  timer_.start(0);
}

QImage GifExport::frame_at(std::size_t step) const {
  const QueryRun& run = *view_->run();
  const Trace& trace = run.trace();
  const Colours& colours = theme().colours();
  view_->set_step(step);
  QImage frame(view_->size() + QSize(0, theme().scaled(kCaptionHeight)), QImage::Format_RGB32);
  frame.fill(colours.window);
  QPainter painter(&frame);
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.drawImage(view_->rect(), view_->grab_frame());
  const auto through = static_cast<int>(frame.width() * (step + 1) / (steps_.back() + 1));
  painter.fillRect(0, view_->height(), through, 3, colours.accent);

  QRect caption = frame.rect().adjusted(12, view_->height() + 9, -12, 0);
  painter.setPen(colours.text);
  painter.setFont(theme().font(1, QFont::DemiBold));
  painter.drawText(caption, 0,
                   tr("%1 under %2: %3")
                       .arg(row_title(run.inputs.workload, {Side::kQuery, trace.query}),
                            title_of(trace.config), outcome_of(run)));
  caption.setTop(caption.top() + painter.fontMetrics().lineSpacing() + 4);
  painter.setFont(theme().font());
  painter.drawText(caption, Qt::TextWordWrap, narrate(run, step));
  return frame;
}

void GifExport::add_frame() {
  if (!writer_) {
    writer_.emplace(std::vector{frame_at(steps_[steps_.size() / 3]), frame_at(steps_.back())});
  }
  const bool last = done_ + 1 == steps_.size();
  writer_->add(
      frame_at(steps_[done_]),
      last ? kLastFrame : std::min(kFilmLength / static_cast<int>(steps_.size()), kLongestFrame));
  if (last) {
    timer_.stop();
    write_file(file_, writer_->finish());
    emit finished({});
  } else {
    emit progressed(static_cast<int>(100 * ++done_ / steps_.size()));
  }
}

}  // namespace joinscope
