// Joining and top-k search.
#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "core/analysis/planner/checked_join.hpp"
#include "core/analysis/planner/least_width.hpp"
#include "core/analysis/planner/planner.hpp"
#include "core/analysis/planner/threshold_advice.hpp"
#include "core/api/project.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/join.hpp"
#include "core/join/model/transpose.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/join/recall.hpp"
#include "core/join/top_k.hpp"
