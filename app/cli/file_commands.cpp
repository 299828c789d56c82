#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "app/cli/commands.hpp"
#include "app/cli/console.hpp"
#include "app/options/input_options.hpp"

namespace joinscope::cli {
namespace {

void add_info_command(CLI::App& app) {
  auto source = std::make_shared<SetSource>();
  CLI::App& command = *app.add_subcommand("info", "Say what a file holds, as JSON");
  command.add_option("FILE", source->file, "Vectors, a saved index or a project")->required();
  add_read_options(command, source->options);
  command.callback([source] {
    const LoadedSet loaded = read_set(*source, console_progress());
    print_json({{"rows", loaded.set->rows()},
                {"dimension", loaded.set->dimension()},
                {"element_type", name_of(loaded.set->element_type())},
                {"format", loaded.facts.understood.format}});
  });
}

}  // namespace

void add_file_commands(CLI::App& app) {
  add_info_command(app);
}

}  // namespace joinscope::cli
