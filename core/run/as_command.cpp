// From a document to the request that repeats it, and from a request to a command.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/api/request.hpp"
#include "core/api/rows.hpp"
#include "core/support/server_address.hpp"

namespace joinscope {
namespace {

/// The options that make `usual` into `owner`.
template <class Owner>
OptionChanges options_between(const Owner& usual, const Owner& owner) {
  OptionChanges changes;
  for (const Option<Owner>& option : options_of<Owner>()) {
    if (!option.flag.empty() && option.get(owner) != option.get(usual))
      changes[std::string(option.key)] = option.get(owner);
  }
  return changes;
}

SidesRequest sides_asked(const Document& document) {
  const JoinSpec& spec = document.spec;
  const JoinSpec opened = document.origin.spec.between(spec.sides);
  const std::vector<NamedSet>& sets = document.project.catalog().sets;
  SidesRequest sides;
  if (spec.sides != document.origin.spec.sides) {
    sides.query_set = sets[spec.sides.queries].name;
    sides.data_set = sets[spec.sides.data].name;
  }
  // A filter that a project has saved is lifted by one that names all rows.
  const auto rows = [&](SetId side, const auto& filter, const auto& saved) {
    const VectorSet& set = *sets[side].set;
    if (filter == saved) return RowChoice();
    return RowChoice{to_row_list(set, filter ? *filter : RowMask(set.rows(), true))};
  };
  sides.query_rows = rows(spec.sides.queries, spec.query_filter, opened.query_filter);
  sides.data_rows = rows(spec.sides.data, spec.data_filter, opened.data_filter);
  sides.conditions = spec.conditions;
  if (!spec.config.nnmap()) return sides;
  for (const SetId set : spec.via) sides.via.push_back(sets[set].name);
  if (spec.map) sides.map = options_between(NnMapOptions{.width = 0}, *spec.map);
  return sides;
}

SettingsRequest settings_of(const JoinSpec& spec, const JoinSpec& opened) {
  SettingsRequest settings{.threshold = spec.threshold(), .method = "auto"};
  if (spec.is_nearest()) {
    settings.k = spec.asked().k();
    settings.threshold = spec.limit;
  }
  if (!spec.automatic) {
    const Preset& preset = nearest_preset(spec.config);
    settings.method = preset.name;
    settings.switches = options_between(preset.config, spec.config);
  }
  // Under k, a target would have the search's width tuned anew.
  const bool retunes = spec.is_nearest() && !spec.automatic && spec.config.walks() &&
                       !settings.switches.contains("ef");
  if (spec.target_recall != opened.target_recall && !retunes)
    settings.target_recall = spec.target_recall;
  return settings;
}

void add_flag_words(std::string& line, const RequestOption& option, const OptionValue& value) {
  line += " " + option.flag();
  if (std::holds_alternative<bool>(value)) return;
  std::string text = to_text(value);
  const std::size_t path = option.value_name == "LIST" && text.starts_with('@') ? 1 : 0;
  if (is_server_address(text))
    text = without_passwords(text);
  else if ((path > 0 || option.value_name == "FILE" || option.value_name == "DIR") &&
           text != "none")
    text = text.substr(0, path) + std::filesystem::absolute(text.substr(path)).string();
  line += " " + shell_word(text);
}

}  // namespace

std::optional<Request> request_of(const Document& document, const Task& task) {
  Catalog now = document.project.catalog();
  // Marks on rows change only what is kept.
  const auto on_row = [](const Verdict& given) { return given.row == kNoRow; };
  if (!std::holds_alternative<task::Dedup>(task) && std::ranges::all_of(now.verdicts, on_row) &&
      std::ranges::all_of(document.origin.catalog.verdicts, on_row))
    now.verdicts = document.origin.catalog.verdicts;
  if (!document.request.names_input() || document.spec.conditions.swapped ||
      now != document.origin.catalog)
    return std::nullopt;

  const JoinSpec& spec = document.spec;
  Request request{task, document.request, sides_asked(document),
                  settings_of(spec, document.origin.spec)};
  // The metric may have followed from a similarity, which the request gives as a threshold.
  if (now.metric != Metric::kL2) request.inputs.metric = now.metric;
  if (spec.index.kind != document.origin.spec.index.kind) request.inputs.index = spec.index.kind;
  if (spec.index.kind != IndexKind::kLearned) request.inputs.learn_from.clear();
  for (const auto& [key, value] : options_between(document.origin.spec.index, spec.index))
    request.inputs.index_options[key] = value;
  return request;
}

std::string as_command(const Request& request) {
  const auto* join = std::get_if<task::Join>(&request.task);
  const auto* dedup = std::get_if<task::Dedup>(&request.task);
  std::string line = "joinscope-cli ";
  line += dedup != nullptr                                     ? "dedup"
          : join == nullptr                                    ? "groups"
          : request.settings.k || join->asks == Asks::kNearest ? "knn"
                                                               : "join";
  const auto* match = std::get_if<task::Match>(&request.task);
  if (match != nullptr) line = match->many ? "joinscope-cli match --many" : "joinscope-cli match";
  for (const RequestOption& option : request_options()) {
    using enum RequestOption::Group;
    if (match != nullptr && option.group > kCorrections && option.group != kSets &&
        option.group != kFilters && option.group != kConditions)
      continue;
    for (const OptionValue& value : option.get(request)) add_flag_words(line, option, value);
  }
  if (dedup != nullptr && !dedup->keep_by.empty())
    line += " --keep-by " + shell_word(dedup->keep_by);
  if (dedup != nullptr && dedup->keep != KeepRule::kFirst)
    line += fmt::format(" --keep {}", name_of(dedup->keep));
  return line;
}

std::string as_flags(const OptionChanges& changes) {
  std::string line;
  for (const RequestOption& option : request_options()) {
    if (const auto found = changes.find(option.name); found != changes.end())
      add_flag_words(line, option, found->second);
  }
  return line.substr(std::min<std::size_t>(line.size(), 1));
}

std::string describe(const Notice& notice,
                     const std::function<std::string(const OptionChanges&)>& spell) {
  if (!notice.remedy) return notice.text;
  return fmt::format("{}; {} {}", notice.text, spell(notice.remedy->changes),
                     notice.remedy->effect);
}

std::string shell_word(std::string_view word) {
  const auto is_plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '+' && c <= ':') || c == '_';
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

}  // namespace joinscope
