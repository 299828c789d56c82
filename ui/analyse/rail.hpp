#pragma once

#include <QListWidget>

#include "ui/analyse/experiment_view.hpp"

namespace joinscope {

/// The column beside the experiments: their `list`, the current settings, the methods to time, and
/// the pins of the experiment that is chosen. The list has a row for each of `views`.
QWidget* make_rail(Bench& bench, QListWidget* list, const std::vector<ExperimentView*>& views);

}  // namespace joinscope
