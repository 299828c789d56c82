#pragma once

#include <QString>

class QWidget;

namespace joinscope {

class AppState;

/// The text of a notice, with a capital and a full stop.
QString as_sentence(const std::string& text);

/// AppState::join_warning() in the window's words. Empty if there is none.
QString warning_text(const AppState& state);

/// Whether to go on with an export of the whole join. Asks first where its recall is under the
/// target, and applies the remedy if told to.
bool confirm_export(AppState& state, QWidget& parent);

}  // namespace joinscope
