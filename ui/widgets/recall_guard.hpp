#pragma once

#include <QString>

class QWidget;

namespace joinscope {

class AppState;

/// Says how far the whole join is under the target recall. Empty unless it is.
QString shortfall_text(AppState& state);

/// What the button beside that says.
QString mend_text();

/// Whether to go on with an export of the whole join. Asks first where its recall is under the
/// target or not known yet, and mends it if told to.
bool confirm_export(AppState& state, QWidget& parent);

}  // namespace joinscope
