#pragma once

#include "ui/analyse/experiment_view.hpp"

namespace joinscope {

// These follow single queries. Each has a file of its own, as has the offline cost.
ExperimentView* make_ood_view(Bench& bench);
ExperimentView* make_versus_view(Bench& bench);
ExperimentView* make_progress_view(Bench& bench);
ExperimentView* make_offline_view(Bench& bench);

// The others are TimedViews, which differ only in their runs and their charts.
// In search_experiments.cpp, the search gets wider:
ExperimentView* make_trade_off_view(Bench& bench);
ExperimentView* make_ood_index_view(Bench& bench);
// In threshold_experiments.cpp, the threshold grows:
ExperimentView* make_thresholds_view(Bench& bench);
ExperimentView* make_phases_view(Bench& bench);
ExperimentView* make_swap_view(Bench& bench);
// In size_experiments.cpp, the sets or the graph grow:
ExperimentView* make_scaling_view(Bench& bench);
ExperimentView* make_equi_size_view(Bench& bench);
ExperimentView* make_build_view(Bench& bench);

}  // namespace joinscope
