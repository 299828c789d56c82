#include "core/io/trees/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/bytes/times.hpp"
#include "core/support/error.hpp"
#include "core/support/platform.hpp"

namespace joinscope {

namespace {

/// Past this many entries, an array of no bytes could still be walked for ever.
constexpr double kMostEntries = 0x1p53;

template <class List>
Value last_of(Kind kind, const List& list) {
  if (list.size() > UINT32_MAX) throw Error("it has more values than the limit of 4,294,967,295");
  return Value::integer(0, kind, static_cast<std::uint32_t>(list.size() - 1));
}

/// By its ends. A missing or mistyped number counts, so that it is refused by its row and place.
bool looks_like_numbers(std::span<const Value> list) {
  if (list.empty() || list.back().kind > Kind::kText) return false;
  std::size_t numbers = list.back().is_number() ? 1 : 0;
  std::size_t texts = list.back().is(Kind::kText) ? 1 : 0;
  for (const Value one : list.first(std::min(list.size() - 1, 4UL))) {
    if (one.kind > Kind::kText) return false;
    numbers += one.is_number() ? 1 : 0;
    texts += one.is(Kind::kText) ? 1 : 0;
  }
  return numbers > 2 * texts;
}

}  // namespace

Value Value::integer(std::int64_t value, Kind kind, std::uint32_t handle) {
  Value made{kind, handle};
  made.number = value;
  return made;
}

Value Value::of_real(double value) {
  Value made{Kind::kReal};
  made.real = value;
  return made;
}

Value Value::of_number(double value) {
  const bool is_whole = std::abs(value) < 0x1p53 && value == std::trunc(value);
  return is_whole ? integer(static_cast<std::int64_t>(value)) : of_real(value);
}

std::string_view Value::view() const {
  return is(Kind::kText) || is(Kind::kName) ? std::string_view(letters, handle) : "";
}

void trim_heap() {
  platform::release_free_heap();
}

Tree::HeapTrimmer::~HeapTrimmer() {
  if (needed) trim_heap();
}

void Tree::spend(std::uint64_t bytes) {
  if (bytes > allowance_) {
    throw Error("it refers to itself or repeats its parts beyond the limit of 256 times its size");
  }
  allowance_ -= bytes;
}

void Tree::grow(std::size_t bytes) {
  constexpr std::size_t kStep = std::size_t{1} << 24U;
  grown_ += bytes;
  if (grown_ < kStep) return;
  trimmer_.needed = true;
  require_memory(static_cast<double>(std::exchange(grown_, 0) + 3 * kStep), "holding its contents");
}

Value Tree::add_text(std::string_view text, Kind kind) {
  if (text.size() > UINT32_MAX) throw Error("it has a text longer than the limit of 4 GiB");
  grow(text.size());
  if (letters_.empty() || letters_.back().capacity() - letters_.back().size() < text.size()) {
    letters_.emplace_back().reserve(std::max<std::size_t>(text.size(), 1U << 18U));
  }
  std::string& block = letters_.back();
  Value made{kind, static_cast<std::uint32_t>(text.size())};
  made.letters = block.data() + block.size();
  block.append(text);
  return made;
}

Value Tree::add_bytes(Slice bytes) {
  grow(sizeof(Slice));
  bytes_.push_back(std::move(bytes));
  return last_of(Kind::kBytes, bytes_);
}

Value Tree::add_items(Kind kind, std::vector<Value> items) {
  grow(40 + items.size() * sizeof(Value));
  if (std::vector<std::uint32_t>& places = discarded_[kind]; !places.empty()) {
    const Value made = Value::integer(0, kind, places.back());
    places.pop_back();
    items_[made.handle] = std::move(items);
    return made;
  }
  items_.push_back(std::move(items));
  return last_of(kind, items_);
}

void Tree::discard(Value value) {
  // A place keeps its kind, so that even a value which still refers to it stays sound.
  if (value.is(Kind::kList) || value.is(Kind::kObject))
    discarded_[value.kind].push_back(value.handle);
}

Value Tree::add_array(Slice bytes, ArrayLayout array) {
  if (!array.holds_texts()) array.width = size_of(array.type.scalar);
  double entries = 1;
  double last = 0;
  for (std::size_t i = 0; i < std::min(array.axes.size(), array.strides.size()); ++i) {
    const auto axis = static_cast<double>(array.axes[i]);
    entries *= axis;
    last += std::max(0.0, axis - 1) * static_cast<double>(array.strides[i]);
  }
  const double needed = (last + 1) * static_cast<double>(array.width);
  if (array.axes.size() != array.strides.size() || array.axes.size() > 32 ||
      entries > kMostEntries || (entries > 0 && needed > static_cast<double>(bytes.size()))) {
    throw Error("it is damaged: an array's shape does not fit its bytes");
  }
  if (entries == 0) return add_items(Kind::kList);
  if (array.axes.empty()) return array_entry({std::move(bytes), &array}, 0);
  grow(sizeof(StoredArray) + sizeof(ArrayLayout) + 64);
  if (layouts_.empty() || layouts_.back() != array) layouts_.push_back(std::move(array));
  arrays_.push_back({std::move(bytes), &layouts_.back()});
  return last_of(Kind::kArray, arrays_);
}

Value Tree::add_numbers(std::span<const double> numbers) {
  const auto fits = [](double value) { return std::abs(value) < 1e38; };
  if (numbers.empty() || numbers.size() > kMaxDimension || !std::ranges::all_of(numbers, fits)) {
    grow(numbers.size() * sizeof(Value));
    std::vector<Value> items(numbers.size());
    std::ranges::transform(numbers, items.begin(), Value::of_number);
    return add_items(Kind::kList, std::move(items));
  }
  grow(numbers.size() * sizeof(float));
  const MatrixShape expected{
      std::min<std::uint64_t>(std::exchange(expected_rows_, 0), most_numbers_ / numbers.size()),
      numbers.size()};
  MatrixBuilder& rows = growing_rows_.try_emplace(numbers.size(), expected).first->second;
  rows.append(numbers);
  return Value::integer(static_cast<std::int64_t>(rows.rows() - 1), Kind::kRow,
                        static_cast<std::uint32_t>(numbers.size()));
}

void Tree::finish() {
  if (trimmer_.needed) trim_heap();
  for (auto& [length, rows] : growing_rows_) rows_.emplace(length, rows.finish());
  growing_rows_.clear();
}

std::span<const Value> Tree::items(Value value) const {
  const bool has_items = value.is(Kind::kList) || value.is_map() || value.is(Kind::kObject);
  return has_items ? std::span(items_[value.handle]) : std::span<const Value>();
}

std::vector<Value>& Tree::items_to_change(Value value) {
  if (value.is(Kind::kList) || value.is_map()) return items_[value.handle];
  throw Error("it is damaged: it adds to something that is no list or dictionary");
}

Slice Tree::bytes(Value value) const {
  return value.is(Kind::kBytes) ? bytes_[value.handle] : Slice::of_text(std::string(value.view()));
}

Value Tree::field(Value map, std::string_view key, std::size_t* hint) {
  if (!map.is_map()) return {};
  const std::span<const Value> pairs = items(map);
  const auto matches = [&](std::size_t at) {
    return pairs[at].is(Kind::kText) ? pairs[at].view() == key : text(pairs[at]) == key;
  };
  if (hint != nullptr && *hint + 1 < pairs.size() && matches(*hint)) return pairs[*hint + 1];
  spend(pairs.size() / 2);
  for (std::size_t at = 0; at + 1 < pairs.size(); at += 2) {
    if (!matches(at)) continue;
    if (hint != nullptr) *hint = at;
    return pairs[at + 1];
  }
  return {};
}

std::size_t Tree::size(Value sequence) const {
  if (sequence.is(Kind::kList)) return items(sequence).size();
  if (sequence.is(Kind::kRow)) return sequence.handle;
  if (sequence.is(Kind::kArray)) return array(sequence).axes[0];
  return sequence.is(Kind::kArrayRow) ? array(sequence).axes[1] : 0;
}

Value Tree::array_entry(const StoredArray& from, std::uint64_t offset) {
  const ArrayLayout& array = *from.layout;
  spend(array.width);
  std::string stored = from.bytes.part(offset * array.width, array.width).text();
  if (array.text_type == 'U') return add_text(utf8_of_ucs4(stored, array.type.big_endian));
  if (array.text_type == 'S') return add_text(stored.substr(0, stored.find('\0')));
  if (array.holds_texts()) {
    auto count = ByteReader::of(stored).get<std::int64_t>();
    if (array.type.big_endian) count = static_cast<std::int64_t>(__builtin_bswap64(count));
    if (count == INT64_MIN) return {};
    return add_text(
        (array.text_type == 'M' ? timestamp_text : duration_text)(count, array.time_unit));
  }
  double value = 0;
  to_doubles(array.type, stored, {&value, 1});
  const bool is_integer = array.type.scalar < Scalar::kFloat16;
  if (is_integer && std::abs(value) >= 0x1p53) return add_text(number_as_text(array.type, stored));
  if (array.text_type == 'b') return Value::integer(value != 0 ? 1 : 0, Kind::kBool, kFromArray);
  Value entry = is_integer ? Value::of_number(value) : Value::of_real(value);
  entry.handle = is_integer || is_wide(array.type.scalar) ? 0 : kFromArray;
  return entry;
}

Value Tree::at(Value sequence, std::size_t index) {
  spend(sizeof(Value));
  if (index >= size(sequence)) return {};
  if (sequence.is(Kind::kList)) return items(sequence)[index];
  if (sequence.is(Kind::kRow)) {
    const auto rows = rows_.find(sequence.handle);
    return rows == rows_.end() ? Value()
                               : Value::of_number(rows->second.value(sequence.number, index));
  }
  const ArrayLayout& stored = array(sequence);
  if (sequence.is(Kind::kArrayRow)) {
    if (stored.axes.size() > 2) return {};
    return array_entry(arrays_[sequence.handle],
                       sequence.number * stored.strides[0] + index * stored.strides[1]);
  }
  if (stored.axes.size() == 1)
    return array_entry(arrays_[sequence.handle], index * stored.strides[0]);
  return Value::integer(static_cast<std::int64_t>(index), Kind::kArrayRow, sequence.handle);
}

std::string Tree::text(Value value) {
  if (value.is(Kind::kInteger)) return std::to_string(value.number);
  if (value.is(Kind::kReal) && value.handle == kFromArray && value.real != std::trunc(value.real))
    return fmt::to_string(static_cast<float>(value.real));
  if (value.is(Kind::kReal)) return number_as_text(value.real);
  if (value.is(Kind::kBool)) return value.number != 0 ? "true" : "false";
  if (value.is(Kind::kBytes) && bytes(value).size() <= 4096) {
    spend(bytes(value).size());
    std::string raw = bytes(value).text();
    return is_utf8(raw) && raw.find('\0') == raw.npos ? raw : "";
  }
  spend(value.view().size());
  return value.is(Kind::kText) ? std::string(value.view()) : "";
}

std::size_t Tree::vector_length(Value value) {
  if (value.is(Kind::kList) && size(value) == 1 && !items(value)[0].is_number()) {
    value = items(value)[0];
  }
  if (value.is(Kind::kRow)) return value.handle;
  if (value.is(Kind::kList)) return looks_like_numbers(items(value)) ? size(value) : 0;
  if (!value.is(Kind::kArray) && !value.is(Kind::kArrayRow)) return 0;
  const ArrayLayout& stored = array(value);
  std::size_t length = 1;
  for (const std::uint64_t axis : std::span(stored.axes).subspan(1)) length *= axis;
  if (stored.holds_texts()) return 0;
  if (value.is(Kind::kArrayRow) || stored.axes[0] == 1) return length;
  return stored.axes.size() == 1 ? stored.axes[0] : 0;
}

StoredNumbers Tree::array_vector(Value value) {
  const ArrayLayout& stored = array(value);
  const std::size_t first = value.is(Kind::kArrayRow) ? 1 : 0;
  const std::uint64_t start = first * value.number * stored.strides[0];
  stored_.resize(vector_length(value) * stored.width);
  // The last axes, as far as their entries lie side by side, are read at once.
  std::size_t outer = stored.axes.size();
  std::uint64_t run = 1;
  while (outer > first && (stored.strides[outer - 1] == run || stored.axes[outer - 1] == 1)) {
    run *= stored.axes[--outer];
  }
  const std::size_t run_bytes = run * stored.width;
  for (std::size_t done = 0; done * run_bytes < stored_.size(); ++done) {
    std::uint64_t offset = start;
    for (std::size_t axis = outer, rest = done; axis-- > first; rest /= stored.axes[axis]) {
      offset += rest % stored.axes[axis] * stored.strides[axis];
    }
    arrays_[value.handle].bytes.read(offset * stored.width,
                                     std::span(stored_).subspan(done * run_bytes, run_bytes));
  }
  return {stored.type, stored_};
}

StoredNumbers Tree::vector(Value value) {
  const std::size_t length = vector_length(value);
  MatrixShape{1, length}.check();
  spend(4 * length);
  if (value.is(Kind::kList) && size(value) == 1 && !items(value)[0].is_number()) {
    value = items(value)[0];
  }
  if (value.is(Kind::kArray) || value.is(Kind::kArrayRow)) return array_vector(value);
  numbers_.resize(length);
  const Matrix* rows = value.is(Kind::kRow) ? &rows_like(value) : nullptr;
  for (std::size_t i = 0; i < length; ++i) {
    if (rows == nullptr && !items(value)[i].is_number()) {
      throw Error(fmt::format("element {} of its vector is not a number", i));
    }
    numbers_[i] = rows != nullptr ? rows->value(value.number, i) : items(value)[i].as_real();
  }
  return StoredNumbers::of(numbers_);
}

}  // namespace joinscope
