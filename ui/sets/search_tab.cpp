#include "ui/sets/search_tab.hpp"

#include <QLineEdit>
#include <QSpinBox>

#include "core/api/join.hpp"
#include "core/api/project.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/sets/sets_tables.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/transport_bar.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {
namespace {

QSpinBox* make_count_box(std::size_t value, const QString& name, const QString& tip) {
  auto* box = new QSpinBox;
  box->setRange(1, 1000);
  box->setValue(static_cast<int>(value));
  box->setKeyboardTracking(false);
  name_control(box, name, tip);
  return box;
}

}  // namespace

struct SearchTab::Found {
  QueryRunPtr run;
  std::vector<Match> nearest;
  std::size_t foreign_distances = 0;
  SearchOverhead overhead;
};

SearchTab::SearchTab(AppState& state)
    : state_(state),
      query_(new QLineEdit),
      k_(make_count_box(TopKOptions{}.k, tr("Nearest rows"), tr("How many rows to find"))),
      beam_(make_count_box(TopKOptions{}.beam, tr("Search beam"),
                           tr("How many rows of the set the search keeps in view"))),
      index_(new Segmented(tr("Index"))),
      map_(new TraversalMap(state.jobs())),
      ratio_(make_label({}, "figure")),
      ratio_note_(make_paragraph({}, "muted")),
      work_(make_paragraph({}, "muted")),
      nearest_(make_sets_table(tr("Nearest"), {tr("Nearest rows"), tr("Distance")})),
      job_(state.jobs(), tr("Top-k search"), JobKind::kForeground) {
  name_control(query_, tr("Search for query"),
               tr("The selected query; type another's row or name"));
  query_->setMaximumWidth(theme().scaled(90));
  index_->add(tr("Union index"), tr("Trace the search on the index that holds the other sets too"));
  index_->add(tr("Own index"), tr("Trace it on the data's own index"));
  map_->setAccessibleName(tr("Map of the search"));

  auto* controls = new QHBoxLayout;
  for (const auto& [text, field] : {std::pair<QString, QWidget*>(tr("Query"), query_),
                                    std::pair<QString, QWidget*>(tr("Nearest"), k_),
                                    std::pair<QString, QWidget*>(tr("Beam"), beam_)}) {
    controls->addWidget(make_label(text));
    controls->addWidget(field);
    controls->addSpacing(8);
  }
  controls->addStretch();
  controls->addWidget(index_);
  auto* transport = new TransportBar(head_);
  auto* row = new QHBoxLayout(this);
  auto* column = new QVBoxLayout;
  row->addLayout(column, 1);
  column->addLayout(controls);
  column->addWidget(map_, 1);
  column->addWidget(transport);
  row->addWidget(make_results());

  job_.on_cancelled = [this] {
    asked_ = {};
    map_->set_message(tr("Cancelled. Press Enter in the query field to search again."));
  };
  connect(transport, &TransportBar::noticed, this,
          [&state](const QString& text) { state.notify(text); });
  connect(&head_, &PlayHead::moved, this, [this] {
    map_->set_step(head_.step());
    if (head_.run() != map_->run()) map_->set_run(head_.run());
  });
  connect(&state.projections(), &ProjectionSource::changed, this,
          [this, &state] { map_->set_projection(state.projections().projection()); });
  connect(map_, &MapView::picked, this, [&state](RowRef picked) {
    if (picked.side == query_ref(state.workload(), 0).side) state.select_query(picked.row);
  });
  connect(query_, &QLineEdit::returnPressed, this, &SearchTab::choose_query);
  connect(k_, &QSpinBox::valueChanged, this, &SearchTab::refresh);
  connect(beam_, &QSpinBox::valueChanged, this, &SearchTab::refresh);
  connect(index_, &Segmented::chosen, this, &SearchTab::refresh);
  connect(&state, &AppState::query_changed, this, &SearchTab::refresh);
  connect(&state, &AppState::work_changed, this, &SearchTab::refresh);
  map_->set_projection(state.projections().projection());
}

QWidget* SearchTab::make_results() {
  ratio_->setAccessibleName(tr("Overhead"));
  work_->setAccessibleName(tr("Work of the search"));
  nearest_->setIconSize({28, 28});
  QFrame* card = make_frame("card");
  auto* figures = new QVBoxLayout(card);
  figures->setSpacing(3);
  figures->addWidget(make_label(tr("Union index against the set's own"), "muted"));
  figures->addWidget(ratio_);
  figures->addWidget(ratio_note_);
  auto* results = new QWidget;
  auto* column = new QVBoxLayout(results);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(card);
  column->addWidget(work_);
  column->addWidget(nearest_, 1);
  keep_width(results, 280);
  return results;
}

void SearchTab::showEvent(QShowEvent* event) {
  QWidget::showEvent(event);
  refresh();
}

void SearchTab::choose_query() {
  AppState& state = state_;
  const auto row = find_query(*state.workload().queries, query_->text().trimmed(), state.query());
  if (row) {
    state.select_query(*row);
  } else {
    state.notify(tr("There is no query %1.").arg(query_->text()), Severity::kWarning);
  }
  refresh();
}

SearchTab::Found SearchTab::search(const Request& request, std::optional<SearchOverhead> known,
                                   const Progress& progress) {
  const Project& project = *request.project;
  const Workload workload = project.workload(request.spec);
  const TopKOptions options{request.k, request.beam};
  const IndexPtr own = project.index(request.spec, IndexRole::kData, progress);
  IndexPtr united = project.catalog().union_index(request.spec.index);
  if (!united) united = project.index(request.spec, IndexRole::kMerged, progress);
  if (!known) known = measure_search_overhead(workload, *own, *united, options, progress);

  const IndexPtr index = request.on_union ? united : own;
  TopKSearch found = search_top_k(workload, *index, request.query, options);
  std::vector<Match> truth = exact_nearest(workload, request.query, request.k);
  std::ranges::sort(truth, {}, &Match::row);
  return {std::make_shared<const QueryRun>(QueryRun{
              JoinInputs{workload, index}, Replay(std::move(found.trace)), truth, found.missed}),
          std::move(found.nearest), found.foreign_distances, *known};
}

void SearchTab::refresh() {
  const AppState& state = state_;
  JoinSpec spec = state.spec().with({});
  spec.question.reset();
  if (asked_.project != state.project() || asked_.spec != spec) {
    job_.cancel();
    asked_ = {};
    head_.set_run(nullptr);
    nearest_->setRowCount(0);
    ratio_->setText("–");
    ratio_note_->clear();
    work_->clear();
  }
  if (!isVisible() || !state.project()) return;
  const Workload& workload = state.workload();
  Request request{state.project(),
                  spec,
                  state.query(),
                  static_cast<std::size_t>(k_->value()),
                  static_cast<std::size_t>(beam_->value()),
                  index_->current() == 0};
  if (request.query == kNoRow) {
    const std::vector<RowId> asked = workload.asked_rows();
    if (asked.empty()) return map_->set_message(tr("No query takes part."));
    request.query = asked.front();
  }
  if (request == asked_) return;
  if (request.k != asked_.k || request.beam != asked_.beam) overhead_.reset();
  asked_ = request;
  query_->setText(to_qt(id_of(*workload.queries, request.query).text()));
  map_->set_message(head_.run() ? QString() : tr("Searching…"));
  job_.start([request, known = overhead_](
                 const Progress& progress) { return search(request, known, progress); },
             [this](const Found& found) { show_found(found); });
}

void SearchTab::show_work(const Found& found) {
  const SearchOverhead& overhead = found.overhead;
  const QString distances =
      format_count(found.run->trace().work.greedy, tr("distance"), tr("distances"));
  const bool alone = overhead.share == 1;
  index_->setEnabled(!alone);
  if (alone) {
    ratio_->setText(tr("The same index"));
    ratio_note_->setText(
        tr("It holds only this set. Add another under Rows and unite them, to see "
           "what sharing an index costs a search."));
    work_->setText(tr("This search took %1.").arg(distances));
    return;
  }
  ratio_->setText(tr("%1× the distances").arg(format_number(overhead.ratio())));
  ratio_note_->setText(
      tr("The data is %1 of the union. Over %2, a search takes %3 distances there at recall %4, "
         "and %5 on its own index at recall %6.")
          .arg(format_percent(overhead.share),
               format_count(static_cast<double>(overhead.queries), tr("query"), tr("queries")),
               format_number(overhead.united.distances), format_percent(overhead.united.recall),
               format_number(overhead.own.distances), format_percent(overhead.own.recall)));
  QString work = tr("This search took %1, %2 of them to rows of other sets.")
                     .arg(distances, format_count(static_cast<double>(found.foreign_distances)));
  const JoinInputs& inputs = found.run->inputs;
  if (inputs.index->space.parts().size() > (inputs.workload.self_join() ? 1U : 2U)) {
    work += tr(" The map shows only the joined sets.");
  }
  work_->setText(work);
}

void SearchTab::show_found(const Found& found) {
  overhead_ = found.overhead;
  map_->set_message({});
  head_.set_run(found.run);
  show_work(found);
  if (const auto missed = found.run->missed.size(); missed > 0)
    work_->setText(work_->text() +
                   tr(" It missed %1 of the true nearest rows: widen the beam.").arg(missed));
  const Workload& workload = found.run->inputs.workload;
  nearest_->setRowCount(static_cast<int>(found.nearest.size()));
  for (std::size_t i = 0; i < found.nearest.size(); ++i) {
    const RowRef row{Side::kData, found.nearest[i].row};
    QStringList words{row_title(workload, row), row_caption(workload, row)};
    words.removeAll(QString());
    set_sets_cell(*nearest_, i, 0, words.join(" · "));
    set_sets_cell(*nearest_, i, 1, format_number(found.nearest[i].distance, 4));
    nearest_->item(static_cast<int>(i), 0)->setIcon(QPixmap::fromImage(row_picture(workload, row)));
  }
}

}  // namespace joinscope
