#pragma once

#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace joinscope {

class MainWindow;

/// The flags that write what the window shows, and then end the program.
struct ExportOptions {
  std::string screenshot;
  std::string figure;
  std::string figure_size;
  std::string figure_of;

  /// These need no display.
  [[nodiscard]] bool draws_alone() const { return !figure.empty(); }
  [[nodiscard]] bool any() const { return draws_alone() || !screenshot.empty(); }
};

void add_export_options(CLI::App& app, ExportOptions& options);

/// Throws UsageError for a name or a size that will not do.
void check_export_options(const ExportOptions& options);

/// Once the window's view is complete. Either all files are written, or it throws and none is.
void write_exports(const ExportOptions& options, MainWindow& window);

}  // namespace joinscope
