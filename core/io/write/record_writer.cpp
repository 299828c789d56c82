#include "core/io/write/record_writer.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"
#include "core/support/file_kinds.hpp"

namespace joinscope {
namespace {

char delimiter_for(const std::filesystem::path& path) {
  check_extension(path, FileKind::kTable);
  const std::string extension = output_extension(path);
  if (extension == ".jsonl" || extension == ".ndjson") return 0;
  return extension == ".tsv" ? '\t' : ',';
}

using Digits = std::array<char, 32>;

template <class T>
std::string_view to_digits(T value, Digits& digits) {
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace

RecordWriter::RecordWriter(const std::filesystem::path& path,
                           const std::vector<std::string>& columns)
    : delimiter_(delimiter_for(path)), file_(path) {
  for (const std::string& column : columns) {
    if (delimiter_ == 0) {
      prefixes_.push_back((prefixes_.empty() ? "{" : ",") + json_string(column) + ":");
    } else {
      prefixes_.emplace_back(prefixes_.empty() ? 0 : 1, delimiter_);
    }
  }
  if (delimiter_ == 0) return;
  for (const std::string& column : columns) add(column);
}

void RecordWriter::add_formatted(std::string_view cell) {
  pending_.append(prefixes_[column_]).append(cell);
  if (++column_ < prefixes_.size()) return;
  column_ = 0;
  if (delimiter_ == 0) pending_.push_back('}');
  pending_.push_back('\n');
  if (pending_.size() > (1U << 19U)) {
    file_.write(pending_);
    pending_.clear();
  }
}

void RecordWriter::add(std::int64_t value) {
  Digits digits;
  add_formatted(to_digits(value, digits));
}

void RecordWriter::add(ShownId id) {
  Digits digits;
  add_formatted(id.visit([&](auto number) { return to_digits(number, digits); }));
}

void RecordWriter::add(float value) {
  Digits digits;
  add_formatted(to_digits(value, digits));
}

void RecordWriter::add(std::string_view text) {
  add_formatted(delimiter_ == 0 ? json_string(text) : csv_cell(text, delimiter_));
}

void RecordWriter::commit() {
  file_.write(pending_);
  file_.commit();
}

}  // namespace joinscope
