#include "ui/analyse/chart_card.hpp"

#include <QGridLayout>
#include <QMenu>

#include "ui/files/file_dialogs.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

void export_file(QWidget* parent, AppState& state, const QString& stem, const QString& suffix,
                 const std::function<void(const QString&)>& write) {
  const QString file =
      ask_save_path(*parent, QObject::tr("Export as %1").arg(suffix.toUpper()), stem + '.' + suffix,
                    {QString("%1 (*.%2)").arg(suffix.toUpper(), suffix)});
  if (file.isEmpty()) return;
  try {
    write(file);
    state.notify(QObject::tr("Exported %1").arg(file));
  } catch (const Error& failure) {
    state.notify(failure.what(), Severity::kError);
  }
}

ChartCard::ChartCard(AppState& state, const QString& name, const QString& heading)
    : view_(new ChartView),
      heading_(make_label({}, "heading")),
      finding_(make_paragraph({}, "muted")),
      enlarge_(make_action(this, {}, "whole")) {
  set_kind(this, "card");
  enlarge_->setCheckable(true);
  enlarge_->setToolTip(tr("Show this chart alone, or all of them again"));

  finding_->setAlignment(Qt::AlignTop);

  QToolButton* button = make_menu_button({}, "export", tr("Export this chart"));
  export_ = button;
  set_heading(heading);
  for (const auto& [suffix, text] :
       {std::pair("png", tr("Picture (PNG)…")), std::pair("csv", tr("Numbers (CSV)…"))}) {
    button->menu()->addAction(text, this, [this, &state, name, kind = suffix] {
      export_file(this, state, name, kind, [this](const QString& file) { view_->save(file); });
    });
  }

  auto* grid = new QGridLayout(this);
  grid->setContentsMargins(10, 4, 6, 4);
  grid->setSpacing(0);
  grid->addWidget(heading_, 0, 0);
  grid->addWidget(button, 0, 1);
  grid->addWidget(make_tool_button(enlarge_), 0, 2);
  grid->addWidget(finding_, 1, 0, 1, 3);
  grid->addWidget(view_, 2, 0, 1, 3);
  grid->setColumnStretch(0, 1);
  grid->setRowStretch(2, 1);
}

void ChartCard::set_heading(const QString& heading) {
  heading_->setText(heading);
  view_->setAccessibleName(heading);
  finding_->setAccessibleName(tr("Finding of %1").arg(heading));
  enlarge_->setText(tr("Enlarge %1").arg(heading));
  export_->setAccessibleName(tr("Export %1").arg(heading));
}

void ChartCard::present(Chart chart, const QString& finding) {
  export_->setEnabled(!chart.empty());
  view_->set_chart(std::move(chart));
  view_->set_stale(false);
  finding_->setText(finding);
  finding_->setEnabled(true);
}

void ChartCard::await(const QString& text) {
  if (view_->chart().empty()) return clear(text);
  view_->set_stale(true);
  finding_->setEnabled(false);
  export_->setEnabled(false);
}

void ChartCard::clear(const QString& text) {
  present({.empty_text = text});
}

}  // namespace joinscope
