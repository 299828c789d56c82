#pragma once

#include <string>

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
  std::string html;
  /// Lists with commas, or "none". Where empty, the usual ones.
  std::string html_methods;
  std::string html_thresholds;
  bool html_anonymous = false;
  bool course = false;

  /// These need no display.
  [[nodiscard]] bool draws_alone() const { return !figure.empty() || !html.empty(); }
  [[nodiscard]] bool any() const { return draws_alone() || !screenshot.empty(); }
};

/// After those of LearnOptions.
void add_export_options(CLI::App& app, ExportOptions& options);

/// Throws UsageError for a name or a size that will not do.
void check_export_options(const ExportOptions& options);

/// Once the window's view is complete. Either all files are written, or it throws and none is.
void write_exports(const ExportOptions& options, MainWindow& window);

}  // namespace joinscope
