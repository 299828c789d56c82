#pragma once

#include "core/api/project.hpp"
#include "core/api/requests.hpp"

namespace CLI {
class App;
}

namespace joinscope {

void add_settings_options(CLI::App& app, SettingsRequest& options);

}  // namespace joinscope
