#include "ui/shell/notices.hpp"

#include <QRegularExpression>

#include "core/api/notices.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/recall_guard.hpp"

namespace joinscope {

Notices::Notices(AppState& state, FileController& files) : state_(state), files_(files) {
  connect(&state, &AppState::noticed, this,
          [this](const QString& text, Severity severity, const std::optional<Remedy>& remedy) {
            if (severity == Severity::kInfo || text.isEmpty()) return;
            latest_ = worded(text, severity, remedy);
            latest_->dismiss = [this] {
              latest_.reset();
              follow();
            };
            set_collapsed(false);
            follow();
          });
  connect(&state, &AppState::project_changed, this, [this](bool fresh) {
    // An error may tell of a file that was not written, which no edit mends.
    if (fresh || (latest_ && latest_->severity != Severity::kError)) latest_.reset();
    if (fresh) {
      doubts_ = state_.bare_document().notices;
      // Results says this one under its table.
      std::erase_if(doubts_,
                    [](const Notice& one) { return one.code == NoticeCode::kEmbeddedTexts; });
      opened_data_ = state_.workload().data;
      shortfall_.reset();
      set_collapsed(false);
    }
    follow();
  });
  connect(&state, &AppState::pause_changed, this, [this] {
    if (!state_.pause_reason().isEmpty()) set_collapsed(false);
    follow();
  });
  state.follow(
      this, &Notices::follow,
      {&AppState::join_changed, &AppState::settings_changed, &AppState::workspace_changed});
}

void Notices::follow() {
  std::vector<Message> messages;
  if (latest_) messages.push_back(*latest_);
  // Lessons bring their own data.
  if (state_.project() && state_.workspace() != Workspace::kLearn) {
    if (const QString reason = state_.pause_reason(); !reason.isEmpty()) {
      messages.push_back(
          {tr("Why work has stopped"), reason, Severity::kWarning, {tr("Run it"), [this] {
                                                                      state_.resume();
                                                                    }}});
    }
    if (state_.on_detour()) {
      messages.push_back({tr("Detour"),
                          tr("This is one search, for %1. The figures above are its own.")
                              .arg(to_qt(state_.workload().queries->info().title)),
                          Severity::kInfo,
                          {tr("Back to your queries"), [this] { state_.end_detour(); }}});
    }
    // Where the inputs may have been misread, that comes before what was measured on them.
    add_doubts(messages, true);
    read_shortfall();
    // The audit says it better.
    if (shortfall_ && state_.workspace() != Workspace::kAudit && !state_.on_detour())
      messages.push_back(*shortfall_);
    add_doubts(messages, false);
  }
  set_messages(std::move(messages));
}

void Notices::add_doubts(std::vector<Message>& messages, bool with_remedy) {
  const bool walks_saved_graph =
      state_.workload().data == opened_data_.lock() && state_.config().walks() &&
      (!state_.config().merged() || state_.workload().self_join()) &&
      state_.project()->index_kind(state_.spec()) == IndexKind::kImported;
  for (const Notice& doubt : doubts_) {
    if (is_about_saved_graph(doubt) &&
        (!walks_saved_graph || state_.workspace() == Workspace::kAudit))
      continue;
    QString text = to_qt(doubt.text);
    if (doubt.code == NoticeCode::kOnDisk && refusal(Walk(), state_.workload(), std::nullopt)) {
      text = capitalised(text) +
             tr(". Audit, Analyse and all methods but exact, partition and online need "
                "a graph, which does not fit.");
    }
    Message message = worded(text, Severity::kWarning, doubt.remedy);
    if (static_cast<bool>(message.offer.act) != with_remedy) continue;
    message.dismiss = [this, doubt] {
      std::erase(doubts_, doubt);
      follow();
    };
    messages.push_back(std::move(message));
  }
}

void Notices::read_shortfall() {
  if (state_.join().run() && !(state_.join().current() && state_.join().recall())) {
    // While the next join runs it stays, greyed, so that the page under it keeps still.
    if (shortfall_) shortfall_->current = false;
    return;
  }
  shortfall_.reset();
  if (const std::optional<Notice> warning = state_.join_warning()) {
    shortfall_ =
        worded(warning_text(state_), state_.under_target() ? Severity::kError : Severity::kWarning,
               warning->remedy);
    shortfall_->name = tr("Shortfall");
  }
}

NoticeLine::Offer Notices::offer_of(const std::optional<Remedy>& remedy) const {
  if (!remedy) return {};
  return {to_qt(remedy->title), [this, remedy = *remedy] { files_.apply(remedy); }};
}

NoticeLine::Message Notices::worded(const QString& text, Severity severity,
                                    const std::optional<Remedy>& remedy) const {
  static const QRegularExpression kFlagClause("(?:; |: (?=you ))(?:[^;\n]* )?--[a-z][^;\n]*");
  // A flag within a sentence becomes the words that it is made of.
  static const QRegularExpression kFlag("(?<![\\w-])--([a-z]+)-?([a-z]*)");
  Message message{tr("Notice"), text, severity, offer_of(remedy)};
  message.text.remove(kFlagClause).replace(kFlag, "“\\1 \\2”").replace(" ”", "”");
  QAction* correct = files_.correct_action();
  if (!remedy && message.text != text && correct->isEnabled())
    message.offer = {correct->iconText(), [correct] { correct->trigger(); }};
  return message;
}

}  // namespace joinscope
