#include "core/project/as_command.hpp"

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
    add_flag(words, fmt::format("{}-{}", side, option.flag), source.options.*option.member);
  }
}

}  // namespace

std::vector<std::string> input_flags(const OpenRequest& request, const Project& project) {
  std::vector<std::string> words;
  add_flag(words, "--project", from_root(request.project_file));
  add_flag(words, "--sample", request.sample);
  add_source_flags(words, "--data", request.data);
  add_source_flags(words, "--queries", request.queries);
  const Metric metric = project.workload().metric;
  if (request.metric || metric != Metric::kL2) add_flag(words, "--metric", name_of(metric));
  if (request.normalize) words.emplace_back("--normalize");

  // --index would set an imported graph aside, and a project file may have other settings.
  const IndexPtr own = project.built_index(IndexRole::kData);
  const bool imported = own && own->kind == IndexKind::kImported;
  const bool spelled_out = !request.project_file.empty();
  const IndexOptions& options = project.options();
  const bool may_have_graph = request.index || !request.data.graph.empty();
  if (!imported && (spelled_out || may_have_graph || options.kind != IndexOptions().kind)) {
    add_flag(words, "--index", name_of(options.kind));
  }
  if (spelled_out || options.seed != IndexOptions().seed) {
    add_flag(words, "--seed", std::to_string(options.seed));
  }
  return words;
}

std::string as_command(const OpenRequest& request, const Project& project, double threshold,
                       const JoinConfig& config) {
  std::vector<std::string> words = input_flags(request, project);
  add_flag(words, "--threshold", fmt::to_string(threshold));
  std::ranges::move(to_flags(config), std::back_inserter(words));
  std::string line = "joinscope-cli join";
  for (const std::string& word : words) line.append(" ").append(shell_word(word));
  return line;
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
