#include "app/options/pair_options.hpp"

#include <CLI/CLI.hpp>

#include "app/options/option_flags.hpp"
#include "core/api/files.hpp"
#include "core/api/project.hpp"

namespace joinscope {
namespace {

constexpr const char* kSidesGroup = "Sides";

}  // namespace

void add_set_choice(CLI::App& app, SidesRequest& options) {
  app.add_option("--query-set", options.query_set, "The project's set that asks")
      ->type_name("NAME")
      ->group(kSidesGroup);
  app.add_option("--data-set", options.data_set, "The project's set that answers")
      ->type_name("NAME")
      ->group(kSidesGroup);
}

void add_row_choice(CLI::App& app, const std::string& prefix, const std::string& rows_help,
                    RowChoice& choice) {
  app.add_option(prefix + "rows", choice.list, rows_help + ": 3,17,100-199 or @FILE")
      ->type_name("LIST")
      ->group(kSidesGroup);
  app.add_option(prefix + "label", choice.labels, "The same by label; may be repeated")
      ->type_name("LABEL")
      ->allow_extra_args(false)
      ->group(kSidesGroup);
}

void add_filter_options(CLI::App& app, SidesRequest& options) {
  add_row_choice(app, "--query-", "Only these queries", options.query_rows);
  add_row_choice(app, "--data-", "Only these data rows", options.data_rows);
}

void add_map_flags(CLI::App& app, OptionChanges& changes) {
  add_option_flags<NnMapOptions>(app, changes, kSidesGroup);
}

void add_via_option(CLI::App& app, SidesRequest& options) {
  app.add_option("--via", options.via, "Compose maps through this set; may be repeated")
      ->type_name("NAME")
      ->allow_extra_args(false)
      ->group(kSidesGroup);
}

void add_pair_options(CLI::App& app, SidesRequest& options) {
  add_set_choice(app, options);
  add_filter_options(app, options);
  app.add_flag("--swap", options.swap, "Let the data ask and the queries answer")
      ->group(kSidesGroup);
  add_map_flags(app, options.map);
  add_via_option(app, options);
}

}  // namespace joinscope
