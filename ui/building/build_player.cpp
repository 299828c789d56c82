#include "ui/building/build_player.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QString title_of(BuildStage stage) {
  constexpr std::array kTitles{"Search", "Pruning", "Reverse edges", "Repair", "Additions"};
  return kTitles.at(static_cast<std::size_t>(stage));
}

/// A node's few kept edges linger, and its many refusals pass quickly.
double seconds_on(const BuildRecord& record, std::size_t step) {
  const BuildStep& shown = record.steps[step];
  const auto steps = static_cast<double>(record.steps.size());
  if (shown.node == record.watch.node && shown.act == BuildAct::kKeep && !record.watch.whole)
    return 0.5;
  return std::min(0.25, (record.watch.whole ? 15 : 10) / steps);
}

QString note_on(const BuildRecord& record, const BuildPlane& plane) {
  QStringList parts{to_qt(about(facts_of(*record.index).options.kind).title) + ". " +
                    to_qt(summarise(record))};
  if (record.fidelity != Fidelity::kUnknown) parts << to_qt(doubt_about(record));
  if (!plane.map()) {
    parts << tr(
        "Only the distances from the centre, and from a pruned row to its blocker, are true.");
  } else if (!plane.map()->true_to_scale) {
    parts << to_qt(describe(*plane.map())) + '.';
  }
  if (record.watch.whole) parts << tr("A dashed edge has no reverse.");
  parts.removeAll({});
  return parts.join(' ');
}

}  // namespace

std::size_t first_step_of(const BuildRecord& record, BuildStage stage) {
  const auto found = std::ranges::find_if(record.steps, [&](const BuildStep& step) {
    return stage_of(step) == stage && step.layer == 0 &&
           (record.watch.node == kNoNode || step.node == record.watch.node);
  });
  return found == record.steps.end() ? SIZE_MAX : found - record.steps.begin();
}

BuildPlayer::BuildPlayer(BuildSource& source)
    : source_(source),
      view_(named(new MapView(source.state().jobs()), tr("Build of the graph"))),
      scope_(new Segmented(tr("Build of"))),
      position_(named(make_label({}, "muted"), tr("Build step"))),
      sentence_(named(make_paragraph(), tr("What just happened"))) {
  sentence_->setAlignment(Qt::AlignLeft | Qt::AlignVCenter);
  QFrame* card = holder(make_row({sentence_}, {.margins = {9, 5, 9, 5}}), "card");
  setLayout(make_column({wide(view_), make_controls(), make_row({card}, {.margins = {6, 0, 6, 0}})},
                        {.spacing = 0}));
  const auto restyle = [this] {
    sentence_->setFixedHeight(2 * QFontMetrics(theme().font()).lineSpacing() + 2);
    plane_.reset();
    take_source();
  };
  timer_.setInterval(30);
  connect(&timer_, &QTimer::timeout, this, &BuildPlayer::tick);
  connect(slider_, &QSlider::valueChanged, this, &BuildPlayer::draw);
  connect(slider_, &QSlider::sliderPressed, this, [this] { set_playing(false); });
  connect(view_, &MapView::clicked, this, &BuildPlayer::click);
  connect(scope_, &Segmented::chosen, this, [this](int scope) { source_.set_whole(scope == 0); });
  connect(&source, &BuildSource::changed, this, &BuildPlayer::take_source);
  connect(&source.state().projections(), &ProjectionSource::changed, this,
          &BuildPlayer::take_source);
  connect(&theme(), &Theme::changed, this, restyle);
  restyle();
}

QLayout* BuildPlayer::make_controls() {
  const auto button = [this](const QString& text, const QString& icon_name, const QKeySequence& key,
                             const std::function<void()>& act) {
    return make_tool_button(add_command(this, text, icon_name, key, act));
  };
  play_ = add_command(this, tr("Play or pause the build"), "play", Qt::Key_Space,
                      [this] { set_playing(!timer_.isActive()); });
  QToolButton* play = make_tool_button(play_);
  set_kind(play, "play");
  name_control(slider_, tr("Build timeline"), tr("Drag to scrub through the build"));
  slider_->setFocusPolicy(Qt::NoFocus);  // the arrows stay with the commands
  scope_->add(tr("Whole graph"), tr("Every edge as it is added or dropped (W)"));
  scope_->add(tr("One node"), tr("Only the chosen point, with its candidates (W)"));
  add_command(this, tr("Whole graph or one node"), {}, Qt::Key_W, [this] {
    if (scope_->isVisible()) scope_->button(1 - scope_->current())->click();
  });
  position_->setAlignment(Qt::AlignCenter);
  return make_row(
      {button(tr("First step of the build"), "first", Qt::Key_Home, [this] { go_to(0); }),
       button(tr("Previous stage"), "rewind", Qt::SHIFT | Qt::Key_Left, [this] { pass_stage(-1); }),
       button(tr("Step back in the build"), "chevron-left", Qt::Key_Left,
              [this] { go_to(std::max<std::size_t>(step(), 1) - 1); }),
       play,
       button(tr("Step forward in the build"), "chevron-right", Qt::Key_Right,
              [this] { go_to(step() + 1); }),
       button(tr("Next stage"), "forward", Qt::SHIFT | Qt::Key_Right, [this] { pass_stage(1); }),
       button(tr("Last step of the build"), "last", Qt::Key_End, [this] { go_to(SIZE_MAX); }),
       gap(6), wide(slider_), position_, scope_},
      {.spacing = 1, .margins = {6, 4, 6, 4}});
}

void BuildPlayer::showEvent(QShowEvent* /*event*/) {
  source_.set_wanted(true);
}

void BuildPlayer::hideEvent(QHideEvent* /*event*/) {
  set_playing(false);
  source_.set_wanted(false);
}

void BuildPlayer::cue(Cue step, bool play) {
  cue_ = std::move(step);
  cue_plays_ = play;
  take_source();
}

void BuildPlayer::take_source() {
  const BuildRecordPtr record = source_.record();
  const ProjectionPtr map = source_.state().projections().projection();
  scope_->set_current(source_.whole() ? 0 : 1);
  // The whole of a large graph makes no picture, and neither does a projection of one.
  constexpr std::size_t kLargestWhole = 2000;
  scope_->setVisible(source_.whole() || (map && map->true_to_scale &&
                                         map->data.size() + map->queries.size() <= kLargestWhole));
  view_->set_message(record && record->fidelity == Fidelity::kUnknown ? to_qt(doubt_about(*record))
                                                                      : source_.obstacle());
  if (!record) return set_playing(false);
  const bool fresh = record != record_;
  if (fresh || map != map_ || !plane_) {
    record_ = record;
    map_ = map;
    plane_.emplace(*record, map);
    const Colours& colours = theme().colours();
    // Queries that the graph does not hold are hidden.
    const QRgb queries = record->roles.query_node(0) == kNoNode ? 0 : colours.query_cloud.rgb();
    view_->set_cloud(plane_->map() ? std::make_shared<const Cloud>(
                                         Cloud{map, {colours.data_cloud.rgb()}, {queries}})
                                   : nullptr);
    view_->describe_row = [workload = record->workload](RowRef row) {
      return row_card(workload, row, kNoRow, {});
    };
    view_->set_note(note_on(*record, *plane_));
  }
  std::size_t shown = fresh ? SIZE_MAX : step();
  const NodeId asked = source_.node_of(source_.target());
  if (const auto answer = source_.answer(); answer && (fresh || asked != asked_))
    shown = answer->step.value_or(SIZE_MAX);
  asked_ = asked;
  const Cue cued = std::exchange(cue_, {});
  {
    const QSignalBlocker quiet(slider_);
    slider_->setRange(0, std::max(static_cast<int>(record->steps.size()) - 1, 0));
    slider_->setValue(
        static_cast<int>(std::min<std::size_t>(cued ? cued(*record) : shown, INT_MAX)));
  }
  draw();
  if (fresh || cued) view_->frame_subject();
  if (cued) set_playing(cue_plays_);
}

void BuildPlayer::draw() {
  if (!record_ || !plane_) return;
  BuildPicture picture = build_picture(*record_, *plane_, step(), asked_);
  view_->set_layer(0, std::move(picture.layer));
  view_->set_legend(std::move(picture.legend));
  view_->set_subject(picture.subject);
  sentence_->setText(awaits_verdict(*record_, step(), asked_)
                         ? tr("The next candidate is %1.").arg(to_qt(record_->name(asked_)))
                         : to_qt(narrate(*record_, step())));
  const QString last = format_count(slider_->maximum());
  position_->setFixedWidth(position_->fontMetrics().horizontalAdvance(
                               title_of(BuildStage::kReverse) + " · / " + last + last) +
                           24);
  position_->setText(record_->steps.empty() ? QString()
                                            : tr("%1 · %2 / %3")
                                                  .arg(title_of(stage_of(record_->steps[step()])),
                                                       format_count(step()), last));
}

void BuildPlayer::go_to(std::size_t step) {
  set_playing(false);
  slider_->setValue(static_cast<int>(std::min<std::size_t>(step, INT_MAX)));
}

void BuildPlayer::pass_stage(int direction) {
  if (!record_) return;
  const auto stage = [this](int at) { return stage_of(record_->steps[at]); };
  int at = slider_->value() + direction;
  while (at > 0 && at < slider_->maximum() && stage(at) == stage(at - 1)) at += direction;
  go_to(std::max(at, 0));
}

void BuildPlayer::set_playing(bool playing) {
  if (playing && slider_->maximum() > 0) {
    if (slider_->value() == slider_->maximum()) slider_->setValue(0);
    due_ = 0;
    clock_.start();
    timer_.start();
  } else {
    timer_.stop();
  }
  play_->setIcon(icon(timer_.isActive() ? "pause" : "play"));
}

void BuildPlayer::tick() {
  // By the clock, so that slow drawing skips frames and keeps the speed.
  due_ += static_cast<double>(clock_.restart()) / 1000;
  int at = slider_->value();
  while (at < slider_->maximum() && due_ >= seconds_on(*record_, at))
    due_ -= seconds_on(*record_, at++);
  slider_->setValue(at);
  if (at == slider_->maximum()) set_playing(false);
}

void BuildPlayer::click(QPointF world, Qt::MouseButton button, Qt::KeyboardModifiers modifiers) {
  const auto row = view_->row_at(view_->to_pixel(world));
  if (!row) return;
  if (button == Qt::RightButton || modifiers.testFlag(Qt::ControlModifier)) return source_.ask(row);
  // Around a node, a stray click would start a long build.
  if (!plane_ || !plane_->map()) return source_.ask(row);
  source_.set_row(row);
}

}  // namespace joinscope
