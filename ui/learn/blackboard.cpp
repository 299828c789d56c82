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
constexpr int kLuneLevel = TraceView::kMissLevel + 1;

/// The outline of all places that are nearer to both points than those are to each other.
QPolygonF lune_outline(QPointF a, QPointF b) {
  QPolygonF outline;
  for (const QLineF& radius : {QLineF(a, b), QLineF(b, a)}) {
    for (int degrees = -60; degrees < 60; degrees += 3) {
      QLineF turned = radius;
      turned.setAngle(radius.angle() + degrees);
      outline << turned.p2();
    }
  }
  return outline;
}

}  // namespace

Blackboard::Blackboard(AppState& window_state)
    : state_(window_state.jobs()),
      diagnosis_(state_),
      map_(new TraversalMap(state_.jobs())),
      centred_(new CentredView(state_.jobs())),
      view_(make_view_chooser(this)),
      edges_(make_action(this, tr("Edges"), "layers", Qt::Key_E)),
      outcome_(named(new ElidedLabel, tr("Outcome"))) {
  map_->follow(state_);
  centred_->follow(state_, diagnosis_);
  PlayHead& head = state_.play_head();
  QLayout* sentence = make_row({new StepSentence(head, 2)}, {.margins = {6, 0, 6, 0}});
  setLayout(make_column({make_bar(), wide(views_), make_transport(head, state_), sentence},
                        {.spacing = 0, .margins = {0, 0, 0, 6}}));

  connect(&state_, &AppState::noticed, &window_state, &AppState::notify);
  connect(&state_, &AppState::pause_changed, this,
          [this] { map_->set_message(state_.pause_reason()); });
  for (MapView* view : std::array<MapView*, 2>{map_, centred_}) {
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
}

QWidget* Blackboard::make_bar() {
  edges_->setCheckable(true);
  connect(edges_, &QAction::toggled, this, [this](bool shown) {
    map_->set_edges(shown ? EdgesShown::kAll : EdgesShown::kNone);
    centred_->set_edges(shown);
  });
  connect(view_, &Segmented::chosen, views_, &QStackedWidget::setCurrentIndex);
  QAction* frame = add_command(this, tr("Frame the traversal"), "frame", Qt::Key_F, [this] {
    map_->frame_subject();
    centred_->frame_subject();
  });
  QAction* explore =
      add_command(this, tr("Open this in Explore"), "explore", {}, &Blackboard::explore_asked);
  QFrame* bar = make_frame("bar");
  bar->setLayout(make_row({view_, gap(10), wide(outcome_), make_tool_button(edges_),
                           make_tool_button(frame), make_shrinking_button(bar, explore)},
                          {.spacing = 2, .margins = {8, 4, 6, 5}}));
  return bar;
}

void Blackboard::set_look(const BoardLook& look) {
  look_ = look;
  view_->set_current(look.centred ? 1 : 0);
  views_->setCurrentIndex(view_->current());
  edges_->setChecked(look.edges);
  centred_->set_ood_rings(look.ood_rings);
  show_miss();
  draw_lune();
}

void Blackboard::show_outcome() {
  outcome_->setEnabled(state_.run_is_current());
  const QueryRunPtr& run = state_.run();
  if (!run) return outcome_->clear();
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
