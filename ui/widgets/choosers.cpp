#include "ui/widgets/choosers.hpp"

#include "ui/widgets/rows.hpp"
#include "ui/widgets/transport_bar.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

QLineEdit* make_query_field(AppState& state, const std::function<void()>& entered) {
  auto* field = new QLineEdit;
  QObject::connect(field, &QLineEdit::returnPressed, field, [&state, field, entered] {
    const QString text = field->text().trimmed();
    const auto row = find_query(*state.workload().queries, text, state.query());
    if (!row) return state.notify(tr("There is no query %1.").arg(text), Severity::kWarning);
    state.select_query(*row);
    entered();
  });
  QObject::connect(&state, &AppState::query_changed, field, [&state, field] {
    const RowId query = state.query();
    field->setText(query == kNoRow ? QString()
                                   : to_qt(id_of(*state.workload().queries, query).text()));
  });
  return field;
}

QWidget* make_transport(PlayHead& head, AppState& state) {
  auto* transport = new TransportBar(head);
  QObject::connect(transport, &TransportBar::noticed, &state,
                   [&state](const QString& text) { state.notify(text); });
  return transport;
}

}  // namespace joinscope
