#include "ui/files/open_dialog.hpp"

#include <QComboBox>
#include <QScreen>

#include "ui/files/source_panel.hpp"
#include "ui/render/format.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {
namespace {

/// In both boxes, entry 0 leaves it to the file, and the others are `values`.
template <class Values>
std::optional<typename Values::value_type> choice_in(const QComboBox& box, const Values& values) {
  if (box.currentIndex() == 0) return std::nullopt;
  return values[box.currentIndex() - 1];
}

QComboBox* make_choice_box(const auto& values, const auto& chosen, auto title) {
  auto* box = new QComboBox;
  box->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  box->addItem({});
  for (const auto value : values) {
    box->addItem(title(value));
    if (value == chosen) box->setCurrentIndex(box->count() - 1);
  }
  return box;
}

std::vector<IndexKind> buildable_kinds() {
  std::vector<IndexKind> kinds = index_kinds();
  std::erase(kinds, IndexKind::kImported);
  return kinds;
}

}  // namespace

OpenDialog::OpenDialog(Jobs& jobs, OpenRequest request, QWidget& parent)
    : QDialog(&parent),
      request_(std::move(request)),
      data_(new SourcePanel(jobs, true)),
      queries_(new SourcePanel(jobs, false)),
      metric_(make_choice_box(Metric::all(), request_.metric,
                              [](Metric metric) { return to_qt(metric->title); })),
      graph_(make_choice_box(buildable_kinds(), request_.index, [](IndexKind kind) {
        return tr("Build %1").arg(to_qt(about(kind).title));
      })) {
  setWindowTitle(tr("Open vectors"));
  setAccessibleName(tr("Open vectors"));
  setLayout(make_column({wide(make_scrolling(holder(make_row({wide(data_), wide(queries_)})))),
                         objection_, make_footer()},
                        {.margins = kPageMargins}));
  resize(QSize(theme().scaled(1200), theme().scaled(620)).boundedTo(screen()->availableSize()));

  queries_->set_source(request_.queries);
  data_->set_source(request_.data);
  connect(data_, &SourcePanel::changed, this, &OpenDialog::follow_data);
  connect(queries_, &SourcePanel::changed, this, &OpenDialog::show_state);
  connect(metric_, &QComboBox::activated, this, &OpenDialog::show_state);
  connect(open_, &QPushButton::clicked, this, &QDialog::accept);
  connect(swap_, &QPushButton::clicked, this, [this] {
    const SetSource earlier_data = this->request().data;
    const SetSource queries = queries_->source();
    offered_queries_.clear();
    queries_->set_source(earlier_data);
    data_->set_source(queries);
  });
  show_state();
}

QLayout* OpenDialog::make_footer() {
  name_control(metric_, tr("Metric"), tr("How distances are measured (--metric)"));
  name_control(normalize_, tr("Normalize"), tr("Scale every vector to length 1 (--normalize)"));
  name_control(graph_, tr("Graph to walk"), tr("The index that searches walk (--index)"));
  normalize_->setChecked(request_.normalize);
  swap_->setIcon(icon("swap"));
  swap_->setAutoDefault(false);
  open_->setDefault(true);
  QPushButton* cancel = on_click(make_button(tr("Cancel"), tr("Stop reading, and open nothing")),
                                 this, &QDialog::reject);
  cancel->setAutoDefault(false);

  return make_row({make_label(tr("Metric"), "muted"), metric_, normalize_, gap(12),
                   make_label(tr("Index"), "muted"), graph_, gap(12), swap_, kStretch, cancel,
                   open_});
}

void OpenDialog::follow_data() {
  const std::string& queries = queries_->source().file;
  if (!data_->reading() && (queries.empty() || queries == offered_queries_)) {
    const SetSource offer =
        data_->loaded().set ? query_source({data_->source()}, data_->loaded().facts) : SetSource();
    if (std::exchange(offered_queries_, offer.file) != offer.file) queries_->set_source(offer);
  }
  show_state();
}

QString OpenDialog::objection() const {
  const auto [base, queries] = sides();
  if (!base.set) return {};
  if (base.set->rows() == 0 || (queries.set && queries.set->rows() == 0)) {
    return tr("A set without rows cannot be joined.");
  }
  if (queries.set &&
      queries.set->info().text.awaits_encoder() != base.set->info().text.awaits_encoder())
    return tr(
        "One file holds texts and the other vectors. Name the text columns of both, or embed both "
        "with one model.");
  if (queries.set && queries.set->dimension() != base.set->dimension()) {
    return tr("The data has %1 dimensions and the queries have %2. They must have the same.")
        .arg(base.set->dimension())
        .arg(queries.set->dimension());
  }
  if (!base.facts.other_metric.empty() && metric_->currentIndex() == 0) {
    return tr("The data is meant for the metric “%1”, which JoinScope does not have. Choose one.")
        .arg(to_qt(base.facts.other_metric));
  }
  return {};
}

void OpenDialog::show_state() {
  const LoadedSet& base = data_->loaded();
  const Metric metric = base.facts.metric.value_or(request_.default_metric);
  metric_->setItemText(0, (base.facts.metric ? tr("%1 (from the file)") : tr("%1 (default)"))
                              .arg(to_qt(metric->title)));
  graph_->setItemText(0, base.graph ? tr("The saved graph") : tr("NSG (default)"));
  objection_->setText(objection());
  objection_->setHidden(objection_->text().isEmpty());
  const bool has_queries = !queries_->source().file.empty();
  swap_->setEnabled(has_queries);
  open_->setEnabled(base.set && (!has_queries || queries_->loaded().set) &&
                    objection_->text().isEmpty());
}

OpenRequest OpenDialog::request() const {
  OpenRequest chosen = request_;
  chosen.data = data_->source();
  chosen.queries = queries_->source();
  // Unnamed, the array would bring its container's queries back when this is opened again.
  const FileFacts& facts = data_->loaded().facts;
  if (data_->loaded().set && !facts.query_array.empty()) chosen.data.file += ":" + facts.array;
  chosen.metric = choice_in(*metric_, Metric::all());
  chosen.index = choice_in(*graph_, buildable_kinds());
  chosen.normalize = normalize_->isChecked();
  return chosen;
}

LoadedSides OpenDialog::sides() const {
  return {data_->loaded(), queries_->source().file.empty() ? LoadedSet() : queries_->loaded()};
}

OpenedFiles OpenDialog::opened() const {
  OpenedFiles files = data_->opened();
  files.merge(OpenedFiles(queries_->opened()));
  return files;
}

void OpenDialog::done(int result) {
  data_->stop();
  queries_->stop();
  QDialog::done(result);
}

}  // namespace joinscope
