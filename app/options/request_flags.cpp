#include "app/options/request_flags.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>

#include "core/support/server_address.hpp"

namespace joinscope {
namespace {

using FlagGroup = RequestOption::Group;

std::string heading_of(const RequestOption& option) {
  if (option.help.empty()) return "";
  if (option.group == FlagGroup::kCorrections)
    return "Corrections (for one file alone, as --data-format or --queries-format)";
  return option.group < FlagGroup::kCorrections ? "Inputs"
         : option.group < FlagGroup::kSets      ? "Settings"
                                                : "Sides";
}

std::string spellings_of(const RequestOption& option, bool bare_file) {
  if (option.name == "k") return "-k,--top";
  if (bare_file && option.name == "data") return "FILE,--data";
  if (bare_file && (option.name == "data-graph" || option.name == "data-metadata"))
    return option.flag() + ",--" + option.name.substr(option.name.find('-') + 1);
  return option.flag();
}

void add_flag_for(CLI::App& app, Request& request, const RequestOption& option, bool bare_file) {
  const std::string names = spellings_of(option, bare_file);
  const auto store = [&](const OptionValue& value) { option.set(request, value); };
  const auto add_typed = [&]<class T>(const T& /*type*/) {
    if constexpr (std::is_same_v<T, bool>) {
      return app.add_flag_callback(
          names, [store] { store(true); }, option.help);
    } else {
      return app.add_option_function<T>(names, store, option.help);
    }
  };
  const auto store_each = [store](const std::vector<std::string>& values) {
    for (const std::string& value : values) store(value);
  };
  CLI::Option* added = option.repeats ? app.add_option_function<std::vector<std::string>>(
                                               names, store_each, option.help)
                                            ->allow_extra_args(false)
                                      : std::visit(add_typed, option.type);
  if (option.value_name == "SIZE") added->transform(CLI::AsSizeValue(true).description(""));
  if (!option.value_name.empty()) added->type_name(option.value_name);
  added->group(heading_of(option));
}

/// Commands keep --query as a signed number, which has the bits of an id of 2^63 or more too.
void accept_unsigned_query(CLI::App& app) {
  for (const char* flag : {"--query", "--build", "--build-query", "--edge-to"}) {
    CLI::Option* row = app.get_option_no_throw(flag);
    if (row == nullptr || row->get_expected_max() == 0) continue;
    row->transform([](const std::string& text) {
      const auto id = parse_id(text);
      return id ? std::to_string(*id) : text;
    });
  }
}

}  // namespace

void add_flags(CLI::App& app, Request& request, std::initializer_list<FlagGroup> groups) {
  for (const RequestOption& option : request_options()) {
    if (std::ranges::count(groups, option.group) > 0) add_flag_for(app, request, option, false);
  }
}

void add_input_flags(CLI::App& app, Request& request, bool bare_file) {
  for (const RequestOption& option : request_options()) {
    if (option.group <= FlagGroup::kCorrections) add_flag_for(app, request, option, bare_file);
  }
  app.preparse_callback([&app](std::size_t /*arguments*/) { accept_unsigned_query(app); });
}

void add_join_flags(CLI::App& app, Request& request, Asks asks) {
  using enum RequestOption::Group;
  add_input_flags(app, request);
  add_flags(app, request, {kThreshold});
  if (asks != Asks::kThreshold) add_flags(app, request, {kNearest});
  add_flags(app, request, {kMethod, kTarget, kSets, kFilters, kSwap, kMap, kVia, kConditions});
}

void hide_passwords_in_mistakes(CLI::App& app) {
  app.failure_message([](const CLI::App* failed, const CLI::Error& error) {
    return with_passwords_hidden(CLI::FailureMessage::simple(failed, error));
  });
}

}  // namespace joinscope
