// The experiments: run_sweep() and its kin, and what NN-Maps say without a join.
#pragma once

#include "core/analysis/experiments/offline_cost.hpp"
#include "core/analysis/experiments/ood_study.hpp"
#include "core/analysis/experiments/query_study.hpp"
#include "core/analysis/experiments/sweep.hpp"
#include "core/analysis/experiments/sweep_record.hpp"
#include "core/analysis/planner/map_plan.hpp"
#include "core/nnmap/direction.hpp"
#include "core/nnmap/statistics.hpp"
