#include "ui/files/source_panel.hpp"

#include <QLineEdit>
#include <QProgressBar>

#include "core/io/formats.hpp"
#include "ui/files/corrections_form.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/files/preview_table.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/format.hpp"
#include "ui/widgets/rows.hpp"

namespace joinscope {
namespace {

struct ReadOutcome {
  LoadedSet loaded;
  QString failure;
};

QString summary_of(const LoadedSet& loaded) {
  const VectorSet& set = *loaded.set;
  QStringList parts{
      format_count(static_cast<double>(set.rows()), QObject::tr("row"), QObject::tr("rows")),
      format_count(static_cast<double>(set.dimension()), QObject::tr("dimension"),
                   QObject::tr("dimensions")),
      to_qt(find_format(loaded.facts.understood.format).title)};
  if (loaded.facts.stored_type != "text") parts << to_qt(loaded.facts.stored_type);
  if (loaded.graph) {
    parts << QObject::tr("%1 links")
                 .arg(format_count(static_cast<double>(loaded.graph->edges.edge_count())));
  }
  return parts.join(" · ");
}

/// Core's messages name flags, and here each is a box.
QString in_dialog_terms(QString message) {
  for (const ReadOption& option : read_options()) {
    const QString flag = "--" + to_qt(option.flag);
    const QString box = capitalised(to_qt(option.flag)).replace('-', ' ');
    message.replace("say " + flag, QObject::tr("set %1 to").arg(box)).replace(flag, box);
  }
  return message;
}

}  // namespace

SourcePanel::SourcePanel(Jobs& jobs, bool is_data)
    : is_data_(is_data),
      side_(is_data ? "data" : "queries"),
      form_(new CorrectionsForm(side_)),
      summary_(make_paragraph()),
      message_(make_paragraph({}, "warning")),
      bar_(new QProgressBar),
      preview_(new PreviewTable),
      job_(jobs) {
  set_kind(this, "card");
  auto* grid = new QGridLayout;
  grid->setVerticalSpacing(4);
  add_path_row(*grid, &SetSource::file, tr("File"),
               is_data ? tr("Vectors, or a saved index") : tr("None: join the data with itself"));
  add_path_row(*grid, &SetSource::metadata, tr("Side file"),
               tr("Optional: names, labels or image paths"));
  if (is_data) {
    add_path_row(*grid, &SetSource::graph, tr("Graph"), tr("Optional: an NSG or DiskANN graph"));
  }
  summary_->setAccessibleName(tr("Summary of the %1").arg(side_));
  message_->setAccessibleName(tr("Message about the %1").arg(side_));
  message_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  preview_->setAccessibleName(tr("First rows of the %1").arg(side_));
  bar_->setAccessibleName(tr("Reading the %1").arg(side_));
  bar_->setTextVisible(false);

  auto* column = new QVBoxLayout(this);
  column->setSpacing(8);
  column->addWidget(make_label(is_data ? tr("Data") : tr("Queries"), "heading"));
  column->addLayout(grid);
  for (QWidget* widget : QWidgetList{form_, summary_, bar_, message_}) column->addWidget(widget);
  column->addWidget(preview_, 1000);
  column->addStretch(1);

  connect(form_, &CorrectionsForm::option_chosen, this,
          [this](std::string ReadOptions::*member, const std::string& value) {
            if (std::exchange(source_.options.*member, value) != value) read();
          });
  connect(form_, &CorrectionsForm::array_chosen, this, [this](const std::string& array) {
    source_.file = split_array_path(source_.file).file + (array.empty() ? "" : ":" + array);
    read();
  });
  read();
}

void SourcePanel::add_path_row(QGridLayout& grid, std::string SetSource::*member,
                               const QString& title, const QString& hint) {
  auto* field = new QLineEdit;
  field->setPlaceholderText(hint);
  field->setClearButtonEnabled(true);
  const QString flag = member == &SetSource::file    ? ""
                       : member == &SetSource::graph ? "-graph"
                                                     : "-metadata";
  const QString name = tr("%1 of the %2").arg(title, side_);
  name_control(field, name, tr("%1 (--%2%3)").arg(hint, side_, flag));
  QPushButton* browse = make_button(tr("Choose…"), tr("Choose the %1").arg(name.toLower()));
  browse->setAutoDefault(false);
  const PathRow& row =
      paths_.emplace_back(PathRow{member, field, {make_label(title, "muted"), field, browse}});
  for (int i = 0; i < 3; ++i) grid.addWidget(row.widgets[i], static_cast<int>(paths_.size()), i);

  const auto take_text = [=, this] {
    if (field->text() != from_path(source_.*member)) choose_path(member, to_path(field->text()));
  };
  connect(field, &QLineEdit::editingFinished, this, take_text);
  connect(field, &QLineEdit::textEdited, this, [=](const QString& text) {
    if (text.isEmpty()) take_text();
  });
  const auto take_choice = [=, this](const QString& path) {
    if (!path.isEmpty()) choose_path(member, to_path(path));
  };
  connect(browse, &QPushButton::clicked, this,
          [=, this] { take_choice(ask_open_paths(*this, name, input_filters()).value(0)); });
  if (member != &SetSource::file) return;
  QPushButton* folder = make_button(tr("Folder…"), tr("Choose a folder of .npy shards"));
  folder->setAutoDefault(false);
  grid.addWidget(folder, 1, 3);
  connect(folder, &QPushButton::clicked, this,
          [=, this] { take_choice(ask_folder(*this, tr("A folder of .npy shards"))); });
}

void SourcePanel::choose_path(std::string SetSource::*member, const std::string& path) {
  // Corrections belong to the file that they were made for.
  if (member == &SetSource::file) source_ = {};
  source_.*member = path;
  read();
}

void SourcePanel::set_source(SetSource source) {
  source_ = std::move(source);
  read();
}

void SourcePanel::read() {
  job_.cancel();
  source_.as_queries = !is_data_;
  if (!is_data_) source_.graph.clear();
  loaded_.set = nullptr;
  loaded_.graph = nullptr;
  if (!source_.file.empty()) {
    bar_->setValue(0);
    const auto work = [this, source = source_](const JobProgress& job) {
      int shown = 0;
      const Progress progress({}, [&](std::string_view /*stage*/, double fraction) {
        job.check();
        const int percent = qRound(100 * fraction);
        if (std::exchange(shown, percent) != percent)
          job.post([=, this] { bar_->setValue(percent); });
      });
      ReadOutcome outcome;
      try {
        outcome.loaded = read_set(source, progress, &outcome.loaded.facts);
      } catch (const Error& failure) {
        outcome.failure = failure.what();
      }
      return outcome;
    };
    job_.on_failed = [this](const QString& why) { show_outcome(why); };
    job_.start(work, [this](ReadOutcome outcome) {
      loaded_ = std::move(outcome.loaded);
      show_outcome(outcome.failure);
    });
  }
  show_outcome({});
}

void SourcePanel::show_outcome(const QString& failure) {
  const bool has_file = !source_.file.empty();
  for (const PathRow& row : paths_) {
    if (row.field->text() != from_path(source_.*row.member)) {
      row.field->setText(from_path(source_.*row.member));
    }
    for (QWidget* widget : row.widgets)
      widget->setHidden(!has_file && row.member != &SetSource::file);
  }
  const ArrayPath place = split_array_path(source_.file);
  if (!reading()) form_->show_facts(loaded_.facts, source_.options, place.array);
  form_->setHidden(!has_file);

  // The file's name stands just above.
  QStringList messages{QString(failure).remove(from_path(place.file) + ": ")};
  if (loaded_.set) {
    for (const std::string& warning : loaded_.facts.warnings) messages << to_qt(warning);
  }
  messages.removeAll(QString());
  for (QString& message : messages) message = capitalised(in_dialog_terms(message));
  message_->setText(messages.join('\n'));
  message_->setHidden(messages.isEmpty());

  const QString idle = is_data_ ? tr("Choose the vectors to search in.")
                                : tr("Without queries, each row of the data is matched with the "
                                     "others, which finds near-duplicates.");
  summary_->setText(loaded_.set ? summary_of(loaded_)
                    : reading() ? tr("Reading…")
                    : has_file  ? tr("It cannot be opened like this")
                                : idle);
  set_kind(summary_, has_file ? "heading" : "muted");
  bar_->setHidden(!reading());
  preview_->show_set(loaded_.set.get());
  preview_->setHidden(!loaded_.set);
  emit changed();
}

}  // namespace joinscope
