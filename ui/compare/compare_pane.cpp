#include "ui/compare/compare_pane.hpp"

#include <QMenu>
#include <QWidgetAction>

#include "ui/compare/brought_side.hpp"
#include "ui/figure/views.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/graph_chooser.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/map_menu.hpp"
#include "ui/widgets/method_box.hpp"
#include "ui/widgets/narration.hpp"
#include "ui/widgets/outcome.hpp"
#include "ui/widgets/room.hpp"
#include "ui/widgets/switch_panel.hpp"
#include "ui/widgets/trace_layer.hpp"
#include "ui/widgets/width_box.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {
namespace {

constexpr int kOwnVisitsLevel = TraceView::kTraversalLevel - 1;
constexpr int kOwnFindsLevel = TraceView::kTraversalLevel + 1;
constexpr int kPartingLevel = TraceView::kMissLevel + 1;

/// Where many marks lie on one another, each is smaller and fainter.
MapMark visit_mark(const Style& side, std::size_t marks = 0) {
  const double size = marks > 1000 ? 4 : (marks > 100 ? 9 : 16);
  return {{}, {with_alpha(side.colour, marks > 1000 ? 0.12 : 0.3), Marker::kSquare}, size};
}

MapMark find_mark(std::size_t marks = 0) {
  const double size = marks > 200 ? 6 : (marks > 20 ? 13 : 21);
  const double alpha = marks > 200 ? 0.2 : (marks > 20 ? 0.55 : 1);
  return {{}, {with_alpha(theme().colours().text, alpha), Marker::kHollowSquare}, size};
}

MapLayer own_marks(const TraceView& view, std::span<const OwnStep> own, std::size_t step,
                   const MapMark& mark) {
  MapLayer layer;
  const Trace& trace = view.run()->trace();
  for (const OwnStep& each : own) {
    if (each.step > step) break;
    if (const auto at = view.place_of(trace.events[each.step].node))
      layer.marks.push_back({*at, mark.style, mark.size});
  }
  return layer;
}

}  // namespace

ComparePane::ComparePane(AppState& state, Comparison& comparison, std::size_t side)
    : state_(state),
      comparison_(comparison),
      side_(side),
      tree_(named(new TreeView(state.jobs()), tr("Search tree %1").arg(kSideNames.at(side)))),
      map_(named(new DataMap(state, Shows::kOtherMethod), tr("Map %1").arg(kSideNames.at(side)))),
      centred_(named(new CentredView(state.jobs()),
                     tr("Query-centred view %1").arg(kSideNames.at(side)))),
      figures_(named(new ElidedLabel, tr("Outcome %1").arg(kSideNames.at(side)))),
      sentence_(named(new ElidedLabel("small"), tr("Step %1").arg(kSideNames.at(side)))) {
  // The two panes keep equal widths, whatever they say.
  setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Expanding);
  QLayout* caption = make_row({sentence_}, {.margins = {10, 4, 10, 3}});
  setLayout(make_column({make_header(), wide(views_), caption}, {.spacing = 0}));
  centred_->set_ood_circles(false);
  for (TraceView* view : std::array<TraceView*, 3>{tree_, map_, centred_}) {
    views_->addWidget(view);
    view->set_legend_shown(false);
    connect(view, &MapView::picked, this, [this](RowRef row) {
      if (row.side == Side::kQuery || state_.workload().self_join()) state_.select_query(row.row);
    });
  }
  connect(centred_, &CentredView::threshold_dragged, this,
          [this](double threshold) { dragged_ = threshold; });
  connect(tree_, &TreeView::question_dragged, this,
          [this](const Question& question) { dragged_ = question; });
  for (MapView* view : std::array<MapView*, 2>{tree_, centred_}) {
    connect(view, &MapView::drag_finished, this, [this] {
      const std::optional<Question> question = std::exchange(dragged_, {});
      if (!question) return;
      question->is_nearest() ? state_.set_question(question)
                             : state_.set_threshold(question->threshold());
    });
  }
  connect(map_, &DataMap::cloud_changed, this, &ComparePane::show_step);
  if (side == 0) add_map_menu(*map_, state);
  connect(&comparison, &Comparison::runs_changed, this, &ComparePane::show_run);
  connect(&theme(), &Theme::changed, this, &ComparePane::show_run);
  connect(&comparison.head(), &PlayHead::moved, this, &ComparePane::show_step);
}

QWidget* ComparePane::make_header() {
  const QString name = kSideNames.at(side_);
  auto* method = new MethodBox(tr("Method %1").arg(name));
  auto* switches = new SwitchPanel;
  QToolButton* button = make_menu_button(tr("Switches %1").arg(name), "chevron-down",
                                         tr("The switches behind this method"));
  button->setText(tr("Switches"));
  const auto fit = [this, button](QSize /*room*/) {
    const bool roomy = width() >= theme().scaled(state_.spec().is_nearest() ? 640 : 520);
    button->setToolButtonStyle(roomy ? Qt::ToolButtonTextBesideIcon : Qt::ToolButtonIconOnly);
  };
  adapt_to_room(this, fit);
  connect(&state_, &AppState::settings_changed, this, [fit] { fit({}); });
  auto* graph = new GraphChooser(tr("Graph %1").arg(name));
  auto* popup = new QWidgetAction(button);
  popup->setDefaultWidget(holder(make_column({graph, switches}, {.margins = kPageMargins})));
  button->menu()->addAction(popup);
  switches->findChild<Disclosure*>()->set_open(true);
  figures_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
  auto* width = new WidthBox(name);
  QWidget* log = make_log_title(comparison_, side_);
  QWidget* bar =
      holder(make_row({make_label(name, "figure"), method, button, width, log, wide(figures_)},
                      {.margins = {10, 4, 10, 5}}),
             "bar");

  const auto choose = [this](const Method& config) { comparison_.set_config(side_, config); };
  const auto show = [this, method, button, switches, graph, width, log] {
    const JoinSpec& spec = comparison_.spec(side_);
    method->set_config(spec.config);
    switches->set_config(spec.config);
    switches->setVisible(!spec.is_nearest());
    method->fit_to(state_.workload(), spec.question);
    width->show_for(state_.workload(), spec);
    const bool brought = side_ == 1 && comparison_.log();
    for (QWidget* control : QWidgetList{method, button}) control->setHidden(brought);
    if (brought) width->hide();
    // So that both pictures keep one height.
    log->setMinimumHeight(method->sizeHint().height());
    if (state_.project()) graph->show_kind(*state_.project(), spec);
  };
  connect(graph, &Segmented::chosen, this,
          [this](int kind) { comparison_.set_index_kind(side_, static_cast<IndexKind>(kind)); });
  connect(method, &MethodBox::chosen, this, choose);
  connect(switches, &SwitchPanel::changed, this, choose);
  connect(width, &WidthBox::changed, this, choose);
  connect(&comparison_, &Comparison::configs_changed, this, show);
  show();
  return bar;
}

void ComparePane::link_cameras(ComparePane& other) {
  tree_->link_camera(*other.tree_);
  map_->link_camera(*other.map_);
  centred_->link_camera(*other.centred_);
}

void ComparePane::set_view(View view) {
  views_->setCurrentWidget(view == View::kTree  ? static_cast<QWidget*>(tree_)
                           : view == View::kMap ? static_cast<QWidget*>(map_)
                                                : centred_);
  show_run();
}

void ComparePane::set_edges(bool shown) {
  map_->set_edges(shown ? EdgesShown::kAroundQuery : EdgesShown::kNone);
  centred_->set_edges(shown);
}

std::vector<MapKey> ComparePane::legend() const {
  if (!comparison_.runs()) return {};
  const ComparedRun& side = comparison_.runs()->at(side_);
  std::vector<MapKey> keys = view().keys();
  // Two trees show their difference without further marks.
  if (&view() == tree_) return keys;
  std::vector<MapKey> own;
  if (!side.run->trace().config.exact() && !side.own.visited.empty()) {
    own.push_back({tr("Only %1 visited").arg(kSideNames.at(side_)),
                   visit_mark(comparison_.style(side_)).style});
  }
  if (!side.own.found.empty()) own.push_back({tr("Only this side found"), find_mark().style});
  keys.insert(keys.begin() + std::min<std::ptrdiff_t>(std::ssize(keys), 2), own.begin(), own.end());
  if (&view() == map_ && state_.projections().look().colouring != Colouring::kSet)
    keys.insert(keys.end(), map_->colour_keys().begin(), map_->colour_keys().end());
  return keys;
}

void ComparePane::show_run() {
  const ComparedRun* side = comparison_.runs() ? &comparison_.runs()->at(side_) : nullptr;
  const QueryRunPtr run = side != nullptr ? side->run : nullptr;
  if (run != map_->run()) {
    map_->set_run(run);
    centred_->set_run(run, side != nullptr ? side->layout : nullptr);
  }
  tree_->set_run(run, side != nullptr ? side->tree : nullptr);
  tree_->set_miss(side != nullptr && side->miss ? &*side->miss : nullptr);
  view().set_message(comparison_.obstacle());
  figures_->setEnabled(comparison_.current());
  const bool is_tight = run && run->trace().is_nearest();
  figures_->setText(is_tight ? outcome_of(*run).replace(tr(" found with"), ",")
                    : run    ? outcome_of(*run)
                             : QString());
  show_step();
}

void ComparePane::show_step() {
  TraceView& shown = view();
  const std::size_t step = comparison_.head().step();
  shown.set_step(step);
  shown.set_layer(kPartingLevel, parting_layer(comparison_, side_, shown));
  if (!shown.run() || !comparison_.runs()) {
    shown.set_layer(kOwnVisitsLevel, {});
    shown.set_layer(kOwnFindsLevel, {});
    sentence_->clear();
    return;
  }
  const QueryRunPtr& run = comparison_.runs()->at(side_).run;
  if (&shown != tree_) {
    const OwnSteps& own = comparison_.runs()->at(side_).own;
    // A scan visits everything.
    const auto visited = run->trace().config.exact() ? std::span<const OwnStep>() : own.visited;
    const MapMark visit = visit_mark(comparison_.style(side_), visited.size());
    shown.set_layer(kOwnVisitsLevel, own_marks(shown, visited, step, visit));
    shown.set_layer(kOwnFindsLevel, own_marks(shown, own.found, step, find_mark(own.found.size())));
  }
  const std::size_t steps = run->trace().events.size();
  const auto& brought = comparison_.runs()->brought;
  shown.setProperty(kBroughtProperty, brought && side_ == 1);
  sentence_->setText(
      step < steps ? (brought && side_ == 1 ? narrate_log(*brought, step) : narrate(*run, step))
                   : tr("It finished at step %1.").arg(std::max<std::size_t>(steps, 1) - 1));
}

}  // namespace joinscope
