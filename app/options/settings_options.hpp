#pragma once

#include "core/api/project.hpp"
#include "core/api/requests.hpp"

namespace CLI {
class App;
}

namespace joinscope {

/// What a command can be asked for.
enum class Asks : std::uint8_t { kThreshold, kNearest, kEither };

void add_settings_options(CLI::App& app, SettingsRequest& options, Asks asks = Asks::kEither);

}  // namespace joinscope
