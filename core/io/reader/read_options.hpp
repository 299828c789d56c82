#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace joinscope {

/// Corrections to what the readers work out by themselves, as typed. Empty means "detect".
struct ReadOptions {
  std::string format;
  std::string encoding;
  std::string delimiter;
  std::string decimal;
  std::string header;
  /// Columns go by heading, or by number from 0. "none" leaves the role unfilled.
  std::string name_column;
  std::string label_column;
  std::string image_column;
  std::string vector_column;
  /// Separated by commas.
  std::string skip_columns;
  std::string keep_columns;
  std::string key_column;
  std::string collection;
  std::string number_type;
  /// "yes" or "no".
  std::string skip_empty;

  [[nodiscard]] bool skips_empty() const { return skip_empty == "yes"; }
  bool operator==(const ReadOptions&) const = default;
};

/// One member of ReadOptions. The flags, the dialog and "copy as command" all read this table.
struct ReadOption {
  /// Without its dashes.
  std::string_view flag;
  std::string ReadOptions::*member;
  std::string_view help;
  /// Its usual values, where they do not depend on the file.
  std::vector<std::string> choices;
  /// Its flag takes no value, and stands for "yes".
  bool is_switch = false;
};
/// Defined beside the formats, which it lists.
std::span<const ReadOption> read_options();

}  // namespace joinscope
