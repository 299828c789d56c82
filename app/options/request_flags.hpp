#pragma once

#include <initializer_list>

#include "core/api/request.hpp"

namespace CLI {
class App;
}

namespace joinscope {

/// A flag for each of the request's options in these groups. What is typed goes into `request`.
void add_flags(CLI::App& app, Request& request, std::initializer_list<RequestOption::Group> groups);

/// The flags that say what to open. With `bare_file`, the data may also be named without --data.
void add_input_flags(CLI::App& app, Request& request, bool bare_file = false);

/// Those, and all that say how to join it.
void add_join_flags(CLI::App& app, Request& request, Asks asks = Asks::kEither);

/// The parser repeats a word that it cannot place, which may be a server's address.
void hide_passwords_in_mistakes(CLI::App& app);

}  // namespace joinscope
