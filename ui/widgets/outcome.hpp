#pragma once

#include <QString>

#include "core/api/explain.hpp"

namespace joinscope {

/// "11 of 12 found with 183 distances".
QString outcome_of(const QueryRun& run);

}  // namespace joinscope
