#include "ui/analyse/chart_card.hpp"

#include <QMenu>

#include "ui/files/exports.hpp"
#include "ui/files/figure_dialog.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/layouts.hpp"

namespace joinscope {

ChartCard::ChartCard(AppState& state, const QString& name, const QString& heading)
    : heading_(make_label({}, "heading")),
      finding_(make_paragraph({}, "muted")),
      enlarge_(make_action(this, {}, "whole")),
      export_(make_menu_button({}, "export", tr("Export this chart"))) {
  set_kind(this, "card");
  set_heading(heading);
  finding_->setAlignment(Qt::AlignTop);
  enlarge_->setCheckable(true);
  enlarge_->setToolTip(tr("Show this chart alone, or all of them again"));
  export_->menu()->addAction(tr("Figure (SVG, PDF or PNG)…"), this,
                             [this, &state, name] { export_figure(state, {view_}, name); });
  export_->menu()->addAction(tr("Numbers (CSV)…"), this, [this, &state, name] {
    export_csv(*this, state, name, to_csv(view_->chart()));
  });
  QLayout* top = make_row({wide(heading_), export_, make_tool_button(enlarge_)});
  setLayout(make_column({top, finding_, wide(view_)}, {.spacing = 0, .margins = {10, 4, 6, 4}}));
}

void ChartCard::on_point(const std::function<void(std::size_t)>& clicked) {
  connect(view_, &ChartView::point_clicked, this, clicked);
}

void ChartCard::set_heading(const QString& heading) {
  heading_->setText(heading);
  view_->setAccessibleName(heading);
  finding_->setAccessibleName(tr("Finding of %1").arg(heading));
  enlarge_->setText(tr("Enlarge %1").arg(heading));
  export_->setAccessibleName(tr("Export %1").arg(heading));
}

void ChartCard::present(Figure figure) {
  export_->setEnabled(!figure.chart.empty());
  view_->set_chart(std::move(figure.chart));
  view_->set_stale(false);
  view_->setWhatsThis(figure.finding);
  finding_->setText(figure.finding);
  finding_->setEnabled(true);
}

void ChartCard::await(const QString& text) {
  if (view_->chart().empty()) return clear(text);
  view_->set_stale(true);
  finding_->setEnabled(false);
  export_->setEnabled(false);
}

}  // namespace joinscope
