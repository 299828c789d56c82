#include "core/io/tables/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <limits>

#include "core/io/bytes/text.hpp"
#include "core/io/tables/blobs.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

std::optional<double> parse_plain_number(std::string_view text) {
  double value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status == std::errc::invalid_argument || end != text.data() + text.size()) return {};
  if (status == std::errc()) return value;
  const bool tiny = text.find("e-") != kNowhere || text.find("E-") != kNowhere;
  return tiny ? 0 : std::numeric_limits<double>::infinity();
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != kNowhere; at += to.size()) {
    text.replace(at, from.size(), to);
  }
}

/// Takes out `mark` where it groups the digits before the decimal mark in threes.
void ungroup(std::string& text, char mark) {
  const std::size_t first = text.starts_with('-') ? 1 : 0;
  std::size_t at = text.find_first_not_of("0123456789", first);
  if (at == kNowhere || at == first || at > first + 3 || text[first] == '0') return;
  while (at < text.size() && text[at] == mark &&
         std::min(text.find_first_not_of("0123456789", at + 1), text.size()) == at + 4) {
    text.erase(at, 1);
    at += 3;
  }
}

/// As people and spreadsheets write numbers.
std::optional<double> parse_dressed_number(std::string_view cell, char decimal) {
  if (cell.size() > 400) return std::nullopt;
  std::string text(cell);
  if (std::ranges::any_of(text, [](char letter) { return (letter & 0x80) != 0; })) {
    replace_all(text, "\u2212", "-");
    for (const char* space : {"\u00A0", "\u202F", "\u2009"}) replace_all(text, space, " ");
    replace_all(text, "\u200B", "");
  }
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  ungroup(text, decimal == '.' ? ',' : '.');
  ungroup(text, '\'');
  if (decimal == ',') {
    if (text.find('.') != kNowhere) return std::nullopt;
    ungroup(text, ' ');
    std::ranges::replace(text, ',', '.');
  }
  return parse_plain_number(text);
}

char closing_bracket(char opening) {
  return opening == '[' ? ']' : opening == '{' ? '}' : opening == '(' ? ')' : '\0';
}

/// What stands inside "[...]", "{...}" or "(...)".
std::optional<std::string_view> bracketed(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.size() < 2 || closing_bracket(cell.front()) != cell.back()) return std::nullopt;
  return cell.substr(1, cell.size() - 2);
}

/// The length of a start such as "tensor(" or "np.array(", or 0.
std::size_t call_length(std::string_view text) {
  if (text.empty() || text.front() < 'A') return 0;
  const auto* end = std::ranges::find_if(text, [](char c) {
    return c != '.' && (c < '0' || c > '9') && (c < 'A' || c > 'z' || c == '[');
  });
  return end != text.end() && *end == '(' ? end - text.begin() + 1 : 0;
}

/// The list inside "tensor([...])" or "array([...], dtype=float32)"; else all of it.
std::string_view without_call(std::string_view cell) {
  cell = trimmed(cell);
  const std::string_view inside = trimmed(cell.substr(call_length(cell)));
  if (inside.size() == cell.size() || !inside.starts_with('[') || !inside.ends_with(')'))
    return cell;
  return inside.substr(0, inside.rfind(']') + 1);
}

}  // namespace

bool RecordReader::is_padding(char letter) const {
  return letter == ' ' || (letter == '\t' && delimiter_ != '\t');
}

bool RecordReader::ends_cell(std::size_t at) const {
  if (delimiter_ == ' ') return at == record_.size() || is_padding(record_[at]);
  while (at < record_.size() && is_padding(record_[at])) ++at;
  return at == record_.size() || record_[at] == delimiter_;
}

std::size_t RecordReader::closing_quote(std::size_t opening) {
  for (std::size_t at = opening + 1;;) {
    const std::size_t quote = record_.find('"', at);
    if (quote != kNowhere && record_.compare(quote, 2, "\"\"") != 0) return quote;
    at = quote == kNowhere ? record_.size() : quote + 2;
    if (quote != kNowhere) continue;
    if (delimiter_ == ' ') return kNowhere;  // among words, a lone quote is one of them
    const auto more = lines_.next();
    if (!more || record_.size() > kMaxLineBytes) {
      throw Error(fmt::format("a quote on line {} is not closed{}", line_,
                              more ? " within the limit of 16 MiB" : ""));
    }
    record_.append("\n").append(*more);
  }
}

std::optional<RecordReader::Extent> RecordReader::quoted_cell(std::size_t& at) {
  const std::size_t closing = closing_quote(at);
  if (closing == kNowhere || !ends_cell(closing + 1)) return std::nullopt;
  Extent extent{at + 1, at + 1};
  for (std::size_t i = at + 1; i < closing; i += record_[i] == '"' ? 2 : 1) {
    record_[extent.end++] = record_[i];
  }
  at = end_of_plain_cell(closing + 1);
  return extent;
}

std::size_t RecordReader::end_of_list(std::size_t begin) {
  const std::size_t call = call_length(std::string_view(record_).substr(begin));
  if (record_[begin + call] != '[') return begin;
  std::size_t end = begin + call;
  // NumPy breaks the lines of a long vector, and may put its type on a line of its own.
  const auto reaches = [&](const char* within, bool goes_on) {
    for (std::size_t from = end; (end = record_.find_first_not_of(within, from)) == kNowhere;) {
      from = record_.size();
      const auto more =
          goes_on && from - begin > 40 && from < kMaxLineBytes ? lines_.next() : std::nullopt;
      if (!more) return false;
      record_.append("\n").append(*more);
    }
    return true;
  };
  if (!reaches("[", false) || !reaches("0123456789+-.eE, \n", true) || record_[end] != ']')
    return begin;
  end = std::min(record_.find_first_not_of(']', end), record_.size());
  if (call > 0) {
    if (!reaches(", \n", true)) return begin;
    end = record_.find(')', end);
    while (end != kNowhere && !ends_cell(end + 1)) end = record_.find(')', end + 1);
    return end == kNowhere ? begin : end;
  }
  return ends_cell(end) ? end - 1 : begin;
}

std::size_t RecordReader::end_of_plain_cell(std::size_t begin) {
  // A vector in brackets is one cell even without quotes.
  if (begin < record_.size() && record_[begin] >= 'A') begin = end_of_list(begin);
  const std::string_view record = record_;
  const char other = delimiter_ == ' ' ? '\t' : delimiter_;
  while (begin < record.size() && record[begin] != delimiter_ && record[begin] != other) ++begin;
  return begin;
}

void RecordReader::split() {
  extents_.clear();
  for (std::size_t at = 0; at <= record_.size(); ++at) {
    while (at < record_.size() && is_padding(record_[at])) ++at;
    if (at == record_.size() && delimiter_ == ' ') break;
    std::optional<Extent> extent;
    if (quotes_ && record_[at] == '"') extent = quoted_cell(at);
    if (!extent) {
      extent = {at, end_of_plain_cell(at)};
      at = extent->end;
      while (extent->end > extent->begin && is_padding(record_[extent->end - 1])) --extent->end;
    }
    extents_.push_back(*extent);
    if (extents_.size() > 2 * kMaxDimension) {
      throw Error(fmt::format("line {} has more cells than the limit of 65,536 dimensions", line_));
    }
  }
  cells_.clear();
  for (const auto [begin, end] : extents_) cells_.emplace_back(record_.data() + begin, end - begin);
}

void RecordReader::bracket_list_cells() {
  bracketed_.clear();
  for (std::string_view& cell : cells_) {
    const std::size_t first_end = cell.find(list_separator_);
    if (first_end == kNowhere || !parse_number(cell.substr(0, first_end), '.')) continue;
    // A name may start with a number too, but hardly ends with one as well.
    const std::string_view last = cell.substr(cell.rfind(list_separator_) + 1);
    if ((last.empty() || parse_number(last, '.')) && kind_of_cell(cell) == CellKind::kText) {
      cell = bracketed_.emplace_back(fmt::format("[{}]", cell));
    }
  }
}

bool RecordReader::next() {
  while (const auto line = lines_.next()) {
    if (trimmed(*line).empty()) continue;
    line_ = lines_.number();
    record_ = *line;
    split();
    if (list_separator_ != 0) bracket_list_cells();
    return true;
  }
  return false;
}

std::optional<double> parse_number(std::string_view cell, char decimal) {
  if (decimal == '.') {
    if (const auto value = parse_plain_number(cell)) return value;
  }
  return parse_dressed_number(cell, decimal);
}

std::optional<std::string_view> parse_vector(std::string_view cell, std::vector<double>& values) {
  std::string_view rest = cell;
  for (int depth = 0; depth < 4; ++depth) rest = bracketed(without_call(rest)).value_or(rest);
  const auto separates = [](char c) {
    return c == ',' || c == ';' || c == '|' || static_cast<unsigned char>(c) <= ' ';
  };
  while (!(rest = trimmed(rest)).empty()) {
    double plain = 0;
    const auto [end, status] = std::from_chars(rest.begin(), rest.end(), plain);
    if (status == std::errc() && end != rest.end() && *end == ',') {
      values.push_back(plain);
      rest = {end + 1, rest.end()};
      continue;
    }
    std::string_view word(rest.begin(), std::ranges::find_if(rest, separates));
    rest = trimmed(rest.substr(word.size()));
    if (!rest.empty() && separates(rest.front())) rest.remove_prefix(1);
    // NumPy 2 prints the elements of a list as np.float32(0.5), and torch as tensor(0.5).
    if ((word.starts_with("np.") || word.starts_with("tensor")) && word.find('(') != kNowhere) {
      word = bracketed(word.substr(word.find('('))).value_or(word);
    }
    const auto value = parse_number(word, '.');
    if (!value) return word;
    values.push_back(*value);
  }
  return std::nullopt;
}

bool can_end_a_word(std::string_view part, std::string_view next) {
  const auto is_digits = [](std::string_view text) {
    return text.find_first_not_of("0123456789") == kNowhere;
  };
  return kind_of_cell(part) != CellKind::kNumber ||
         (is_digits(part) && part != "0" && next.find('.') != kNowhere);
}

bool is_missing_word(std::string_view cell) {
  for (const std::string_view missing :
       {"", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None", "<NA>"}) {
    if (cell == missing) return true;
  }
  // A spreadsheet's errors, such as #DIV/0! and #NAME?.
  return cell.size() > 4 && cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?'));
}

CellKind kind_of_cell(std::string_view cell) {
  cell = trimmed(cell);
  if (parse_number(cell, '.') || parse_number(cell, ',')) return CellKind::kNumber;
  if (is_missing_word(cell)) return CellKind::kMissing;
  if (cell == kOtherCell) return CellKind::kOther;
  if (!bracketed(without_call(cell)))
    return is_base64_vector(cell) ? CellKind::kVector : CellKind::kText;
  std::vector<double> values;
  parse_vector(cell, values);
  // An accountant's negative number, which is then refused rather than read as a vector.
  if (values.size() == 1 && cell.front() == '(') return CellKind::kNumber;
  return values.empty() ? CellKind::kText : CellKind::kVector;
}

}  // namespace joinscope
