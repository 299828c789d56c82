#include "core/io/folder_columns.hpp"

#include <algorithm>
#include <charconv>
#include <set>

#include "core/io/bytes/text.hpp"
#include "core/io/tables/headings.hpp"

namespace joinscope {
namespace {

constexpr std::array<std::pair<ColumnRole, std::string ReadOptions::*>, 3> kRoleOptions{
    {{ColumnRole::kName, &ReadOptions::name_column},
     {ColumnRole::kLabel, &ReadOptions::label_column},
     {ColumnRole::kKey, &ReadOptions::key_column}}};

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    unsigned char letter = text[at];
    const std::string_view digits = text.substr(at + 1, 2);
    unsigned char coded = 0;
    if (letter == '%' && digits.size() == 2 &&
        std::from_chars(digits.begin(), digits.end(), coded, 16).ptr == digits.end()) {
      letter = coded;
      at += 2;
    }
    plain += static_cast<char>(letter);
  }
  return to_utf8(plain);
}

std::string split_of(const std::filesystem::path& relative) {
  for (const std::filesystem::path& part : relative) {
    const std::string name = lower_case(part.string());
    std::string word = name.substr(0, name.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    if (name.find('=') == name.npos &&
        is_among({"train", "test", "validation", "valid", "val", "dev", "eval"}, word))
      return word;
  }
  return {};
}

}  // namespace

FolderColumns::FolderColumns(const std::filesystem::path& folder,
                             std::span<const std::filesystem::path> shards) {
  std::vector<SideColumn> found;
  const auto note = [&](const std::string& name, std::size_t shard, const std::string& value) {
    auto column = std::ranges::find(found, name, &SideColumn::name);
    if (column == found.end()) column = found.insert(column, SideColumn(name));
    if (column->size() > shard || value.empty() || value == "__HIVE_DEFAULT_PARTITION__") return;
    const ColumnType type = type_of_text(value);
    column->type = column->all_missing() ? type : common_type(column->type, type);
    column->pad(shard);
    column->add(value);
  };
  std::set<std::string> splits;
  for (const auto& shard : shards) splits.insert(split_of(shard.lexically_relative(folder)));
  splits.erase("");
  for (std::size_t shard = 0; shard < shards.size(); ++shard) {
    const std::filesystem::path relative = shards[shard].lexically_relative(folder);
    for (const std::filesystem::path& part : relative.parent_path()) {
      const std::string name = part.string();
      if (const std::size_t sign = name.find('='); sign != name.npos && sign > 0)
        note(percent_decoded(name.substr(0, sign)), shard, percent_decoded(name.substr(sign + 1)));
    }
    if (splits.size() > 1) note("split", shard, split_of(relative));
  }
  for (SideColumn& column : found) {
    column.pad(shards.size());
    by_shard_.add(std::move(column));
  }
}

void FolderColumns::claim_roles(ReadOptions& options) {
  for (const auto& [role, member] : kRoleOptions) {
    if (by_shard_.find(options.*member) != nullptr)
      claimed_.*member = std::exchange(options.*member, "none");
  }
}

void FolderColumns::add_rows(std::size_t shard, std::size_t count) {
  if (!empty()) shard_of_row_.insert(shard_of_row_.end(), count, static_cast<RowId>(shard));
}

void FolderColumns::finish(Columns& columns, Reading& reading) const {
  const auto is_label = [](const SideColumn* column) {
    return column != nullptr && is_among(kLabelHeadings, heading_key(column->name));
  };
  const Columns rows = by_shard_.select(shard_of_row_);
  ReadOptions chosen = claimed_;
  const SideColumn* label = columns.with_role(ColumnRole::kLabel);
  for (std::size_t place = 0; place < rows.size() && reading.options.label_column.empty();
       ++place) {
    if (label != nullptr && (is_label(label) || !is_label(&rows[place]))) continue;
    label = &rows[place];
    chosen.label_column = label->name;
  }
  for (std::size_t place = 0; place < rows.size(); ++place) {
    std::vector<ColumnRole> roles;
    for (const auto& [role, member] : kRoleOptions) {
      if (chosen.*member != rows[place].name) continue;
      roles.push_back(role);
      reading.facts.understood.*member = rows[place].name;
    }
    const SideColumn* own = columns.find(rows[place].name);
    if (own == nullptr) reading.facts.columns.push_back(rows[place].name);
    Columns one;
    one.add(own != nullptr ? *own : rows[place], roles);
    columns.merge(one);
  }
}

}  // namespace joinscope
