#include "core/io/trees/json_tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "core/io/bytes/json.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/line_reader.hpp"
#include "core/io/tables/blobs.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// Hands the JSON library a file's text a piece at a time, inside one more pair of brackets. Lists
/// of numbers are nearly all of its bytes, and are parsed here, many times faster. In their place,
/// and in that of Python's NaN, the library sees a null.
class JsonFeed {
 public:
  JsonFeed(Reading& reading, Tree& tree) : in_(reading.in), mender_(reading), tree_(tree) {}

  /// For the library: two iterators are equal once the text has ended.
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    JsonFeed* feed;
    char operator*() const { return feed->piece_[feed->used_]; }
    Iterator& operator++() {
      ++feed->used_;
      return *this;
    }
    bool operator==(const Iterator& /*end*/) const {
      return feed->used_ == feed->piece_.size() && !feed->refill();
    }
  };

  /// What the last null stood for.
  Value take_hidden() { return std::exchange(hidden_, {}); }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] bool ended() const { return ended_; }

 private:
  static bool is_blank(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

  void skip(std::string_view passed) {
    line_ += std::ranges::count(passed, '\n');
    in_.skip(passed.size());
  }

  /// Also comments, the fences of Markdown, and the end mark of DOS.
  void skip_blanks() {
    for (bool comment = false; !in_.at_end();) {
      const std::string_view ahead = in_.peek(256);
      const auto* end =
          comment ? std::ranges::find_if(ahead, [](char c) { return c == '\n' || c == '\r'; })
                  : std::ranges::find_if_not(ahead, is_blank);
      const char next = end == ahead.end() ? '\0' : *end;
      skip({ahead.begin(), end});
      if (end == ahead.end()) continue;
      if (!comment && next != '#' && next != '/' && next != '`' && next != '\x1A') return;
      comment = !comment;
    }
  }

  bool refill() {
    if (ended_) return false;
    used_ = 0;
    skip_blanks();
    const std::string_view ahead = in_.peek(64);
    ended_ = ahead.empty();
    if (ended_) {
      piece_ = depth_ == 0 ? "]" : " ";
      return true;
    }
    const char first = ahead[0];
    const bool opens = first == '[' || first == '{';
    piece_ = depth_ == 0 && opens && std::exchange(started_, true) ? "," : "";
    if (first == '"') {
      take_string();
    } else if ((first == '[' && take_numbers()) || (!opens && take_odd_number())) {
      piece_ += "null";
    } else {
      depth_ += opens ? 1 : first == ']' || first == '}' ? -1 : 0;
      if (depth_ > 64) throw Error("its JSON is nested deeper than the limit of 64");
      take_word();
    }
    return true;
  }

  void take_word() {
    const std::string_view ahead = in_.peek(1024);
    const std::size_t end =
        std::clamp<std::size_t>(ahead.find_first_of(",:[]{}\" \t\r\n"), 1, ahead.size());
    piece_.append(ahead.substr(0, end)).push_back(' ');
    // The library would take a zero byte for the end of the file.
    std::ranges::replace(piece_, '\0', '?');
    in_.skip(end);
  }

  bool take_odd_number() {
    const std::string_view ahead = in_.peek(9);
    for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
      if (!ahead.starts_with(word)) continue;
      hidden_ = Value::of_real(word == "NaN" ? std::nan("") : HUGE_VAL);
      in_.skip(word.size());
      return true;
    }
    return false;
  }

  void take_string() {
    in_.skip(1);
    piece_ = "\"";
    for (std::string_view ahead; !(ahead = in_.peek(512)).empty();) {
      std::size_t plain = std::min(ahead.find_first_of("\"\\"), ahead.size());
      const bool closes = plain == 0 && ahead[0] == '"';
      if (plain == 0 && is_surrogate(ahead) &&
          (is_low_surrogate(ahead) || !is_low_surrogate(ahead.substr(6)))) {
        // Half a character, which Python writes where a text was cut.
        piece_ += "\\ufffd";
        in_.skip(6);
        continue;
      }
      if (plain == 0) plain = closes ? 1 : is_surrogate(ahead) ? 12 : std::min(ahead.size(), 2UL);
      piece_.append(ahead.substr(0, plain));
      in_.skip(plain);
      if (closes) break;
      if (piece_.size() > kMaxLineBytes) {
        throw Error(fmt::format("a text on line {} is longer than the limit of 16 MiB", line_));
      }
    }
    mender_.mend(piece_, line_);
  }

  static unsigned escaped_unit(std::string_view text) {
    unsigned unit = 0;
    if (text.size() < 6 || !text.starts_with("\\u")) return 0;
    std::from_chars(text.data() + 2, text.data() + 6, unit, 16);
    return unit;
  }
  static bool is_surrogate(std::string_view text) { return escaped_unit(text) >> 11U == 0x1BU; }
  static bool is_low_surrogate(std::string_view text) { return escaped_unit(text) >> 10U == 0x37U; }

  /// False for any list that is not short and made of plain numbers. The library then takes it.
  bool take_numbers() {
    std::string_view start = trimmed(in_.peek(256).substr(1));
    // Python writes NumPy's floats in quotes when it is told to write anything.
    const bool quoted = start.starts_with('"') && start.find('.') < start.find('"', 1);
    if (quoted) start.remove_prefix(1);
    if (start.empty() || (start[0] != '-' && (start[0] < '0' || start[0] > '9'))) return false;
    std::string_view list;
    for (std::size_t reach = 2048; !list.ends_with(']'); reach *= 2) {
      list = in_.peek(reach);
      const std::size_t closing = list.find(']');
      if (closing == list.npos && (list.size() < reach || reach > 64 * kMaxDimension)) return false;
      if (closing != list.npos) list = list.substr(0, closing + 1);
    }
    numbers_.clear();
    for (const char* at = list.begin(); *at != ']';) {
      while (is_blank(*++at)) {
      }
      if (quoted && *at++ != '"') return false;
      const auto [end, status] = std::from_chars(at, list.end(), numbers_.emplace_back());
      // Long whole numbers are ids, and keep all their digits the slow way.
      if (status != std::errc() || std::abs(numbers_.back()) >= 0x1p53) return false;
      at = end;
      if (quoted && *at++ != '"') return false;
      while (is_blank(*at)) ++at;
      if (*at != ',' && *at != ']') return false;
    }
    hidden_ = tree_.add_numbers(numbers_);
    skip(list);
    return true;
  }

  ByteReader& in_;
  TextMender mender_;
  Tree& tree_;
  std::string piece_ = "[";
  std::size_t used_ = 0;
  std::size_t line_ = 1;
  int depth_ = 0;
  bool started_ = false;
  bool ended_ = false;
  Value hidden_;
  std::vector<double> numbers_;
};

class JsonTreeBuilder : public nlohmann::json_sax<nlohmann::json> {
 public:
  JsonTreeBuilder(JsonFeed& feed, Tree& tree) : feed_(feed), tree_(tree) {}

  [[nodiscard]] Value root() const { return stack_.back(); }

  bool null() override { return add(feed_.take_hidden()); }
  bool boolean(bool value) override { return add(Value::integer(value ? 1 : 0, Kind::kBool)); }
  bool number_integer(number_integer_t value) override { return add(Value::integer(value)); }
  bool number_unsigned(number_unsigned_t value) override {
    if (value > INT64_MAX) return add(tree_.add_text(std::to_string(value)));
    return add(Value::integer(static_cast<std::int64_t>(value)));
  }
  bool number_float(number_float_t value, const string_t& /*text*/) override {
    return add(Value::of_real(value));
  }
  bool string(string_t& value) override {
    const std::vector<double> vector = base64_vector(last_key_, value);
    return add(vector.empty() ? tree_.add_text(value) : tree_.add_numbers(vector));
  }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(Kind::kMap); }
  bool end_array() override { return close(Kind::kList); }
  bool key(string_t& name) override {
    last_key_ = name;
    // Records repeat their keys.
    const auto known = keys_.find(name);
    if (known != keys_.end()) return add(known->second);
    const Value text = tree_.add_text(name);
    if (keys_.size() < 4096) keys_.emplace(text.view(), text);
    return add(text);
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& failure) override {
    if (feed_.ended())
      throw MalformedJson(fmt::format("its JSON is cut short on line {}", feed_.line()));
    // The library's own count of lines is of the text that it was fed.
    const std::string complaint = json_complaint(failure);
    const std::size_t cause = complaint.find(" - ");
    throw MalformedJson(fmt::format("line {} is not valid JSON ({})", feed_.line(),
                                    complaint.substr(cause == complaint.npos ? 0 : cause + 3)));
  }

 private:
  bool add(Value value) {
    tree_.grow(sizeof(Value));
    stack_.push_back(value);
    return true;
  }
  bool open() {
    starts_.push_back(std::ssize(stack_));
    return true;
  }
  bool close(Kind kind) {
    // The library keeps all brackets since the last text or number, in a buffer that doubles.
    if (++closed_ % (1U << 17U) == 0)
      require_memory(0x1p25 + 8 * static_cast<double>(closed_), "holding its contents");
    const auto first = stack_.begin() + starts_.back();
    starts_.pop_back();
    tree_.grow((stack_.end() - first) * sizeof(Value));
    const Value made = tree_.add_items(kind, {first, stack_.end()});
    stack_.erase(first, stack_.end());
    return add(made);
  }

  JsonFeed& feed_;
  Tree& tree_;
  std::string last_key_;
  std::deque<Value> stack_;
  std::size_t closed_ = 0;
  std::vector<std::ptrdiff_t> starts_;
  std::unordered_map<std::string_view, Value> keys_;
};

}  // namespace

Value parse_json_tree(Reading& reading, Tree& tree) {
  decode_text(reading);
  JsonFeed feed(reading, tree);
  JsonTreeBuilder builder(feed, tree);
  nlohmann::json::sax_parse(JsonFeed::Iterator{&feed}, JsonFeed::Iterator{&feed}, &builder);
  tree.allow_for(reading.in.position());
  const std::span<const Value> values = tree.items(builder.root());
  return values.size() == 1 ? values.front() : builder.root();
}

Value parse_json_text(std::string_view text, Tree& tree) {
  ByteReader in = ByteReader::of(text);
  FileFacts facts{.understood = {.encoding = "utf-8"}};
  Reading reading{in, facts};
  return parse_json_tree(reading, tree);
}

bool is_one_json_value(ByteReader& in, std::size_t start) {
  int depth = 0;
  bool in_string = false;
  std::size_t at = start;
  for (std::size_t reach = 65536; reach <= kMaxLineBytes; reach *= 4) {
    const std::string_view text = in.peek(reach);
    for (; at < text.size(); ++at) {
      const char letter = text[at];
      if (depth > 0 && (letter == '\n' || letter == '\r')) return true;
      if (letter == '"') in_string = !in_string;
      if (in_string) {
        at += letter == '\\' ? 1 : 0;
      } else if (letter == '[' || letter == '{') {
        ++depth;
      } else if ((letter == ']' || letter == '}') && --depth == 0) {
        const std::string_view rest = trimmed(in.peek(at + 256).substr(at + 1));
        return rest.empty() || rest.starts_with('`') || rest.starts_with('\x1A');
      }
    }
  }
  return true;
}

}  // namespace joinscope
