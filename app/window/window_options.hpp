#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "app/options/request_flags.hpp"
#include "app/window/export_options.hpp"
#include "app/window/learn_options.hpp"

namespace joinscope {

/// The window's command line, as typed.
struct WindowOptions {
  Request request;
  LearnOptions learn;
  ExportOptions exports;
  std::optional<std::int64_t> query;
  std::optional<std::size_t> step;
  std::string workspace;
  std::string theme;
  std::string view;
  std::string trace;
  std::string data_coordinates;
  std::string queries_coordinates;
  std::string experiment;
};

/// The exit status, if the command line was wrong or only asked for help.
std::optional<int> parse_window_options(int argc, char** argv, WindowOptions& options);

/// Opens the inputs, with the settings, query and step of the command line over their own.
Document open_as_typed(const WindowOptions& options, const Progress& progress);

}  // namespace joinscope
