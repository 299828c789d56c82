#include "ui/learn/gif_film.hpp"

#include <QPainter>
#include <QProgressDialog>
#include <QTimer>
#include <algorithm>

#include "ui/learn/gif_writer.hpp"
#include "ui/render/theme.hpp"
#include "ui/search/tree_view.hpp"
#include "ui/widgets/centred_view.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/narration.hpp"
#include "ui/widgets/outcome.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/traversal_map.hpp"
#include "ui/widgets/words.hpp"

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
  if (const auto* tree = dynamic_cast<const TreeView*>(&model)) {
    auto view = std::make_unique<TreeView>(jobs);
    view->resize(size);
    view->set_run(model.run(), tree->tree());
    return view;
  }
  if (const auto* centred = dynamic_cast<const CentredView*>(&model)) {
    auto view = std::make_unique<CentredView>(jobs);
    view->resize(size);
    view->set_ood_circles(false);
    view->set_run(model.run(), centred->centred());
    view->set_note(tr("Radii are true distances, on the scale that the circles give"));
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

QImage captioned_frame(TraceView& view, std::size_t step) {
  const QueryRun& run = *view.run();
  const Trace& trace = run.trace();
  const Colours& colours = theme().colours();
  view.set_step(step);
  QImage frame(view.size() + QSize(0, theme().scaled(kCaptionHeight)), QImage::Format_RGB32);
  frame.fill(colours.window);
  QPainter painter(&frame);
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.drawImage(view.rect(), view.grab_frame());
  const auto through =
      static_cast<int>(frame.width() * (step + 1) / std::max<std::size_t>(trace.events.size(), 1));
  painter.fillRect(0, view.height(), through, 3, colours.accent);

  QRect caption = frame.rect().adjusted(12, view.height() + 9, -12, 0);
  painter.setPen(colours.text);
  painter.setFont(theme().font(1, QFont::DemiBold));
  painter.drawText(caption, 0,
                   tr("%1 under %2: %3")
                       .arg(row_title(run.inputs.workload, {Side::kQuery, trace.query}),
                            title_of(trace.config, trace.question), outcome_of(run)));
  caption.setTop(caption.top() + painter.fontMetrics().lineSpacing() + 4);
  painter.setFont(theme().font());
  painter.drawText(caption, Qt::TextWordWrap, narrate(run, step));
  return frame;
}

}  // namespace

void film_traversal(Jobs& jobs, const TraceView& model, QWidget& window,
                    const std::function<void(const std::string&)>& write,
                    const std::function<void(const QString& failure)>& ended) {
  const std::shared_ptr<TraceView> view = view_like(jobs, model);
  const std::vector<std::size_t> steps = steps_to_film(model.run()->trace());
  const auto frames = static_cast<int>(steps.size());
  const auto writer = std::make_shared<GifWriter>(
      std::vector{captioned_frame(*view, steps[frames / 3]), captioned_frame(*view, steps.back())});
  auto* dialog = new QProgressDialog(tr("Drawing the frames…"), tr("Cancel"), 0, frames, &window);
  dialog->setWindowTitle(tr("Export as a GIF"));
  dialog->setMinimumDuration(500);
  QObject::connect(dialog, &QProgressDialog::canceled, dialog, &QObject::deleteLater);
  // Only the GUI thread can draw, so it takes one frame at a time between events.
  auto* timer = new QTimer(dialog);
  QObject::connect(timer, &QTimer::timeout, dialog, [=, done = 0]() mutable {
    QString failure;
    try {
      const QImage frame = captioned_frame(*view, steps[done]);
      const bool last = ++done == frames;
      writer->add(frame, last ? kLastFrame : std::min(kFilmLength / frames, kLongestFrame));
      if (!last) return dialog->setValue(done);
      write(writer->finish());
    } catch (const std::exception& error) {
      failure = to_qt(describe(error));
    }
    timer->stop();
    dialog->deleteLater();
    ended(failure);
  });
  timer->start(0);
}

}  // namespace joinscope
