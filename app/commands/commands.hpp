// A command only declares its flags, which fill in a request. What it does is in core.
#pragma once

#include <CLI/CLI.hpp>
#include <span>
#include <string>

#include "app/options/request_flags.hpp"

namespace joinscope::cli {

struct Command {
  const char* name;
  const char* help;
  /// Gives `request` its task, and `app` the flags that fill it in.
  void (*declare)(CLI::App& app, Request& request);
};

/// The commands under each heading of the help.
std::span<const Command> main_commands();
std::span<const Command> search_commands();
std::span<const Command> experiment_commands();
std::span<const Command> project_commands();

/// Lists every command, and declares the flags of the one that is `named`. Returns whether there
/// is such a one.
bool add_commands(CLI::App& app, Request& request, std::string_view named);

inline CLI::Option* add_file(CLI::App& app, const std::string& flag, std::string& file,
                             const std::string& help) {
  return app.add_option(flag, file, help)->type_name("FILE");
}

/// --output, for a table that goes to standard output without it.
inline void add_table_output(CLI::App& app, std::string& file,
                             const std::string& formats = ".csv, .tsv, .jsonl or .parquet",
                             const std::string& usual = "CSV") {
  file = "-";
  app.add_option("--output", file,
                 "A " + formats + " file, in place of " + usual + " on standard output")
      ->transform([](const std::string& name) { return name.empty() ? "-" : name; });
}

inline CLI::Range positive_count(int most = 1'000'000'000) {
  return {1, most};
}

}  // namespace joinscope::cli
