#include "ui/learn/blackboard.hpp"

#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/choosers.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/outcome.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/step_sentence.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

constexpr int kQueriesLevel = TraceView::kGroundLevel + 1;
constexpr std::size_t kMostStars = 40;
constexpr double kPlayingSeconds = 6;
constexpr int kLuneLevel = TraceView::kMissLevel + 1;

/// The step of a build that a lesson's moment stands for.
std::size_t build_step_of(Moment moment, NodeId target, const BuildRecord& record) {
  const auto before = [](std::size_t step) { return std::max<std::size_t>(step, 1) - 1; };
  if (moment == Moment::kStart || moment == Moment::kPlay) return 0;
  if (moment == Moment::kGreedyEnd) return before(first_step_of(record, BuildStage::kPruning));
  if (moment == Moment::kEnd || target == kNoNode) return SIZE_MAX;
  const std::size_t verdict = explain_edge(record, target).step.value_or(SIZE_MAX);
  return moment == Moment::kBeforeLost ? before(verdict) : verdict;
}

}  // namespace

Blackboard::Blackboard(AppState& window_state)
    : state_(window_state.jobs()),
      diagnosis_(state_),
      map_(new TraversalMap(state_.jobs())),
      centred_(new CentredView(state_.jobs())),
      tree_(named(new TreeView(state_.jobs()), tr("Search tree"))),
      diagram_(new DiagramView(state_)),
      player_(new BuildPlayer(build_)),
      view_(new Segmented(tr("View"))),
      edges_(make_action(this, tr("Edges"), "layers", Qt::Key_E)),
      outcome_(named(new ElidedLabel, tr("Outcome"))) {
  map_->follow(state_);
  centred_->follow(state_, diagnosis_);
  tree_->follow(state_, diagnosis_);
  PlayHead& head = state_.play_head();
  QLayout* sentence = make_row({new StepSentence(head, 1)}, {.margins = {6, 0, 6, 0}});
  controls_ = holder(make_column({make_transport(head, state_), sentence}, {.spacing = 0}));
  pages_->addWidget(holder(make_column({wide(views_), controls_}, {.spacing = 0})));
  pages_->addWidget(player_);
  setLayout(make_column({make_bar(), wide(pages_)}, {.spacing = 0, .margins = {0, 0, 0, 6}}));

  connect(&state_, &AppState::noticed, &window_state, &AppState::notify);
  connect(&state_, &AppState::pause_changed, this,
          [this] { map_->set_message(state_.pause_reason()); });
  for (MapView* view : std::array<MapView*, 4>{map_, centred_, tree_, diagram_}) {
    views_->addWidget(view);
    connect(view, &MapView::picked, this, [this](RowRef row) {
      if (row.side == Side::kQuery) state_.select_query(row.row);
      if (row.side == Side::kData) diagnosis_.choose(row.row);
    });
  }
  connect(&state_, &AppState::run_changed, this, &Blackboard::show_outcome);
  connect(&state_.play_head(), &PlayHead::moved, this, &Blackboard::show_outcome);
  connect(&diagnosis_, &Diagnosis::choice_changed, this, &Blackboard::show_miss);
  for (const auto draw : {&Blackboard::draw_lune, &Blackboard::draw_queries}) {
    connect(&theme(), &Theme::changed, this, draw);
    connect(&state_.projections(), &ProjectionSource::changed, this, draw);
  }
  connect(&state_, &AppState::run_changed, this, &Blackboard::draw_queries);
  connect(&state_, &AppState::run_changed, this, &Blackboard::play_if_traced);
  set_look({});
}

Blackboard::~Blackboard() {
  // The views refer to the state.
  delete pages_;
}

QWidget* Blackboard::make_bar() {
  edges_->setCheckable(true);
  connect(edges_, &QAction::toggled, this, [this](bool shown) {
    map_->set_edges(shown ? EdgesShown::kAll : EdgesShown::kNone);
    centred_->set_edges(shown);
  });
  for (const BoardViewInfo& view : kBoardViews)
    view_->add(tr(view.title), tr("%1 (V)").arg(tr(view.tip)));
  connect(view_, &Segmented::chosen, this,
          [this](int view) { show_view(static_cast<BoardView>(view)); });
  add_command(this, tr("Next view of the blackboard"), {}, Qt::Key_V, [this] {
    auto next = static_cast<std::size_t>(view_->current());
    do next = (next + 1) % kBoardViews.size();
    while (view_->button(static_cast<int>(next))->isHidden());
    show_view(static_cast<BoardView>(next));
  });
  QAction* frame = add_command(this, tr("Frame the traversal"), "frame", Qt::Key_F,
                               [this] { picture().frame_subject(); });
  QAction* explore =
      add_command(this, tr("Open this in Explore"), "explore", {}, &Blackboard::explore_asked);
  QFrame* bar = make_frame("bar");
  QToolButton* edges_button = make_tool_button(edges_);
  connect(edges_, &QAction::visibleChanged, bar,
          [=, this] { edges_button->setVisible(edges_->isVisible()); });
  bar->setLayout(make_row({view_, gap(10), wide(outcome_), edges_button, make_tool_button(frame),
                           make_shrinking_button(bar, explore)},
                          {.spacing = 2, .margins = {8, 4, 6, 5}}));
  return bar;
}

void Blackboard::set_look(const BoardLook& look) {
  look_ = look;
  play_pending_ = false;
  for (auto view = static_cast<int>(BoardView::kBuild) + 1; view < std::ssize(kBoardViews); ++view)
    view_->button(view)->setVisible(static_cast<BoardView>(view) == look.view);
  build_.set_row(look.node);
  build_.ask(look.edge_to);
  build_.set_whole(look.whole || !look.node);
  show_view(look.view);
  edges_->setChecked(look.edges);
  centred_->set_ood_circles(look.ood_circles);
  show_miss();
  draw_lune();
}

MapView& Blackboard::picture() const {
  if (pages_->currentWidget() == player_) return player_->view();
  return *static_cast<MapView*>(views_->currentWidget());
}

void Blackboard::show_view(BoardView view) {
  look_.view = view;
  view_->set_current(static_cast<int>(view));
  diagram_->show_diagram(view, look_.map);
  const std::array<MapView*, 4> views{map_, centred_, tree_, diagram_};
  views_->setCurrentWidget(views.at(std::min(static_cast<std::size_t>(view), views.size() - 1)));
  pages_->setCurrentIndex(view == BoardView::kBuild ? 1 : 0);
  controls_->setVisible(about(view).steps);
  edges_->setVisible(view == BoardView::kMap || view == BoardView::kCentred);
  if (!about(view).steps) state_.play_head().set_playing(false);
  show_outcome();
}

void Blackboard::stage(const Rehearsal& lesson, const RehearsedStep& step, bool play) {
  const Staging& staging = step.staging;
  if (state_.project() != lesson.scene.project) {
    Document opened{lesson.scene.project, staging.applied_to(lesson.scene.spec)};
    opened.title = lesson.title.toStdString();
    opened.query = staging.query;
    state_.open(std::move(opened));
  }
  const Moment moment = staging.moment == Moment::kPlay && !play ? Moment::kEnd : staging.moment;
  const bool steps = about(staging.look.view).steps;
  play_pending_ = false;
  state_.set_question(staging.question);
  state_.set_config(staging.config);
  state_.projections().choose(staging.look.map);
  state_.select_query(staging.query,
                      moment == staging.moment && steps ? step.trace_step : SIZE_MAX);
  set_look(staging.look);
  play_pending_ = moment == Moment::kPlay && steps;
  play_if_traced();
  if (staging.look.view == BoardView::kBuild) {
    player_->cue(
        [this, moment](const BuildRecord& record) {
          return build_step_of(moment, build_.node_of(build_.target()), record);
        },
        moment == Moment::kPlay);
  }
  picture().frame_subject();
}

void Blackboard::play_build() {
  show_view(BoardView::kBuild);
  if (!build_.target()) player_->cue([](const BuildRecord& /*record*/) { return 0; }, true);
}

void Blackboard::play_if_traced() {
  if (!state_.run_is_current() || !std::exchange(play_pending_, false)) return;
  PlayHead& head = state_.play_head();
  head.set_speed(std::max(8.0, static_cast<double>(head.last_step()) / kPlayingSeconds));
  head.set_playing(true);
}

void Blackboard::show_outcome() {
  outcome_->setEnabled(state_.run_is_current());
  const QueryRunPtr& run = state_.run();
  if (!run || look_.view == BoardView::kBuild || look_.view == BoardView::kGraphs)
    return outcome_->clear();
  const Trace& trace = run->trace();
  // The outcome waits for the last step, so that it gives no prediction away.
  const PlayHead& head = state_.play_head();
  const QString progress = head.at_end()
                               ? outcome_of(*run)
                               : tr("%1 found so far").arg(run->replay.at(head.step()).matches);
  const QString asked = trace.is_nearest()
                            ? tr("top %1").arg(trace.question.k())
                            : tr("threshold %1").arg(QString::number(trace.threshold, 'g', 4));
  outcome_->setText(tr("%1 · %2 · %3 · %4")
                        .arg(row_title(run->inputs.workload, {Side::kQuery, trace.query}),
                             title_of(trace.config, trace.question), asked, progress));
}

void Blackboard::show_miss() {
  map_->set_miss(look_.explaining && diagnosis_.run() == map_->run() ? diagnosis_.chosen()
                                                                     : nullptr);
}

void Blackboard::draw_queries() {
  const Colours& colours = theme().colours();
  const QueryRunPtr& run = state_.run();
  const ProjectionPtr map = state_.projections().projection();
  // A few queries are there to be clicked, and would be lost as dots of the cloud.
  const bool few = map && map->queries.size() <= kMostStars;
  const Style star{mix(colours.canvas, theme().style(Role::kQuery).colour, 0.65), Marker::kStar};
  MapLayer layer;
  for (RowId row = 0; few && run && row < map->queries.size(); ++row) {
    if (row == run->trace().query) continue;
    const QPointF place = to_qt(map->queries[row]);
    layer.marks.push_back({place, star, 14, RowRef{Side::kQuery, row}});
    if (row == run->trace().parent)
      layer.labels.push_back({place, tr("parent"), colours.text, {0, -17}});
  }
  map_->set_layer(kQueriesLevel, std::move(layer));
  map_->set_extra_legend({{tr("Other queries"), few ? star : Style{colours.query_cloud}},
                          {tr("Data"), {colours.data_cloud}}});
}

void Blackboard::draw_lune() {
  MapLayer layer;
  const auto place = [&](std::size_t end) {
    return look_.lune ? map_->place_of(RowRef{Side::kData, look_.lune->at(end)}) : std::nullopt;
  };
  if (const auto a = place(0), b = place(1); a && b) {
    const QColor& colour = theme().colours().accent;
    layer.shapes.push_back({lune_outline(*a, *b), colour, with_alpha(colour, 0.12), 1.5, true});
    layer.marks = {{*a, {colour, Marker::kSquare}, 11}, {*b, {colour, Marker::kSquare}, 11}};
    const QPointF apart = 20 * (*b - *a) / QLineF(*a, *b).length();
    layer.labels = {{*a, "A", colour, {-apart.x(), apart.y()}},
                    {*b, "B", colour, {apart.x(), -apart.y()}}};
  }
  map_->set_layer(kLuneLevel, std::move(layer));
}

}  // namespace joinscope
