#pragma once

#include <string>

#include "core/api/project.hpp"
#include "core/api/requests.hpp"

namespace CLI {
class App;
}

namespace joinscope {

/// All of the flags, for the commands that run a join.
void add_pair_options(CLI::App& app, SidesRequest& options);

/// Some of them, for the commands that need only those.
void add_set_choice(CLI::App& app, SidesRequest& options);
void add_filter_options(CLI::App& app, SidesRequest& options);
void add_map_flags(CLI::App& app, OptionChanges& changes);
void add_via_option(CLI::App& app, SidesRequest& options);
void add_row_choice(CLI::App& app, const std::string& prefix, const std::string& rows_help,
                    RowChoice& choice);

}  // namespace joinscope
