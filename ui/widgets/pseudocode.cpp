#include "ui/widgets/pseudocode.hpp"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>
#include <vector>

#include "ui/render/theme.hpp"
#include "ui/widgets/timeline.hpp"

namespace joinscope {
namespace {

constexpr int kMostCodeLines = 6;

struct CodeLine {
  bool indented;
  const char* text;
  /// The events that light it.
  std::vector<EventKind> kinds;
};

std::vector<CodeLine> code_of(const Trace& trace, Phase phase) {
  using enum EventKind;
  if (trace.is_nearest() && trace.config.walks()) {
    if (phase != Phase::kGreedy) {
      return {{false, "start at the entry", {kSeed}},
              {false, "on each upper layer, while it gets nearer:", {kPop}},
              {true, "measure each new neighbour", {kDistance}},
              {true, "move to the nearest", {kEnqueue, kKeep, kDrop}}};
    }
    return {{false, "until all that waits is beyond the beam:", {kStop}},
            {true, "move to the nearest point in the queue", {kPop}},
            {true, "measure each new neighbour", {kDistance}},
            {true, "keep the k nearest", {kKeep, kDrop}},
            {true, "queue it if it is among the ef nearest", {kEnqueue}},
            {false, "return the k nearest", {kMatch}}};
  }
  if (!trace.config.walks()) {
    return {{false,
             trace.config.exact() ? "for each data row:" : "for each row of the nearest cells:",
             {kProbe}},
            {true, "measure its distance", {kDistance}},
            {true,
             trace.is_nearest() ? "keep the k nearest, and return them"
                                : "if it is in range, report it",
             {kMatch, kUnreported, kKeep, kDrop}}};
  }
  switch (phase) {
    case Phase::kSeed:
      return {{false, "if an NN-Map rules out any match, stop", {kStop}},
              {false, "for each seed (own node, entry, inherited):", {kSeed}},
              {true, "measure its distance", {kDistance}},
              {true, "if it is data in range, report it", {kMatch, kUnreported}},
              {true, "queue it; if full, drop the farthest", {kEnqueue, kEvict}}};
    case Phase::kDescent:
    case Phase::kGreedy:
      return {{false,
               phase == Phase::kDescent ? "on each upper layer, while it gets nearer:"
                                        : "until a stop rule holds:",
               {kStop}},
              {true, "move to the nearest point in the queue", {kPop}},
              {true, "measure each new neighbour", {kDistance}},
              {true, "if it is data in range, report it", {kMatch, kUnreported}},
              {true, "queue it; if full, drop the farthest", {kEnqueue, kEvict}}};
    case Phase::kDecide:
      return {{false, "choose hybrid search if it is forced,", {kDecision}},
              {true, "or adaptive and the query is OOD", {kDecision}}};
    case Phase::kExpansion:
      return {{false, "until the queue is empty:", {kStop}},
              {true, "take a match, or else the nearest bridge", {kPop}},
              {true, "unless bridging, skip query nodes", {kSkip}},
              {true, "measure each new neighbour", {kDistance}},
              {true, "if it is data in range, report it", {kMatch, kUnreported}},
              {true, "queue matches; if hybrid, bridges too", {kEnqueue, kEvict}}};
    case Phase::kRemember:
      return {{false, "leave seeds for the query's children:", {}},
              {true, "hard sharing: all that is in range",
               trace.config.as_walk().sharing == Sharing::kHard ? std::vector{kCache}
                                                                : std::vector<EventKind>()},
              {true, "soft sharing: the nearest data point",
               trace.config.as_walk().sharing == Sharing::kHard ? std::vector<EventKind>()
                                                                : std::vector{kCache}}};
  }
  return {};
}

bool lights(const CodeLine& line, const TraceEvent& event) {
  return std::ranges::count(line.kinds, event.kind) > 0;
}

int code_line_height() {
  return QFontMetrics(theme().font(0.92)).height() + 3;
}

QFont phase_font() {
  return theme().font(0.85, QFont::DemiBold);
}

/// Each phase with its place in the row over the code.
std::vector<std::pair<Phase, QRectF>> phase_boxes(const Trace& trace, Phase current, int width) {
  const std::vector<Phase> phases =
      trace.is_nearest()
          ? std::vector{Phase::kSeed, Phase::kDescent, Phase::kGreedy}
          : std::vector{Phase::kSeed, current == Phase::kDescent ? current : Phase::kGreedy,
                        Phase::kDecide, Phase::kExpansion, Phase::kRemember};
  const QFontMetrics metrics(phase_font());
  double spare = width;
  for (const Phase phase : phases) spare -= metrics.horizontalAdvance(title_of(phase));
  std::vector<std::pair<Phase, QRectF>> boxes;
  QRectF box(0, 0, 0, code_line_height());
  for (const Phase phase : phases) {
    box.moveLeft(box.right());
    box.setWidth(metrics.horizontalAdvance(title_of(phase)) +
                 spare / static_cast<double>(phases.size()));
    boxes.emplace_back(phase, box);
  }
  return boxes;
}

void paint_phases(QPainter& painter, const Trace& trace, Phase current, int width) {
  const Colours& colours = theme().colours();
  painter.setFont(phase_font());
  for (const auto& [phase, box] : phase_boxes(trace, current, width)) {
    painter.fillRect(QRectF(box.left() + 1, box.bottom(), box.width() - 2, 2),
                     phase == current ? colours.accent : colours.border);
    painter.setPen(phase == current ? colours.accent : colours.muted);
    painter.drawText(box, Qt::AlignCenter, title_of(phase));
  }
}

}  // namespace

Pseudocode::Pseudocode(PlayHead& head) : head_(head) {
  setAccessibleName(tr("Pseudocode"));
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  connect(&head, &PlayHead::moved, this, qOverload<>(&QWidget::update));
}

QString Pseudocode::lit_line() const {
  if (head_.events().empty()) return {};
  const TraceEvent& event = head_.events()[head_.step()];
  for (const CodeLine& line : code_of(head_.run()->trace(), event.phase)) {
    if (lights(line, event)) return line.text;
  }
  return {};
}

QSize Pseudocode::sizeHint() const {
  return {theme().scaled(280), (kMostCodeLines + 1) * code_line_height() + 6};
}

void Pseudocode::mousePressEvent(QMouseEvent* event) {
  const auto events = head_.events();
  if (events.empty() || !head_.run()->trace().config.walks()) return;
  for (const auto& [phase, box] :
       phase_boxes(head_.run()->trace(), events[head_.step()].phase, width())) {
    if (!box.contains(event->position())) continue;
    const auto first = std::ranges::find(events, phase, &TraceEvent::phase);
    if (first != events.end()) head_.go_to(static_cast<std::size_t>(first - events.begin()));
  }
}

void Pseudocode::paintEvent(QPaintEvent* /*event*/) {
  if (head_.events().empty()) return;
  const Colours& colours = theme().colours();
  const Trace& trace = head_.run()->trace();
  const TraceEvent& event = head_.events()[head_.step()];
  QPainter painter(this);
  if (trace.config.walks()) paint_phases(painter, trace, event.phase, width());
  painter.setFont(theme().font(0.92));
  QRect box(0, trace.config.walks() ? code_line_height() + 6 : 0, width(), code_line_height());
  for (const CodeLine& line : code_of(trace, event.phase)) {
    const bool lit = lights(line, event);
    if (lit) {
      painter.fillRect(box, mix(colours.window, colours.accent, 0.16));
      painter.fillRect(box.left(), box.top(), 2, box.height(), colours.accent);
    }
    const QRect text = box.adjusted(theme().scaled(line.indented ? 22 : 8), 0, 0, 0);
    painter.setPen(lit ? colours.text : colours.muted);
    painter.drawText(text, Qt::AlignVCenter,
                     painter.fontMetrics().elidedText(line.text, Qt::ElideRight, text.width()));
    box.translate(0, box.height());
  }
}

}  // namespace joinscope
