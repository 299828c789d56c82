#pragma once

#include <QSpinBox>

#include "ui/widgets/state_view.hpp"

namespace joinscope {

// The parts of the Sets workspace, each in a file of its name.
QWidget* make_sides_panel(AppState& state);
QWidget* make_budget_tab(AppState& state);
QWidget* make_nn_map_tab(AppState& state);
QWidget* make_statistics_view(AppState& state);
QWidget* make_rows_tab(AppState& state);
QWidget* make_search_tab(AppState& state);

/// For a number from 1 to `most`.
QSpinBox* make_count_box(std::size_t value, std::size_t most, const QString& name,
                         const QString& tip);

}  // namespace joinscope
