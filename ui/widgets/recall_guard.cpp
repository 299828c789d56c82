#include "ui/widgets/recall_guard.hpp"

#include <QMessageBox>
#include <QPushButton>

#include "ui/render/format.hpp"
#include "ui/state/app_state.hpp"
#include "ui/widgets/controls.hpp"

namespace joinscope {

QString shortfall_text(AppState& state) {
  if (!state.under_target()) return {};
  const JoinRun& run = *state.join().run();
  const RecallEstimate& recall = *state.join().recall();
  QString text =
      (recall.estimated
           ? QObject::tr(
                 "Pairs are missing: this method finds about %1 of them, under the target of %2.")
           : QObject::tr(
                 "Pairs are missing: this method finds %1 of them, under the target of %2."))
          .arg(format_percent(recall.value), format_percent(state.spec().target_recall));
  if (run.question.is_nearest()) {
    return QObject::tr(
               "Neighbours are missing: this search finds %1%2 of the true top %3, under the "
               "target of %4.")
        .arg(recall.estimated ? QObject::tr("about ") : QString(), format_percent(recall.value))
        .arg(run.question.k())
        .arg(format_percent(state.spec().target_recall));
  }
  const double ood =
      run.inputs.ood && !run.inputs.workload.self_join()
          ? ood_ratio(run.inputs.workload, *run.inputs.ood, run.config.as_walk().ood_cutoff)
          : 0;
  if (ood > 0.5)
    text += QObject::tr(" %1 of the queries are out of distribution.").arg(format_percent(ood));
  return text;
}

QString mend_text() {
  return QObject::tr("Reach the target");
}

bool confirm_export(AppState& state, QWidget& parent) {
  const bool unknown = !state.config().exact() && !state.join().recall();
  if (!unknown && !state.under_target()) return true;
  QMessageBox question(
      QMessageBox::NoIcon, QObject::tr("An incomplete result"),
      unknown ? QObject::tr("The recall of this result is not known yet, so pairs may be missing.")
              : shortfall_text(state),
      QMessageBox::Cancel | QMessageBox::Ignore | QMessageBox::Apply, &parent);
  question.button(QMessageBox::Ignore)->setText(QObject::tr("Export it anyway"));
  question.button(QMessageBox::Apply)->setText(mend_text());
  question.setDefaultButton(QMessageBox::Apply);
  set_kind(question.button(QMessageBox::Apply), "primary");
  const int answer = question.exec();
  if (answer == QMessageBox::Apply) state.mend_recall();
  return answer == QMessageBox::Ignore;
}

}  // namespace joinscope
