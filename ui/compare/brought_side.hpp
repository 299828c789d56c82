// What Compare shows while side B is the log of another engine.
#pragma once

#include "ui/compare/comparison.hpp"
#include "ui/widgets/trace_view.hpp"

namespace joinscope {

/// The file's name and a button that closes it. It shows only on the side of a log.
QWidget* make_log_title(Comparison& comparison, std::size_t side);

/// Where the two part, with a button that goes there. It shows only while there is a log.
QWidget* make_parting_line(Comparison& comparison);

/// From the parting on, marks the row to which this side went there.
MapLayer parting_layer(Comparison& comparison, std::size_t side, const TraceView& view);

/// Says no more of a step than the log does.
QString narrate_log(const BroughtRun& brought, std::size_t step);

}  // namespace joinscope
