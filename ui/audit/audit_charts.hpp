#pragma once

#include "core/api/repair.hpp"
#include "ui/render/chart_data.hpp"

namespace joinscope {

/// Recall against ef or nprobe, with the setting in use, the least that is enough, and the target.
/// The id of a point is its ef or nprobe.
Chart audit_chart(const Audit& audit);

/// The same curve before and after.
Chart repair_chart(const Repair& repair);

}  // namespace joinscope
