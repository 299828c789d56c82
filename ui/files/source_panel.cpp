#include "ui/files/source_panel.hpp"

#include <QFileInfo>
#include <QLineEdit>

#include "ui/files/corrections_form.hpp"
#include "ui/files/file_dialogs.hpp"
#include "ui/files/preview_table.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

struct ReadOutcome {
  LoadedSet main;
  LoadedSet loaded;
  QString failure;
  OpenedFiles opened;
};

/// `main` is empty unless it was read before.
ReadOutcome read_for_panel(const SetSource& source, LoadedSet main, const Progress& progress) {
  ReadOutcome outcome{std::move(main)};
  FileFacts facts;
  Transaction files;
  try {
    if (!outcome.main.set) outcome.main = read_set(main_file_of(source), progress, &facts);
    outcome.loaded = with_other_files(outcome.main, source, progress, &facts);
  } catch (const Error& failure) {
    outcome.loaded.facts = facts;
    outcome.failure = failure.what();
  }
  outcome.opened = files.opened();
  return outcome;
}

SourceWords usual_words(bool is_data) {
  if (is_data) {
    return {tr("Data"), tr("Vectors, a saved index or a store"),
            tr("Choose the vectors to search in.")};
  }
  return {tr("Queries"), tr("None: join the data with itself"),
          tr("Without queries, each row of the data is matched with the others, which "
             "finds near-duplicates.")};
}

QString summary_of(const LoadedSet& loaded, const QString& rows) {
  const VectorSet& set = *loaded.set;
  QStringList parts{rows,
                    set.info().text.awaits_encoder()
                        ? tr("texts, compared by their spelling")
                        : format_count(set.dimension(), tr("dimension"), tr("dimensions")),
                    to_qt(find_format(loaded.facts.understood.format).title)};
  if (loaded.facts.stored_type != "text") parts << to_qt(loaded.facts.stored_type);
  if (loaded.graph) {
    parts << tr("%1 links").arg(format_count(loaded.graph->edges.edge_count()));
  }
  return parts.join(" · ");
}

/// Core's messages name flags, and here each is a box.
QString in_dialog_terms(QString message) {
  for (const ReadOption& option : read_options()) {
    const QString flag = "--" + to_qt(option.flag);
    const QString box = capitalised(to_qt(option.flag)).replace('-', ' ');
    message.replace("say " + flag, tr("set %1 to").arg(box)).replace(flag, box);
  }
  return message.replace("--index nsg", tr("the Index “Build NSG”"))
      .replace("--data-graph", tr("Graph"))
      .replace("--data ", tr("File "));
}

}  // namespace

SourcePanel::SourcePanel(Jobs& jobs, bool is_data, SourceWords words)
    : is_data_(is_data),
      side_(is_data ? "data" : "queries"),
      words_(words.heading.isEmpty() ? usual_words(is_data) : std::move(words)),
      form_(new CorrectionsForm(side_)),
      preview_(new PreviewTable),
      job_(jobs) {
  set_kind(this, "card");
  auto* grid = new QGridLayout;
  grid->setVerticalSpacing(4);
  grid->setColumnMinimumWidth(0, CorrectionsForm::label_width());
  add_path_row(*grid, &SetSource::file, tr("File"), words_.hint);
  add_path_row(*grid, &SetSource::metadata, tr("Side file"),
               tr("Optional: names, labels, pictures"));
  if (is_data) {
    add_path_row(*grid, &SetSource::graph, tr("Graph"), tr("Optional: from NSG or DiskANN"));
  }
  summary_->setAccessibleName(tr("Summary of the %1").arg(side_));
  message_->setAccessibleName(tr("Message about the %1").arg(side_));
  message_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  preview_->setAccessibleName(tr("First rows of the %1").arg(side_));
  bar_->setAccessibleName(tr("Reading the %1").arg(side_));
  bar_->setTextVisible(false);

  setLayout(make_column({make_label(words_.heading, "heading"), grid, form_, summary_, bar_,
                         message_, wide(preview_, 1000), wide(kStretch)},
                        {.spacing = 8, .margins = kPageMargins}));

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
    field->setModified(false);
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
  QPushButton* folder = make_button(tr("Folder…"), tr("Choose the folder of a store or of shards"));
  folder->setAutoDefault(false);
  grid.addWidget(folder, 1, 3);
  connect(folder, &QPushButton::clicked, this,
          [=, this] { take_choice(ask_folder(*this, tr("The folder of a store or of shards"))); });
}

void SourcePanel::choose_path(std::string SetSource::*member, const std::string& path) {
  // Corrections belong to the file that they were made for.
  if (member == &SetSource::file) source_ = main_source_ = {};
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
  first_rows_.reset();
  const SetSource main = main_file_of(source_);
  if (std::exchange(main_source_, main) != main) {
    main_ = {};
    opened_.clear();
  }
  if (!source_.file.empty()) start_reading();
  show_outcome({});
}

void SourcePanel::start_reading() {
  bar_->setValue(0);
  const auto show_first_rows = [this](const LoadedSet& rows) {
    first_rows_ = rows;
    show_outcome({});
  };
  const bool is_long = !main_.set && QFileInfo(from_path(source_.file)).size() > (1 << 20);
  const auto work = [=, this, source = source_, main = main_](const JobProgress& job) {
    if (is_long) {
      const auto rows = read_first_rows(source, PreviewTable::kRows, job.silent());
      if (rows) job.post([=] { show_first_rows(*rows); });
    }
    int shown = 0;
    const Progress progress({}, [&](std::string_view /*stage*/, double fraction) {
      job.check();
      const int percent = qRound(100 * fraction);
      if (std::exchange(shown, percent) == percent) return;
      job.post([=, this] { bar_->setValue(percent); });
    });
    return read_for_panel(source, main, progress);
  };
  job_.on_failed = [this](const QString& why) { show_outcome(why); };
  job_.start(work, [this](ReadOutcome outcome) {
    main_ = std::move(outcome.main);
    loaded_ = std::move(outcome.loaded);
    opened_.merge(outcome.opened);
    show_outcome(outcome.failure);
  });
}

QString SourcePanel::summary() const {
  if (loaded_.set) {
    const auto rows = static_cast<double>(loaded_.set->rows());
    return summary_of(loaded_, format_count(rows, tr("row"), tr("rows")));
  }
  if (reading()) return first_rows_ ? summary_of(*first_rows_, tr("Reading…")) : tr("Reading…");
  return source_.file.empty() ? words_.idle : tr("It cannot be opened like this");
}

void SourcePanel::show_message(const QString& failure) {
  // The file's name stands just above.
  const QString file = from_path(split_array_path(source_.file).file);
  QStringList messages{QString(failure).remove(file + ": ")};
  if (loaded_.set) {
    for (const std::string& warning : loaded_.facts.warnings) messages << to_qt(warning);
  }
  messages.removeAll(QString());
  for (QString& message : messages) message = capitalised(in_dialog_terms(message));
  message_->setText(messages.join('\n'));
  message_->setHidden(messages.isEmpty());
}

void SourcePanel::show_outcome(const QString& failure) {
  const bool has_file = !source_.file.empty();
  for (const PathRow& row : paths_) {
    // What is being typed stays.
    const QString path = from_path(source_.*row.member);
    const bool typing = row.field->hasFocus() && row.field->isModified();
    if (row.field->text() != path && !typing) row.field->setText(path);
    for (QWidget* widget : row.widgets) {
      widget->setHidden(!has_file && row.member != &SetSource::file);
    }
  }
  const LoadedSet& shown = reading() && first_rows_ ? *first_rows_ : loaded_;
  // The first rows know nothing of a side file's columns.
  if (!reading() || (first_rows_ && source_.metadata.empty())) {
    form_->show_facts(shown.facts, source_.options, split_array_path(source_.file).array);
  }
  form_->setHidden(!has_file);
  show_message(failure);
  summary_->setText(summary());
  set_kind(summary_, has_file ? "heading" : "muted");
  bar_->setHidden(!reading());
  preview_->show_set(shown.set.get());
  preview_->setHidden(!shown.set);
  emit changed();
}

}  // namespace joinscope
