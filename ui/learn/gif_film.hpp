#pragma once

#include "ui/widgets/trace_view.hpp"

namespace joinscope {

/// Films the run of `model`, with a caption for each step, behind a dialog that can cancel it.
/// `write` gets the bytes of the GIF. Then `ended` gets what went wrong, or an empty text.
void film_traversal(Jobs& jobs, const TraceView& model, QWidget& window,
                    const std::function<void(const std::string&)>& write,
                    const std::function<void(const QString& failure)>& ended);

}  // namespace joinscope
