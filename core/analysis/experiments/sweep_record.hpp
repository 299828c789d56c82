#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "core/analysis/experiments/sweep.hpp"

namespace joinscope {

/// A flat object whose keys are the columns of `sweep`; null stands for what does not apply.
nlohmann::ordered_json to_record(const SweepRun& run);

/// The reverse. Throws Error if the record is incomplete or describes no valid join.
SweepRun from_record(const nlohmann::ordered_json& record);

/// Lines of CSV, each with its line end.
std::string sweep_csv_header();
std::string sweep_csv_row(const SweepRun& run);

}  // namespace joinscope
