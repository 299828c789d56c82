#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/readers.hpp"
#include "core/io/tables/records.hpp"

namespace joinscope {
namespace {

/// Takes the first line that is not blank off `text`.
std::string_view take_line(std::string_view& text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of("\r\n \t")));
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  return line;
}

std::optional<MatrixShape> parse_counts(std::string_view line) {
  MatrixShape shape;
  for (std::uint64_t* count : {&shape.rows, &shape.dimension}) {
    line = trimmed(line);
    const auto parsed = std::from_chars(line.data(), line.data() + line.size(), *count);
    if (parsed.ec != std::errc()) return std::nullopt;
    line.remove_prefix(parsed.ptr - line.data());
  }
  return trimmed(line).empty() ? std::optional(shape) : std::nullopt;
}

MatrixShape required_counts(std::string_view line) {
  const auto shape = parse_counts(line);
  if (!shape) throw Error("its first line is not the number of words and the dimension");
  shape->check();
  return *shape;
}

/// Where the word ends on a line that should have this many numbers after it.
std::size_t end_of_word(std::string_view line, std::size_t dimension) {
  constexpr std::string_view kBlanks = " \t";
  const auto is_blank = [](char letter) { return letter == ' ' || letter == '\t'; };
  const std::size_t first = std::min(line.find_first_of(kBlanks), line.size());
  std::size_t parts = 0;
  std::size_t end = line.size();
  while (end > first && parts < dimension) {
    --end;
    parts += is_blank(line[end]) && !is_blank(line[end - 1]) ? 1 : 0;
  }
  if (end == first) return first;
  const std::string_view word = line.substr(0, end);
  const std::string_view rest = trimmed(line.substr(end));
  const bool spaced = can_end_a_word(word.substr(word.find_last_of(kBlanks) + 1),
                                     rest.substr(0, rest.find_first_of(kBlanks)));
  return spaced ? end : first;
}

}  // namespace

bool looks_like_word2vec_binary(std::string_view head, std::string_view extension) {
  const std::string_view start = head;
  if (!parse_counts(take_line(head))) return false;
  return !looks_like_text(start) || (extension == ".bin" && !looks_like_word2vec_text(start));
}

Contents read_word2vec_binary(Reading& reading) {
  ByteReader& in = reading.in;
  reading.facts.stored_type = name_of(Scalar::kFloat32);
  std::string_view head = in.peek(64);
  const std::size_t available = head.size();
  const MatrixShape shape = required_counts(take_line(head));
  in.skip(available - head.size());
  in.expect(shape.bytes(Scalar::kFloat32), fmt::format("{} words", shape.rows));
  MatrixBuilder matrix(shape);
  std::vector<std::string> words;
  const auto skip_line_ends = [&] {
    while (in.peek(1) == "\n" || in.peek(1) == "\r") in.skip(1);
  };
  while (matrix.rows() < shape.rows) {
    skip_line_ends();
    const std::string_view ahead = in.peek(4096);
    const std::size_t length = ahead.find(' ');
    if (length == std::string_view::npos) {
      throw Error(fmt::format("it is cut short or damaged at the word of row {}", matrix.rows()));
    }
    words.emplace_back(ahead.substr(0, length));
    in.skip(length + 1);
    matrix.read(in, {}, 1);
  }
  skip_line_ends();
  in.expect_end();
  mend_names(words, reading);
  return {VectorSet(matrix.finish()).with_texts(ColumnRole::kName, words)};
}

bool looks_like_word2vec_text(std::string_view head) {
  const auto shape = parse_counts(take_line(head));
  if (!shape) return false;
  const std::string_view second = trimmed(take_line(head));
  const std::size_t space = end_of_word(second, shape->dimension);
  if (space == second.size()) return false;
  std::vector<double> values;
  const bool numeric = !parse_vector(second.substr(space), values);
  // A plain table of two columns starts with two numbers as well.
  if (values.size() == 1 && parse_number(second.substr(0, space), '.')) return false;
  return values.size() == shape->dimension || (numeric && head.empty() && values.size() > 1);
}

Contents read_word2vec_text(Reading& reading) {
  LineReader lines(reading);
  const auto next_filled_line = [&] {
    std::optional<std::string_view> line = lines.next();
    while (line && trimmed(*line).empty()) line = lines.next();
    return trimmed(line.value_or(""));
  };
  const MatrixShape shape = required_counts(next_filled_line());
  reading.in.expect(2 * shape.bytes(Scalar::kUint8), fmt::format("{} words", shape.rows));
  // A table of two columns: the word, and the rest of the line.
  TextRecords records({{"word", "vector"}, {{"word", "[0]"}}, 2},
                      [&](CellTexts& cells, auto& number) {
                        const std::string_view text = next_filled_line();
                        const std::size_t space = end_of_word(text, shape.dimension);
                        cells = {text.substr(0, space), text.substr(space)};
                        number = lines.number();
                        return !text.empty();
                      });
  VectorSet set = read_records(records, TableUse::kVectors, reading);
  if (set.rows() != std::min<std::size_t>(shape.rows, reading.most_rows) ||
      set.dimension() != shape.dimension) {
    throw Error(
        fmt::format("{}its first line promises {} words of {} dimensions, and it has {} of {}",
                    set.rows() < shape.rows ? "it is cut short: " : "", shape.rows, shape.dimension,
                    set.rows(), set.dimension()));
  }
  return {std::move(set)};
}

}  // namespace joinscope
