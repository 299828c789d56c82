#pragma once

#include <QString>
#include <cstddef>

#include "core/api/explain.hpp"

namespace joinscope {

/// What happened at this step, in one plain sentence.
QString narrate(const QueryRun& run, std::size_t step);

}  // namespace joinscope
