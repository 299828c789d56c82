#include <fmt/format.h>

#include "core/io/bytes/text.hpp"
#include "core/io/trees/json_tree.hpp"
#include "core/io/trees/tree_files.hpp"
#include "core/io/trees/tree_records.hpp"

namespace joinscope {
namespace {

Value parse_json_line(std::string_view line, Tree& tree) {
  std::string_view fault = "it holds a list of rows";
  try {
    const Value row = parse_json_text(line, tree);
    const Value first = tree.size(row) > 1 && row.is(Kind::kList) ? tree.at(row, 0) : Value();
    if (!first.is_map() && tree.size(first) == 0) return row;
  } catch (const MalformedJson&) {
    fault = "it is not valid JSON, or cut short";
  }
  throw Error(fmt::format(
      "{}. JSON Lines has one row on each line; if the file is one JSON value, say --format json",
      fault));
}

/// Parses a batch of lines at a time, so that the tree stays small.
class JsonLines : public TreeRecords {
 public:
  JsonLines(Tree& tree, Reading& reading)
      : TreeRecords(tree, {{"", Value()}}, "value"), file_(reading) {
    longest_opened_ = 16;
  }

  TableSample sample() override {
    LineReader first_lines(file_.look_ahead());
    lines_ = &first_lines;
    TableSample first = TreeRecords::sample();
    lines_ = &file_;
    return first;
  }

  bool next() override {
    if (next_row_ == numbers_.size()) parse_batch();
    if (numbers_.empty()) return false;
    line = numbers_[next_row_];
    return TreeRecords::next();
  }

  std::optional<Matrix> whole_column(std::size_t /*column*/) override { return std::nullopt; }

 private:
  void rewind() override { numbers_.resize(next_row_ = 0); }

  void parse_batch() {
    rewind();
    tree_ = Tree();
    std::vector<Value> batch;
    std::optional<std::string_view> text;
    for (std::size_t bytes = 0; bytes < (1U << 17U) && (text = lines_->next());) {
      const std::string_view row = trimmed(*text);
      if (row.empty() || row.starts_with('#') || row.starts_with("//")) continue;
      bytes += row.size();
      numbers_.push_back(lines_->number());
      batch.push_back(naming([&] { return fmt::format("line {}", numbers_.back()); },
                             [&] { return parse_json_line(row, tree_); }));
    }
    tree_.finish();
    columns_.front().cells = tree_.add_items(Kind::kList, std::move(batch));
  }

  LineReader file_;
  LineReader* lines_ = &file_;
  /// The line of each row of the batch.
  std::vector<std::size_t> numbers_;
};

}  // namespace

Contents read_json_lines(Reading& reading) {
  if (reading.in.peek(64).starts_with(R"({"step":0,"phase":")")) {
    throw Error(
        "it is the trace of a search, and holds no vectors. Open its index first, and then "
        "the trace; on the command line, give it with --trace");
  }
  Tree tree;
  JsonLines records(tree, reading);
  return {read_records(records, TableUse::kVectors, reading)};
}

Columns read_json_columns(Reading& reading, TableUse use) {
  Tree tree;
  JsonLines records(tree, reading);
  return read_columns(records, use, reading);
}

}  // namespace joinscope
