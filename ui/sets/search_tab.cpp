#include "core/api/indexes.hpp"
#include "core/api/project.hpp"
#include "core/api/rows.hpp"
#include "ui/render/theme.hpp"
#include "ui/sets/parts.hpp"
#include "ui/sets/sets_table.hpp"
#include "ui/widgets/choosers.hpp"
#include "ui/widgets/columns.hpp"
#include "ui/widgets/data_map.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

struct TracedSearch {
  QueryRunPtr run;
  std::vector<Match> nearest;
  std::size_t foreign_distances = 0;
};

/// Top-k searches within the data, on its own index or on one that holds other sets too.
struct UnionSearch {
  Project project;
  /// Without the method and the question, which play no part.
  JoinSpec spec;
  std::size_t k = 0;
  std::size_t beam = 0;

  bool operator==(const UnionSearch&) const = default;

  [[nodiscard]] IndexPtr index(bool united, const Progress& progress) const {
    if (!united) return project.index(spec, IndexRole::kData, progress);
    const IndexPtr of_all = project.catalog().union_index(spec.index);
    return of_all ? of_all : project.index(spec, IndexRole::kMerged, progress);
  }

  [[nodiscard]] SearchOverhead overhead(const Progress& progress) const {
    return measure_search_overhead(project.workload(spec), *index(false, progress),
                                   *index(true, progress), {k, beam}, progress);
  }

  [[nodiscard]] TracedSearch trace(RowId query, bool united, const Progress& progress) const {
    const JoinInputs inputs{project.workload(spec), index(united, progress)};
    TopKSearch found = search_top_k(inputs.workload, *inputs.index, query, {k, beam});
    std::vector<Match> truth = exact_nearest(inputs.workload, query, k);
    std::ranges::sort(truth, {}, &Match::row);
    return {std::make_shared<const QueryRun>(
                QueryRun{inputs, Replay(std::move(found.trace)), truth, found.missed}),
            std::move(found.nearest), found.foreign_distances};
  }
};

QString search_work_text(const TracedSearch& found, bool alone) {
  const QString distances =
      format_count(found.run->trace().work.greedy, tr("distance"), tr("distances"));
  QString text = alone ? tr("This search took %1.").arg(distances)
                       : tr("This search took %1, %2 of them to rows of other sets.")
                             .arg(distances, format_count(found.foreign_distances));
  const JoinInputs& inputs = found.run->inputs;
  if (facts_of(*inputs.index).sets.size() > (inputs.workload.self_join() ? 1U : 2U))
    text += tr(" The map shows only the joined sets.");
  if (!found.run->missed.empty())
    text +=
        tr(" It missed %1 of the true nearest rows: widen the beam.").arg(found.run->missed.size());
  return text;
}

QString search_overhead_text(const SearchOverhead& overhead) {
  if (overhead.share == 1)
    return tr(
        "It holds only this set. Add another under Rows and unite them, to see "
        "what sharing an index costs a search.");
  return tr("The data is %1 of the union. Over %2, a search takes %3 distances there at recall %4, "
            "and %5 on its own index at recall %6.")
      .arg(format_percent(overhead.share), count_of_queries(overhead.queries),
           format_number(overhead.united.distances), format_percent(overhead.united.recall),
           format_number(overhead.own.distances), format_percent(overhead.own.recall));
}

/// The trace of one such search, and the price of the union.
class SearchTab : public StateView {
 public:
  explicit SearchTab(AppState& state) : StateView(state) {
    name_control(query_, tr("Search for query"),
                 tr("The selected query; type another's row or name"));
    query_->setMaximumWidth(theme().scaled(90));
    index_->add(tr("Union index"),
                tr("Trace the search on the index that holds the other sets too"));
    index_->add(tr("Own index"), tr("Trace it on the data's own index"));
    nearest_->setIconSize({28, 28});
    QLayout* controls =
        make_row({make_label(tr("Query")), query_, gap(8), make_label(tr("Nearest")), k_, gap(8),
                  make_label(tr("Beam")), beam_, kStretch, index_});
    QLayout* figures = make_column(
        {make_label(tr("Union index against the set's own"), "muted"), ratio_, ratio_note_},
        {.spacing = 3, .margins = kPageMargins});
    QWidget* results = holder(make_column({holder(figures, "card"), work_, wide(nearest_)}));
    keep_width(results, 280);
    setLayout(
        make_row({wide(make_column({controls, wide(map_), make_transport(head_, state)})), results},
                 {.margins = kPageMargins}));

    connect(&head_, &PlayHead::moved, this, [this] {
      map_->set_step(head_.step());
      if (head_.run() != map_->run()) map_->set_run(head_.run());
    });
    connect(&state.projections(), &ProjectionSource::changed, this,
            [this] { map_->set_projection(state_.projections().projection()); });
    map_->set_projection(state.projections().projection());
    watch_projection(*map_, state.projections());
    connect(map_, &MapView::picked, this, [&state](RowRef picked) {
      if (picked.side == query_ref(state.workload(), 0).side) state.select_query(picked.row);
    });
    for (QSpinBox* box : {k_, beam_}) {
      box->setKeyboardTracking(false);
      connect(box, &QSpinBox::valueChanged, this, &SearchTab::redraw);
    }
    connect(index_, &Segmented::chosen, this, &SearchTab::redraw);
    connect(&state, &AppState::query_changed, this, &SearchTab::redraw);
    connect(&state, &AppState::project_changed, this, [this] {
      overhead_.clear();
      traced_.clear();
      redraw();
    });
  }

 private:
  void draw() override {
    UnionSearch search{state_.key().first, state_.spec().with({}),
                       static_cast<std::size_t>(k_->value()),
                       static_cast<std::size_t>(beam_->value())};
    search.spec.question.reset();
    RowId query = state_.query();
    if (query == kNoRow && isVisible()) {
      const std::vector<RowId> asked = state_.workload().asked_rows();
      if (!asked.empty()) query = asked.front();
    }
    const bool united = index_->current() == 0;
    if (query != kNoRow && ask(overhead_, search, std::bind_front(&UnionSearch::overhead, search)))
      ask(traced_, std::tuple(search, query, united),
          std::bind_front(&UnionSearch::trace, search, query, united));
    if (std::exchange(shown_, traced_.last()) != traced_.last()) show_found();
    const bool stopped = !overhead_.error().isEmpty() || !traced_.error().isEmpty();
    map_->set_message(query == kNoRow ? tr("No query takes part.")
                      : stopped ? tr("Stopped. Press Enter in the query field to search again.")
                      : shown_  ? QString()
                                : tr("Searching…"));
  }

  void show_found() {
    head_.set_run(shown_ ? shown_->run : nullptr);
    if (!shown_) {
      ratio_->setText("–");
      ratio_note_->clear();
      work_->clear();
      return nearest_->show_rows({});
    }
    const SearchOverhead& overhead = *overhead_.last();
    const Workload& workload = shown_->run->inputs.workload;
    const bool alone = overhead.share == 1;
    index_->setEnabled(!alone);
    query_->setText(to_qt(id_of(*workload.queries, shown_->run->trace().query).text()));
    ratio_->setText(alone ? tr("The same index")
                          : tr("%1× the distances").arg(format_number(overhead.ratio())));
    ratio_note_->setText(search_overhead_text(overhead));
    work_->setText(search_work_text(*shown_, alone));
    QList<QStringList> rows;
    for (const Match& match : shown_->nearest) {
      QStringList words{row_title(workload, {Side::kData, match.row}),
                        row_caption(workload, {Side::kData, match.row})};
      words.removeAll(QString());
      rows.append({words.join(" · "), format_number(match.distance, 4)});
    }
    nearest_->show_rows(rows);
    for (int i = 0; i < rows.size(); ++i)
      nearest_->item(i, 0)->setIcon(
          QPixmap::fromImage(row_picture(workload, {Side::kData, shown_->nearest[i].row})));
  }

  QLineEdit* query_ = make_query_field(state_, [this] {
    overhead_.retry();
    traced_.retry();
    redraw();
  });
  QSpinBox* k_ =
      make_count_box(TopKOptions().k, 1000, tr("Nearest rows"), tr("How many rows to find"));
  QSpinBox* beam_ = make_count_box(TopKOptions().beam, 1000, tr("Search beam"),
                                   tr("How many rows of the set the search keeps in view"));
  Segmented* index_ = new Segmented(tr("Index"));
  TraversalMap* map_ = named(new TraversalMap(state_.jobs()), tr("Map of the search"));
  QLabel* ratio_ = named(make_label("–", "figure"), tr("Overhead"));
  QLabel* ratio_note_ = make_paragraph({}, "muted");
  QLabel* work_ = named(make_paragraph({}, "muted"), tr("Work of the search"));
  SetsTable* nearest_ = new SetsTable(tr("Nearest"), {tr("Nearest rows"), tr("Distance")});
  PlayHead head_;
  Derived<SearchOverhead> overhead_ =
      derived<SearchOverhead>(tr("Comparing the two indexes"), JobKind::kForeground);
  Derived<TracedSearch> traced_ = derived<TracedSearch>(tr("Top-k search"), JobKind::kForeground);
  std::shared_ptr<const TracedSearch> shown_;
};

}  // namespace

QWidget* make_search_tab(AppState& state) {
  return new SearchTab(state);
}

}  // namespace joinscope
