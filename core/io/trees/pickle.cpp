#include "core/io/trees/pickle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

#include "core/io/arrays/npy.hpp"
#include "core/io/trees/python_objects.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kMaxPickleDepth = 1000;

/// The escapes of protocol 0. Its texts are Latin-1, and Python 2's strings plain bytes.
std::string unescaped(std::string_view line, bool is_text) {
  std::string out;
  for (std::size_t at = 0; at < line.size(); ++at) {
    std::uint32_t point = static_cast<unsigned char>(line[at]);
    const char next = point == '\\' && at + 1 < line.size() ? line[at + 1] : '\0';
    const std::size_t digits = is_text ? (next == 'u'   ? 4
                                          : next == 'U' ? 8
                                                        : 0)
                                       : (next == 'x' ? 2 : 0);
    if (digits > 0 && at + 2 + digits <= line.size()) {
      std::from_chars(&line[at + 2], &line[at + 1] + 1 + digits, point, 16);
      at += 1 + digits;
    } else if (!is_text && next != '\0') {
      point = next == 'n'   ? '\n'
              : next == 'r' ? '\r'
              : next == 't' ? '\t'
                            : static_cast<unsigned char>(next);
      ++at;
    }
    out += is_text && point >= 128 ? utf8_of_ucs4({reinterpret_cast<const char*>(&point), 4}, false)
                                   : std::string(1, static_cast<char>(point));
  }
  return out;
}

class PickleWalker {
 public:
  PickleWalker(Slice& rest, const PickleContext& context)
      : rest_(rest), in_(rest.stream()), context_(context), tree_(context.tree) {}

  Value run() {
    const auto size = static_cast<double>(rest_.size());
    for (std::size_t steps = 0;; ++steps) {
      if (steps % 65536 == 0) {
        context_.progress.report("Reading a pickle",
                                 1 - static_cast<double>(*in_.remaining()) / (size + 1));
      }
      const auto code = in_.get<char>();
      if (code == '.') break;
      if (push_number(code) || push_text(code) || change_stack(code) || make_container(code) ||
          make_object(code)) {
        continue;
      }
      throw Error(
          fmt::format("it is no pickle, or a damaged one: 0x{:02x} is no opcode that is read",
                      static_cast<unsigned char>(code)));
    }
    rest_ = rest_.from(in_.position());
    return pop();
  }

 private:
  struct Entry {
    Value value;
    /// Its place in the memo, which follows when the value turns out to be something else.
    std::optional<std::uint32_t> memo;
  };

  [[noreturn]] static void refuse_stack() {
    throw Error("it is damaged: its pickle uses a value that it has not made");
  }

  bool push(Value value) {
    if (stack_.size() % 4096 == 4095) tree_.grow(4096 * sizeof(Entry));
    stack_.push_back({value});
    return true;
  }

  Entry& top() {
    if (stack_.size() <= (marks_.empty() ? 0 : marks_.back())) refuse_stack();
    return stack_.back();
  }

  void replace(Entry& entry, Value value) {
    entry.value = value;
    if (entry.memo) memo_[*entry.memo] = value;
  }

  /// A list is whole by the time that it is used, and one of numbers then becomes a row.
  Value settled(Entry& entry) {
    if (!entry.value.is(Kind::kList) || entry.value.number == kTupleMark) return entry.value;
    // It may have been used, by way of the memo, before its turn.
    if (entry.memo && memo_[*entry.memo].is(Kind::kRow) && tree_.size(entry.value) == 0)
      return memo_[*entry.memo];
    numbers_.clear();
    for (const Value item : tree_.items(entry.value)) {
      if (!item.is_number() || std::abs(item.as_real()) >= 0x1p53) return entry.value;
      tree_.spend(1);
      numbers_.push_back(item.as_real());
    }
    if (numbers_.empty()) return entry.value;
    tree_.items_to_change(entry.value) = std::vector<Value>();
    replace(entry, tree_.add_numbers(numbers_));
    return entry.value;
  }

  std::vector<Value> pop_values(std::size_t count) {
    if (stack_.size() < count + (marks_.empty() ? 0 : marks_.back())) refuse_stack();
    std::vector<Value> values;
    values.reserve(count);
    for (auto entry = stack_.end() - static_cast<std::ptrdiff_t>(count); entry != stack_.end();
         ++entry) {
      values.push_back(settled(*entry));
    }
    stack_.resize(stack_.size() - count);
    return values;
  }

  Value pop() { return pop_values(1).front(); }

  std::vector<Value> pop_to_mark() {
    if (marks_.empty()) refuse_stack();
    std::vector<Value> values = pop_values(stack_.size() - marks_.back());
    marks_.pop_back();
    return values;
  }

  std::string line() {
    std::string text;
    for (char letter = 0; (letter = in_.get<char>()) != '\n'; tree_.grow(2)) text += letter;
    if (text.ends_with('\r')) text.pop_back();
    return text;
  }

  template <class T>
  T line_number() {
    const std::string text = line();
    T value{};
    if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc())
      return value;
    throw Error("it is no pickle, or a damaged one: a number in it cannot be read");
  }

  std::string counted(std::uint64_t size) {
    in_.expect(static_cast<double>(size), "a text");
    tree_.grow(size);
    return in_.text(size);
  }

  /// Little-endian and in two's complement. Beyond 64 bits it is no id, and is passed over.
  Value long_integer(std::string bytes) {
    const char fill = !bytes.empty() && (bytes.back() & 0x80) != 0 ? '\xFF' : '\0';
    const bool is_unsigned = bytes.size() == 9 && bytes.back() == 0;
    if (bytes.size() > 8 && !is_unsigned) return {};
    bytes.resize(8, fill);
    if (is_unsigned) return tree_.add_text(number_as_text({Scalar::kUint64}, bytes));
    return Value::integer(ByteReader::of(bytes).get<std::int64_t>());
  }

  bool push_number(char code) {
    switch (code) {
      case 'G':
        return push(
            Value::of_real(std::bit_cast<double>(__builtin_bswap64(in_.get<std::uint64_t>()))));
      case 'F':
        return push(Value::of_real(line_number<double>()));
      case 'K':
        return push(Value::integer(in_.get<std::uint8_t>()));
      case 'M':
        return push(Value::integer(in_.get<std::uint16_t>()));
      case 'J':
        return push(Value::integer(in_.get<std::int32_t>()));
      case 'I':
      case 'L':
        return push(Value::integer(line_number<std::int64_t>()));
      case '\x8a':
        return push(long_integer(counted(in_.get<std::uint8_t>())));
      case '\x8b':
        return push(long_integer(counted(in_.get<std::uint32_t>())));
      case '\x88':
      case '\x89':
        return push(Value::integer(code == '\x88' ? 1 : 0, Kind::kBool));
      case 'N':
        return push({});
      default:
        return false;
    }
  }

  /// They stay in the file, and long ones are not even read.
  bool push_bytes(std::uint64_t size) {
    in_.expect(static_cast<double>(size), "an array");
    const std::uint64_t start = in_.position();
    push(tree_.add_bytes(rest_.part(start, size)));
    if (size < (1U << 20U)) {
      in_.skip(size);
    } else {
      rest_ = rest_.from(start + size);
      in_ = rest_.stream();
    }
    return true;
  }

  bool push_text(char code) {
    switch (code) {
      case 'U':
      case '\x8c':
        return push(tree_.add_text(counted(in_.get<std::uint8_t>())));
      case 'T':
      case 'X':
        return push(tree_.add_text(counted(in_.get<std::uint32_t>())));
      case '\x8d':
        return push(tree_.add_text(counted(in_.get<std::uint64_t>())));
      case 'V':
        return push(tree_.add_text(unescaped(line(), true)));
      case 'S': {
        const std::string quoted = line();
        return push(tree_.add_text(
            quoted.size() < 2 ? "" : unescaped(quoted.substr(1, quoted.size() - 2), false)));
      }
      case 'C':
        return push_bytes(in_.get<std::uint8_t>());
      case 'B':
        return push_bytes(in_.get<std::uint32_t>());
      case '\x8e':
      case '\x96':
        return push_bytes(in_.get<std::uint64_t>());
      default:
        return false;
    }
  }

  bool remember(std::size_t place) {
    // Python numbers its memo from 0 or 1, and leaves no larger gaps unless it was optimised.
    if (place > memo_.size() + 65536 || place > UINT32_MAX) refuse_stack();
    if (place >= memo_.size()) {
      tree_.spend(place - memo_.size());
      tree_.grow(2 * (place + 1 - memo_.size()) * sizeof(Value));
      memo_.resize(place + 1);
    }
    memo_[place] = top().value;
    top().memo = static_cast<std::uint32_t>(place);
    return true;
  }

  bool recall(std::size_t place) {
    if (place >= memo_.size()) refuse_stack();
    Entry entry{memo_[place], static_cast<std::uint32_t>(place)};
    return push(settled(entry));
  }

  bool change_stack(char code) {
    switch (code) {
      case '\x80':
        if (in_.get<std::uint8_t>() > 5) throw Error("its pickle protocol is newer than 5");
        return true;
      case '\x95':
        in_.skip(8);
        return true;
      case '(':
        marks_.push_back(stack_.size());
        if (marks_.size() <= kMaxPickleDepth) return true;
        throw Error("its pickle is nested deeper than the limit of 1,000");
      case '0':
        pop();
        return true;
      case '1':
        pop_to_mark();
        return true;
      case '2':
        return push(settled(top()));
      case 'p':
        return remember(line_number<std::size_t>());
      case 'q':
        return remember(in_.get<std::uint8_t>());
      case 'r':
        return remember(in_.get<std::uint32_t>());
      case '\x94':
        return remember(memo_.size());
      case 'g':
        return recall(line_number<std::size_t>());
      case 'h':
        return recall(in_.get<std::uint8_t>());
      case 'j':
        return recall(in_.get<std::uint32_t>());
      default:
        return false;
    }
  }

  /// A class of the user's own that is filled like a list or a dictionary becomes one.
  bool extend(Kind kind, const std::vector<Value>& more) {
    if (top().value.is(Kind::kObject)) replace(top(), tree_.add_items(kind));
    if (!top().value.is(kind) || (kind == Kind::kMap && more.size() % 2 != 0)) refuse_stack();
    std::vector<Value>& items = tree_.items_to_change(top().value);
    tree_.grow(2 * more.size() * sizeof(Value));
    items.insert(items.end(), more.begin(), more.end());
    return true;
  }

  /// Tuples are shapes and arguments, which are read before rows can be.
  bool push_tuple(std::vector<Value> items) {
    return push(Value::integer(kTupleMark, Kind::kList,
                               tree_.add_items(Kind::kList, std::move(items)).handle));
  }

  bool make_container(char code) {
    switch (code) {
      case ']':
      case '\x8f':
        return push(tree_.add_items(Kind::kList));
      case '}':
        return push(tree_.add_items(Kind::kMap));
      case 'l':
      case 'd': {
        const Kind kind = code == 'l' ? Kind::kList : Kind::kMap;
        const std::vector<Value> items = pop_to_mark();
        return push(tree_.add_items(kind)) && extend(kind, items);
      }
      case ')':
        return push_tuple({});
      case 't':
      case '\x91':
        return push_tuple(pop_to_mark());
      case '\x85':
      case '\x86':
      case '\x87':
        return push_tuple(pop_values(static_cast<unsigned char>(code) - 0x84U));
      case 'a':
        return extend(Kind::kList, pop_values(1));
      case 'e':
      case '\x90':
        return extend(Kind::kList, pop_to_mark());
      case 's':
        return extend(Kind::kMap, pop_values(2));
      case 'u':
        return extend(Kind::kMap, pop_to_mark());
      default:
        return false;
    }
  }

  bool push_name(std::string_view module, std::string_view name) {
    return push(tree_.add_text(fmt::format("{}.{}", module.substr(0, 200), name.substr(0, 200)),
                               Kind::kName));
  }

  bool make_object(char code) {
    switch (code) {
      case 'c': {
        const std::string module = line();
        return push_name(module, line());
      }
      case '\x93': {
        const std::vector<Value> parts = pop_values(2);
        return push_name(parts[0].view(), parts[1].view());
      }
      case 'R':
      case '\x81':
      case '\x92': {
        const std::vector<Value> call = pop_values(code == '\x92' ? 3 : 2);
        return push(inert_call(call[0], call[1], context_));
      }
      case 'b': {
        const Value state = pop();
        const Value built = with_state(top().value, state, tree_);
        replace(top(), built);
        return true;
      }
      case 'Q':
        if (!context_.persistent) throw Error("its pickle refers to data outside the file");
        return push(context_.persistent(pop()));
      case '\x97':
        throw Error("its pickle keeps its arrays outside the file");
      default:
        return false;
    }
  }

  Slice& rest_;
  ByteReader in_;
  const PickleContext& context_;
  Tree& tree_;
  std::deque<Entry> stack_;
  std::vector<std::size_t> marks_;
  std::vector<Value> memo_;
  std::vector<double> numbers_;
};

}  // namespace

bool looks_like_pickle(std::string_view head) {
  if (head.size() < 4 || head[0] != '\x80' || head[1] < 2 || head[1] > 5) return false;
  return std::string_view("\x95\x8a\x8c\x8e])}(cXUKB").find(head[2]) != std::string_view::npos;
}

Value parse_pickle(Slice& rest, const PickleContext& context) {
  return PickleWalker(rest, context).run();
}

}  // namespace joinscope
