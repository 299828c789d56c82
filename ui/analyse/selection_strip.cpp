#include "ui/analyse/selection_strip.hpp"

#include <QBoxLayout>
#include <QPushButton>
#include <algorithm>

#include "core/api/project.hpp"
#include "ui/analyse/experiment_view.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

SelectionStrip::SelectionStrip(AppState& state) : state_(state), text_(new ElidedLabel("small")) {
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->addWidget(text_, 1);
  const auto add = [&](const QString& text, const QString& tip, auto action) {
    QPushButton* button = make_button(text, tip);
    connect(button, &QPushButton::clicked, this, action);
    row->addWidget(button);
    return button;
  };
  previous_ = add(tr("Previous"), tr("The selection's previous query"), [this] { step(-1); });
  next_ = add(tr("Next"), tr("The selection's next query"), [this] { step(1); });
  clear_ = add(tr("Clear"), tr("Select no group of queries"), [this] { state_.set_selection({}); });
  explore_ =
      add(tr("Explore the selected query"), tr("Step through this query's traversal in Explore"),
          [this] { state_.show_workspace(Workspace::kExplore); });
  set_kind(explore_, "primary");
  connect(&state, &AppState::selection_changed, this, &SelectionStrip::follow);
  connect(&state, &AppState::query_changed, this, &SelectionStrip::follow);
  follow();
}

void SelectionStrip::set_hint(const QString& hint) {
  hint_ = hint;
  follow();
}

void SelectionStrip::follow() {
  setVisible(state_.project().has_value());
  const Selection& selection = state_.selection();
  const bool any = !selection.queries.empty();
  text_->setText(
      any ? tr("%1 selected. %2").arg(count_of_queries(selection.queries.size()), selection.title)
          : hint_);
  for (QWidget* button : {previous_, next_, clear_}) button->setVisible(any);
  const bool has_query = state_.project() && state_.query() != kNoRow;
  explore_->setEnabled(has_query);
  explore_->setText(has_query
                        ? tr("Explore query %1")
                              .arg(to_qt(id_of(*state_.workload().queries, state_.query()).text()))
                        : tr("Explore"));
}

void SelectionStrip::step(int by) {
  const std::vector<RowId>& queries = state_.selection().queries;
  if (queries.empty()) return;
  const auto at = by > 0 ? std::ranges::upper_bound(queries, state_.query()) - queries.begin()
                         : std::ranges::lower_bound(queries, state_.query()) - queries.begin() - 1;
  state_.select_query(queries[(at + queries.size()) % queries.size()]);
}

}  // namespace joinscope
