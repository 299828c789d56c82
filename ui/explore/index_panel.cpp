#include "ui/explore/index_panel.hpp"

#include "ui/widgets/fields.hpp"
#include "ui/widgets/graph_chooser.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/switch_panel.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QString describe_side(const QString& name, const VectorSet& set) {
  const QString rows = format_count(set.rows(), "row", "rows");
  const QString title = to_qt(set.info().title).simplified();
  return tr("%1: %2").arg(name, title.isEmpty() ? rows : rows + ", " + title);
}

QString describe_workload(const Workload& workload) {
  QStringList lines;
  if (!workload.self_join()) lines << describe_side(tr("Queries"), *workload.queries);
  lines << describe_side(workload.self_join() ? tr("Self-join") : tr("Data"), *workload.data);
  constexpr std::array<const char*, kElementTypes> kTypes{
      "bytes", "floats", "half floats", "bfloat16 numbers", "signed bytes", "bits"};
  lines << tr("%1 of %2, %3 distance")
               .arg(format_count(workload.data->dimension(), "dimension", "dimensions"),
                    kTypes.at(static_cast<std::size_t>(workload.data->element_type())),
                    to_qt(workload.metric->title));
  if (workload.query_filter || workload.data_filter) lines << tr("A filter is in force.");
  return lines.join('\n');
}

QString index_figures(const Index& index) {
  const Graph& graph = graph_of(index);
  const IndexFacts facts = facts_of(index);
  const auto edges = static_cast<double>(graph.edges.edge_count());
  const QString origin = facts.options.kind == IndexKind::kImported ? tr("imported")
                         : facts.build_seconds > 0
                             ? format_value(facts.build_seconds, Unit::kSeconds, 2)
                             : tr("loaded");
  return tr("%1 · %2 · degree %3")
      .arg(origin, format_value(static_cast<double>(graph.bytes()), Unit::kBytes, 2),
           format_number(edges / static_cast<double>(graph.size())));
}

/// Whether a graph of this kind depends on the option.
bool shapes(const Option<IndexOptions>& option, IndexOptions options) {
  const std::string before = build_settings(options);
  const std::uint64_t value = option.as_count(option.get(options));
  option.set(options, static_cast<double>(value) > option.least ? value - 1 : value + 1);
  return build_settings(options) != before;
}

/// A field for each option that shapes the kind of graph in use.
Disclosure* make_build_section(AppState& state) {
  auto* fields = new QWidget;
  QGridLayout* grid = make_settings_grid(fields);
  auto* disclosure = new Disclosure(tr("Build settings"), fields, false);
  for (const Option<IndexOptions>& option : options_of<IndexOptions>()) {
    if (option.flag.empty() || option.key == "seed") continue;
    QLabel* label = make_label(to_qt(option.title), "muted");
    auto* box =
        make_number_box<QSpinBox>(label->text(), to_qt(option.help), static_cast<int>(option.least),
                                  static_cast<int>(option.most));
    box->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    const int row = grid->rowCount();
    grid->addWidget(label, row, 0);
    grid->addWidget(box, row, 1);
    // Not on each step of the arrows, as a change starts a build.
    QObject::connect(box, &QSpinBox::editingFinished, &state, [&state, &option, box] {
      JoinSpec spec = state.spec();
      option.set(spec.index, static_cast<std::uint64_t>(box->value()));
      state.ask(spec, tr("Set %1 to %2.").arg(to_qt(option.title)).arg(box->value()));
    });
    QObject::connect(&state, &AppState::work_changed, box, [&state, &option, label, box] {
      if (!state.project()) return;
      IndexOptions options = state.spec().index;
      options.kind = state.project()->index_kind(state.spec());
      label->setVisible(shapes(option, options));
      box->setVisible(shapes(option, options));
      box->setValue(static_cast<int>(option.as_count(option.get(options))));
    });
  }
  QObject::connect(&state, &AppState::project_changed, disclosure, [&state, disclosure] {
    disclosure->setVisible(state.project() &&
                           about(state.project()->index_kind(state.spec())).builder != nullptr);
  });
  return disclosure;
}

/// What is loaded: rows, dimension and metric.
Disclosure* make_data_section(AppState& state) {
  QLabel* details = make_paragraph({}, "muted");
  details->setContentsMargins(4, 0, 0, 0);
  auto* disclosure = new Disclosure(tr("Data"), details, false);
  QObject::connect(&state, &AppState::project_changed, disclosure, [&state, disclosure, details] {
    if (!state.project()) return;
    const Workload& workload = state.workload();
    const QString data = format_count(workload.data->rows());
    const QString queries = format_count(workload.queries->rows());
    disclosure->set_summary((workload.self_join() ? tr("%1 with itself").arg(data)
                                                  : QString("%1 × %2").arg(queries, data)) +
                            QString(" · %1-D").arg(workload.data->dimension()));
    details->setText(describe_workload(workload));
  });
  return disclosure;
}

QString graphless_text(const AppState& state) {
  const SavedSearch& saved = state.workload().data->info().saved;
  if (state.config().nprobe() > 0 && saved.centres) {
    return tr("The index is the saved inverted file. A query probes %1 of its %2.")
        .arg(format_count(std::min(state.config().nprobe(), saved.centres->rows())),
             format_count(saved.centres->rows(), tr("cell"), tr("cells")));
  }
  return state.config().probes() ? tr("This method sorts the rows into cells, and walks no graph.")
                                 : tr("This method examines every pair, and needs no index.");
}

}  // namespace

QWidget* make_set_up_panel(AppState& state) {
  auto* switches = new SwitchPanel;
  QObject::connect(switches, &SwitchPanel::changed, &state, &AppState::set_config);
  auto* index_section = new Disclosure(tr("Indexes"), new IndexPanel(state));
  auto* switch_section = new Disclosure(tr("Switches"), switches);
  QLabel* graphless = named(make_paragraph({}, "muted"), tr("Index in use"));
  graphless->setContentsMargins(4, 0, 0, 0);
  QWidget* panel = holder(make_column(
      {make_data_section(state), graphless, index_section, switch_section, wide(kStretch)},
      {.spacing = 8, .margins = {10, 8, 10, 8}}));
  QObject::connect(&state, &AppState::settings_changed, panel, [=, &state] {
    const bool walks = state.config().walks();
    switches->set_config(state.config());
    index_section->setVisible(walks);
    switch_section->setVisible(walks && !state.spec().is_nearest());
    graphless->setVisible(!walks);
    if (state.project()) graphless->setText(graphless_text(state));
  });
  return panel;
}

IndexPanel::IndexPanel(AppState& state)
    : state_(state), build_job_(state.jobs(), tr("Building an index")) {
  QGridLayout* grid = make_settings_grid(this, 2);
  grid->addWidget(new GraphChooser(state), 0, 0, 1, 2);
  const std::array names{tr("Data"), tr("Queries"), tr("Merged")};
  for (int i = 0; i < 3; ++i) {
    Row& row = rows_.at(i);
    row = {make_label(names.at(i), "muted"), new ElidedLabel("small"),
           make_button(tr("Build"), tr("Build this index, or read it from the cache"), "link")};
    row.build->setAccessibleName(tr("Build the index: %1").arg(names.at(i)));
    name_control(row.figures, tr("Index figures: %1").arg(names.at(i)),
                 tr("Build time, size of the graph, and mean number of edges from a node"));
    grid->addWidget(row.name, i + 1, 0);
    row.figures->setContentsMargins(3, 0, 0, 0);
    grid->addWidget(row.figures, i + 1, 1);
    grid->addWidget(row.build, i + 1, 1, Qt::AlignLeft);
    grid->setRowMinimumHeight(i + 1, i == 0 ? 20 : 0);
    connect(row.build, &QPushButton::clicked, this,
            [this, i] { build(static_cast<IndexRole>(i)); });
  }

  grid->addWidget(make_build_section(state), grid->rowCount(), 0, 1, 2);
  connect(&state, &AppState::project_changed, this, [this] { build_job_.cancel(); });
  connect(&state, &AppState::project_changed, this, &IndexPanel::show_indexes);
  // Any job may have built one.
  connect(&state.jobs(), &Jobs::changed, this, &IndexPanel::show_indexes);
}

void IndexPanel::build(IndexRole role) {
  build_job_.start([project = *state_.project(), spec = state_.spec(),
                    role](const Progress& progress) { project.index(spec, role, progress); },
                   [] {});
}

void IndexPanel::show_indexes() {
  const auto& project = state_.project();
  if (!project) return;

  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const Row& row = rows_.at(i);
    const bool exists = i == 0 || !state_.workload().self_join();
    const IndexPtr index = project->built_index(state_.spec(), static_cast<IndexRole>(i));
    row.name->setVisible(exists);
    row.figures->setVisible(exists && index);
    row.build->setVisible(exists && !index);
    row.build->setEnabled(!build_job_.running());
    if (index) row.figures->setText(index_figures(*index));
  }
}

}  // namespace joinscope
