#include "ui/sets/add_dialog.hpp"

#include <QBoxLayout>
#include <QScreen>

#include "ui/files/file_dialogs.hpp"
#include "ui/files/source_panel.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

AddDialog::AddDialog(Jobs& jobs, const QString& title, const QString& file, std::size_t dimension,
                     QWidget& parent)
    : QDialog(&parent),
      dimension_(dimension),
      source_(new SourcePanel(jobs, false, {title, tr("Vectors"), tr("Choose a file.")})),
      objection_(make_paragraph({}, "warning")),
      add_(make_button(tr("Add"), tr("Add these rows to the project"), "primary")) {
  setWindowTitle(title);
  objection_->setAccessibleName(tr("Why they cannot be added"));
  QPushButton* cancel = make_button(tr("Cancel"), tr("Add nothing"));
  cancel->setAutoDefault(false);
  add_->setDefault(true);
  auto* footer = new QHBoxLayout;
  footer->addWidget(objection_, 1);
  footer->addWidget(cancel);
  footer->addWidget(add_);
  auto* column = new QVBoxLayout(this);
  column->addWidget(make_scrolling(source_), 1);
  column->addLayout(footer);
  resize(QSize(theme().scaled(620), theme().scaled(560)).boundedTo(screen()->availableSize()));

  connect(source_, &SourcePanel::changed, this, &AddDialog::show_state);
  connect(add_, &QPushButton::clicked, this, &QDialog::accept);
  connect(cancel, &QPushButton::clicked, this, &QDialog::reject);
  source_->set_source({to_path(file)});
}

const LoadedSet& AddDialog::loaded() const {
  return source_->loaded();
}

QString AddDialog::file() const {
  return from_path(source_->source().file);
}

void AddDialog::show_state() {
  const VectorSetPtr& rows = loaded().set;
  const bool misfit = rows && rows->dimension() != dimension_;
  objection_->setText(misfit ? tr("These rows have %1 dimensions, and the project's have %2.")
                                   .arg(rows->dimension())
                                   .arg(dimension_)
                             : QString());
  add_->setEnabled(rows && !misfit && !source_->reading());
}

}  // namespace joinscope
