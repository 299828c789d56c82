#include "ui/widgets/recall_guard.hpp"

#include <QMessageBox>
#include <QPushButton>

#include "ui/state/app_state.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

QString as_sentence(const std::string& text) {
  return capitalised(to_qt(text)) + (text.ends_with('.') ? "" : ".");
}

QString warning_text(const AppState& state) {
  const std::optional<Notice> warning = state.join_warning();
  if (!state.under_target()) return warning ? as_sentence(warning->text) : QString();
  // A recall is a percentage everywhere in the window.
  const JoinRun& run = *state.join().run();
  const RecallEstimate recall = *state.join().recall();
  const QString found = (recall.estimated ? tr("about ") : "") + format_percent(recall.value);
  QString text = run.question.is_nearest()
                     ? tr("Neighbours are missing: this search finds %1 of the true top %2")
                           .arg(found)
                           .arg(run.question.k())
                     : tr("Pairs are missing: this method finds %1 of them").arg(found);
  text += tr(", under the target of %1.").arg(format_percent(state.spec().target_recall));
  if (std::ranges::count(run.outcome.notices, NoticeCode::kOutOfDistribution, &Notice::code) > 0)
    text += tr(" Most queries are out of distribution.");
  return text;
}

bool confirm_export(AppState& state, QWidget& parent) {
  // Until each query's recall is there, the join's own check speaks.
  const std::vector<Notice>& notices = state.join().run()->outcome.notices;
  const auto low = std::ranges::find(notices, NoticeCode::kLowRecall, &Notice::code);
  if (state.join().recalls() ? !state.under_target() : low == notices.end()) return true;
  const Notice warning = state.under_target() ? *state.join_warning() : *low;
  const auto answer =
      ask_user(parent, tr("An incomplete result"),
               state.under_target() ? warning_text(state) : as_sentence(warning.text),
               {{QMessageBox::Apply, to_qt(warning.remedy.value().title)},
                {QMessageBox::Ignore, tr("Export it anyway")}});
  if (answer == QMessageBox::Apply) state.apply(*warning.remedy);
  return answer == QMessageBox::Ignore;
}

}  // namespace joinscope
