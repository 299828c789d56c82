#include "core/project/inputs/as_command.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace joinscope {
namespace {

void add_flag(std::vector<std::string>& words, std::string flag, std::string_view value) {
  if (value.empty()) return;
  words.push_back(std::move(flag));
  words.emplace_back(value);
}

/// So that the command works in any folder.
std::string from_root(const std::string& file) {
  return file.empty() || file == "none" ? file : std::filesystem::absolute(file).string();
}

void add_source_flags(std::vector<std::string>& words, const std::string& side,
                      const SetSource& source) {
  if (source.file.empty()) return;
  add_flag(words, side, from_root(source.file));
  add_flag(words, side + "-graph", from_root(source.graph));
  add_flag(words, side + "-metadata", from_root(source.metadata));
  for (const ReadOption& option : read_options()) {
    const std::string flag = fmt::format("{}-{}", side, option.flag);
    const std::string& value = source.options.*option.member;
    if (!option.is_switch) add_flag(words, flag, value);
    if (option.is_switch && value == "yes") words.push_back("--" + flag);
  }
}

}  // namespace

std::string as_command(std::string_view command, const OpenRequest& request, Metric metric,
                       const JoinSpec& spec) {
  std::vector<std::string> words{std::string(command)};
  const auto add_all = [&](std::vector<std::string> more) {
    std::ranges::move(more, std::back_inserter(words));
  };
  add_flag(words, "--project", from_root(request.project_file));
  add_flag(words, "--sample", request.sample);
  add_source_flags(words, "--data", request.data);
  add_source_flags(words, "--queries", request.queries);
  if (request.metric || metric != Metric::kL2) add_flag(words, "--metric", name_of(metric));
  if (request.normalize) words.emplace_back("--normalize");
  if (spec.is_posed())
    add_flag(words, spec.is_nearest() ? "-k" : "--threshold",
             spec.is_nearest() ? fmt::to_string(spec.asked().k())
                               : fmt::to_string(spec.asked().threshold()));
  // Spelled out, as a file may bring a graph or settings of its own.
  if (!spec.config.exact() || spec.automatic) add_flag(words, "--index", name_of(spec.index.kind));
  if (spec.index.kind == IndexKind::kLearned)
    add_flag(words, "--learn-from", from_root(request.learn_from));
  IndexOptions usual;
  if (!request.project_file.empty()) usual.seed = ~spec.index.seed;
  add_all(flags_between(usual, spec.index));
  add_all(spec.automatic ? std::vector<std::string>{"--method", "auto"} : to_flags(spec.config));
  if (spec.target_recall != JoinSpec().target_recall)
    add_flag(words, "--target-recall", fmt::to_string(spec.target_recall));

  std::string line = "joinscope-cli";
  for (const std::string& word : words) line.append(" ").append(shell_word(word));
  return line;
}

}  // namespace joinscope
