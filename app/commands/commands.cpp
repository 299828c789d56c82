#include "app/commands/commands.hpp"

#include "app/commands/words.hpp"

namespace joinscope::cli {

bool add_commands(CLI::App& app, Request& request, std::string_view named) {
  app.require_subcommand(1);
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  bool found = false;
  for (const auto& [heading, commands] : {std::pair("Main commands", main_commands()),
                                          {"Debugging commands", search_commands()},
                                          {"Measuring commands", experiment_commands()},
                                          {"Project commands", project_commands()}}) {
    for (const Command& command : commands) {
      CLI::App& added = *app.add_subcommand(command.name, command.help)->group(heading);
      if (command.name != named) continue;
      command.declare(added, request);
      found = true;
    }
  }
  return found;
}

Request request_of_words(const std::vector<std::string>& words) {
  CLI::App app;
  Request request;
  const std::string named = words.empty() ? "" : words.front();
  if (!add_commands(app, request, named)) throw UsageError("there is no command '" + named + "'");
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  return request;
}

}  // namespace joinscope::cli
