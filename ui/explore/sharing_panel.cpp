#include "ui/explore/sharing_panel.hpp"

#include <QListWidget>
#include <algorithm>

#include "core/api/project.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QString describe_inheritance(const QueryRun& run) {
  constexpr qsizetype kMostNamed = 3;
  const Trace& trace = run.trace();
  if (trace.parent == kNoRow) return tr("It hangs from the graph's entry, and inherits nothing.");
  QStringList named;
  double seeds = 0;
  for (const TraceEvent& event : trace.events) {
    if (event.kind != EventKind::kSeed || event.source != SeedSource::kParent) continue;
    ++seeds;
    if (named.size() < kMostNamed) {
      named << row_phrase(run.inputs.workload, trace.roles.locate(event.node));
    }
  }
  const QString parent = row_phrase(run.inputs.workload, {Side::kQuery, trace.parent});
  if (seeds == 0) return tr("Its parent, %1, left it no new seed.").arg(parent);
  return tr("Its parent, %1, cached %2 for it: %3%4.")
      .arg(parent, format_count(seeds, "seed", "seeds"), named.join(", "),
           seeds > kMostNamed ? tr(" and more") : "");
}

QString describe_saving(const Trace& warm, const Trace& cold) {
  const auto with = static_cast<double>(warm.work.distances());
  const auto without = static_cast<double>(cold.work.distances());
  const QString verdict = with <= without
                              ? tr("Sharing saves %1").arg(format_count(without - with))
                              : tr("Sharing costs %1 more").arg(format_count(with - without));
  return tr("%1: it computes %2 and finds %3, where a cold start computes %4 and finds %5.")
      .arg(verdict, format_count(with, "distance", "distances"),
           format_count(warm.matches.size(), "match", "matches"), format_count(without),
           format_count(cold.matches.size()));
}

}  // namespace

SharingPanel::SharingPanel(AppState& state)
    : state_(state), cold_(state.jobs(), {}, [this] { show_saving(); }) {
  QPushButton* turn_on =
      on_click(make_button(tr("Turn on soft sharing"), tr("Switch to the method SWS"), "primary"),
               this, [&state] { state.set_config(find_preset("sws").config); });
  unshared_ = turn_on;
  family_ = make_family();
  setLayout(make_column(
      {make_label(tr("Work sharing"), "title"),
       make_paragraph(
           tr("With hard or soft sharing, the queries run along a spanning tree that joins similar "
              "ones, and each starts from seeds that its parent has cached."),
           "muted"),
       aligned(unshared_, Qt::AlignLeft), family_, wide(kStretch)},
      {.spacing = 8, .margins = {10, 10, 10, 10}}));

  timer_.setInterval(60);
  connect(&timer_, &QTimer::timeout, this, &SharingPanel::play_next);
  connect(&state, &AppState::run_changed, this, &SharingPanel::show_family);
  connect(&state, &AppState::settings_changed, this, [this] {
    play_->setChecked(false);
    if (isVisible() && state_.config().shares_work()) emit tree_wanted();
  });
}

QWidget* SharingPanel::make_family() {
  place_ = make_paragraph({}, "heading");
  inheritance_ = named(make_paragraph(), tr("Inheritance"));
  saving_ = named(make_paragraph(), tr("Saving"));
  parent_ = make_button(tr("Go to the parent"), tr("Select the query that it inherits from (U)"));
  children_ =
      named(new QListWidget, tr("Children"), tr("Click a child to go there (D goes to the first)"));
  play_ =
      make_button(tr("Play the whole join"),
                  tr("Go through all queries in the order in which they run, at the play speed"));
  play_->setCheckable(true);
  play_->setIcon(icon("play"));

  offspring_ = holder(make_column({make_label(tr("Children"), "heading"), children_}));
  auto* family = new QWidget;
  QBoxLayout* column = make_column({}, {.spacing = 8});
  family->setLayout(column);
  for (QWidget* part :
       std::initializer_list<QWidget*>{play_, place_, inheritance_, saving_, parent_, offspring_}) {
    column->addWidget(part);
  }

  const auto go_to_child = [this](const QListWidgetItem* item) {
    if (item != nullptr) state_.select_query(item->data(Qt::UserRole).toUInt());
  };
  connect(children_, &QListWidget::itemClicked, this, go_to_child);
  connect(children_, &QListWidget::itemActivated, this, go_to_child);
  connect(parent_, &QPushButton::clicked, this,
          [this] { state_.select_query(tree()->parent[state_.run()->trace().query]); });
  connect(make_action(family, tr("Sharing: go to the parent"), {}, Qt::Key_U), &QAction::triggered,
          parent_, &QPushButton::click);
  add_command(family, tr("Sharing: go to the first child"), {}, Qt::Key_D,
              [this, go_to_child] { go_to_child(children_->item(0)); });
  connect(play_, &QPushButton::toggled, this, &SharingPanel::set_playing);
  return family;
}

void SharingPanel::showEvent(QShowEvent* /*event*/) {
  show_family();
  if (state_.config().shares_work()) emit tree_wanted();
}

void SharingPanel::hideEvent(QHideEvent* /*event*/) {
  play_->setChecked(false);
}

const QueryTree* SharingPanel::tree() const {
  return state_.run() ? state_.run()->inputs.tree.get() : nullptr;
}

void SharingPanel::show_family() {
  if (!isVisible()) return;
  family_->setVisible(tree() != nullptr);
  unshared_->setVisible(tree() == nullptr && !state_.config().shares_work());
  if (tree() == nullptr) return;
  const QueryRun& run = *state_.run();
  const Workload& workload = run.inputs.workload;
  const RowId query = run.trace().query;
  const std::vector<RowId>& order = tree()->order;
  place_->setText(tr("%1 runs as number %2 of %3")
                      .arg(row_title(workload, {Side::kQuery, query}),
                           format_count(std::ranges::find(order, query) - order.begin() + 1),
                           format_count(order.size())));
  inheritance_->setText(describe_inheritance(run));
  parent_->setEnabled(tree()->parent[query] != kNoRow);
  children_->clear();
  for (const RowId child : tree()->children[query]) {
    const RowRef row{Side::kQuery, child};
    auto* item = new QListWidgetItem(row_title(workload, row) + "   " + row_caption(workload, row),
                                     children_);
    item->setData(Qt::UserRole, child);
  }
  offspring_->setVisible(children_->count() > 0);
  children_->setFixedHeight(std::min(children_->count(), 5) * children_->sizeHintForRow(0) + 4);
  show_saving();
}

void SharingPanel::show_saving() {
  const QueryRunPtr run = state_.run_is_current() ? state_.run() : nullptr;
  const auto cold =
      cold_.get_if(run != nullptr, run, [run, key = state_.key()](const Progress& progress) {
        return trace(key.first, key.second, run->trace().query, true, progress);
      });
  saving_->setEnabled(cold != nullptr);
  if (cold) saving_->setText(describe_saving(run->trace(), *cold));
}

void SharingPanel::set_playing(bool playing) {
  play_->setIcon(icon(playing ? "pause" : "play"));
  if (!playing) {
    timer_.stop();
    emit played(0);
    return;
  }
  position_ = 0;
  clock_.start();
  timer_.start();
  emit tree_wanted();
}

void SharingPanel::play_next() {
  if (!state_.run_is_current()) return;
  if (tree() == nullptr) {
    play_->setChecked(false);
    return;
  }
  const std::size_t last = tree()->order.size() - 1;
  const std::size_t place = std::min(static_cast<std::size_t>(position_), last);
  position_ += state_.play_head().speed() * static_cast<double>(clock_.restart()) / 1000;
  emit played(place + 1);
  state_.select_query(tree()->order[place]);
  if (place == last) play_->setChecked(false);
}

}  // namespace joinscope
