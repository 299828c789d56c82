#include "ui/traffic/traffic_view.hpp"

#include "ui/render/theme.hpp"
#include "ui/traffic/traffic_charts.hpp"
#include "ui/widgets/data_map.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

/// One of the paper's three ideas. Turning it takes along the settings that depend on it.
struct TrafficSwitch {
  const char* title;
  const char* tip;
  bool (*is_on)(const Walk&);
  void (*turn)(Walk&, bool on);
};

constexpr std::array<TrafficSwitch, 3> kTrafficSwitches{{
    {"Work sharing", "Each query starts from the nearest point that a similar one saw",
     [](const Walk& walk) { return walk.shares_work(); },
     [](Walk& walk, bool on) {
       walk.sharing = on ? Sharing::kSoft : walk.merged ? Sharing::kSelf : Sharing::kNone;
     }},
    {"Merged index", "Each query starts at its own node, in one graph over both sets",
     [](const Walk& walk) { return walk.merged; },
     [](Walk& walk, bool on) {
       walk.merged = on;
       walk.nnmap = walk.cross = false;
       if (!walk.shares_work()) walk.sharing = on ? Sharing::kSelf : Sharing::kNone;
       if (!on && walk.hybrid == Hybrid::kAdaptive) walk.hybrid = Hybrid::kForce;
     }},
    {"Hybrid search", "The expansion also walks through points that are out of range",
     [](const Walk& walk) { return walk.hybrid != Hybrid::kOff; },
     [](Walk& walk, bool on) { walk.hybrid = on ? Hybrid::kForce : Hybrid::kOff; }},
}};

HoverCard traffic_card(const TrafficPicture& picture, RowRef row) {
  HoverCard card = row_card(picture.traffic->workload, row, kNoRow, {});
  for (const auto& join : {picture.baseline, picture.traffic}) {
    if (!join) continue;
    card.lines << QObject::tr("%1: %2").arg(
        traffic_title(*join),
        format_count(join->visits_to(row), QObject::tr("visit"), QObject::tr("visits")));
  }
  return card;
}

}  // namespace

TrafficView::TrafficView(AppState& state) : StateView(state), map_(new MapView(state.jobs())) {
  map_->setAccessibleName(tr("Traffic map"));
  watch_projection(*map_, state.projections());
  mode_->add(tr("Visits"), tr("How often this join visits each row and edge"));
  mode_->add(tr("Change"), tr("The difference from the method before the last change"));
  mode_->set_current(0);
  QBoxLayout* bar = make_row({}, {.spacing = 10, .margins = {4, 0, 0, 0}});
  for (std::size_t i = 0; i < switches_.size(); ++i) {
    const TrafficSwitch& idea = kTrafficSwitches.at(i);
    QCheckBox* button = switches_.at(i) =
        named(new QCheckBox(tr(idea.title)), tr(idea.title), tr(idea.tip));
    connect(button, &QCheckBox::clicked, this, [this, &idea](bool on) {
      Walk walk = state_.config().as_walk();
      idea.turn(walk, on);
      walk.bridge = walk.bridge && (walk.merged || walk.hybrid != Hybrid::kOff);
      state_.set_config(walk);
      redraw();
    });
    bar->addWidget(button);
  }
  bar_->setLayout(bar);
  setLayout(make_row({wide(map_), make_side()}, {.spacing = 0}));

  watch_projection(*this, state.projections());
  connect(mode_, &Segmented::chosen, this, &TrafficView::redraw);
  connect(&state, &AppState::settings_changed, this, &TrafficView::follow_method);
  connect(&state, &AppState::join_changed, this, &TrafficView::redraw);
  connect(&state.projections(), &ProjectionSource::changed, this, &TrafficView::redraw);
  connect(&theme(), &Theme::changed, this, &TrafficView::redraw);
  connect(sharing_, &ChartView::point_clicked, this,
          [this](std::size_t query) { state_.select_query(static_cast<RowId>(query)); });
}

QWidget* TrafficView::make_side() {
  phases_->setFixedHeight(theme().scaled(150));
  QWidget* side =
      holder(make_column({aligned(mode_, Qt::AlignLeft), named(summary_, tr("The join's work")),
                          named(phases_, tr("Distances by phase")),
                          wide(named(ranks_, tr("Visits to the busiest rows"))),
                          wide(named(sharing_, tr("Sharing tree")))},
                         {.spacing = 6, .margins = {10, 10, 10, 6}}),
             "panel");
  side->setFixedWidth(theme().scaled(310));
  return side;
}

void TrafficView::follow_method() {
  const auto [project, before] = std::exchange(last_key_, state_.key());
  const JoinSpec& now = last_key_.second;
  JoinSpec same = before.with(now.config);
  same.automatic = now.automatic;
  if (project != last_key_.first || same != now) {
    baseline_method_.reset();
  } else if (before.config != now.config) {
    baseline_method_.reset();
    if (isVisible() && before.config.walks() && now.config.walks()) {
      baseline_method_ = before.config;
      mode_->set_current(1);
    }
  }
  redraw();
}

std::shared_ptr<const TrafficPicture> TrafficView::ask_picture() {
  const auto counting = [](const std::pair<Project, JoinSpec>& key) {
    return
        [key](const Progress& progress) { return count_traffic(key.first, key.second, progress); };
  };
  // The whole join has to come first: it warns of a huge one, and settles what `auto` runs.
  if (!state_.join().current()) {
    traffic_.drop();
    return nullptr;
  }
  auto key = state_.key();
  const auto traffic = ask(traffic_, key, counting(key));

  // Before any change, the plain search from the entry point is what a method is set against.
  const Method plain = baseline_method_.value_or(Walk());
  const bool has_baseline = key.second.config.walks() &&
                            (baseline_method_ || !key.second.is_nearest()) &&
                            plain != key.second.config;
  mode_->setVisible(has_baseline);
  key.second = key.second.with(plain);
  key.second.automatic = false;
  const auto baseline = has_baseline ? ask(baseline_, key, counting(key)) : nullptr;
  if (!traffic || (has_baseline && !baseline)) return nullptr;

  summary_->setText(describe_traffic(*traffic, baseline.get(), key.second.target_recall));
  phases_->set_chart(phase_chart(*traffic, baseline.get()));
  const auto subtracted = mode_->current() == 1 ? baseline : nullptr;
  return ask(picture_, std::pair(traffic, subtracted),
             [=](const Progress&) { return TrafficPicture(traffic, subtracted); });
}

void TrafficView::draw() {
  draw_switches();
  draw_map();
  draw_sharing();
}

void TrafficView::draw_switches() {
  for (std::size_t i = 0; i < switches_.size(); ++i) {
    switches_.at(i)->setVisible(!state_.spec().is_nearest());
    switches_.at(i)->setChecked(kTrafficSwitches.at(i).is_on(state_.config().as_walk()));
  }
}

void TrafficView::draw_map() {
  const auto picture = ask_picture();
  if (!isVisible()) return;
  const ProjectionPtr projection = state_.projections().projection();
  const Colours& colours = theme().colours();
  // The rows are only the ground here, so they are paler than on the map.
  const QRgb rows = mix(colours.canvas, colours.data_cloud, 0.55).rgb();
  const QRgb queries = mix(colours.canvas, colours.query_cloud, 0.55).rgb();
  if (!projection || !map_->cloud() || map_->cloud()->map != projection ||
      map_->cloud()->data.plain != rows) {
    map_->set_cloud(projection ? std::make_shared<const Cloud>(Cloud{projection, {rows}, {queries}})
                               : nullptr);
  }
  const bool is_ready = picture && projection;
  summary_->setEnabled(picture != nullptr);
  phases_->set_stale(!picture);
  ranks_->set_stale(!picture);
  map_->set_layer(0, is_ready ? traffic_layer(*picture, *projection) : MapLayer());
  map_->set_legend(is_ready ? traffic_legend(*picture) : std::vector<MapKey>());
  const QString error = traffic_.error() + baseline_.error() + state_.pause_reason();
  map_->set_message(is_ready ? QString() : error.isEmpty() ? tr("Counting the traffic…") : error);
  if (!is_ready) return;
  ranks_->set_chart(rank_chart(*picture));
  map_->set_note(tr("The %1 busiest rows, and the %2 edges that most searches took. %3")
                     .arg(format_count(picture->shown.rows.size()),
                          format_count(picture->shown.edges.size()), to_qt(describe(*projection))));
  map_->describe_row = [picture](RowRef row) { return traffic_card(*picture, row); };
}

void TrafficView::draw_sharing() {
  const auto savings = state_.join().current() ? state_.join().savings() : nullptr;
  sharing_->setVisible(state_.config().shares_work());
  ranks_->setVisible(!state_.config().shares_work());
  sharing_->set_stale(!savings);
  if (!savings) return;
  const auto boxes =
      ask(icicle_, savings, [savings](const Progress&) { return icicle_of(*savings, 130, 48); });
  if (boxes) sharing_->set_chart(sharing_chart(state_.workload(), *boxes));
}

}  // namespace joinscope
