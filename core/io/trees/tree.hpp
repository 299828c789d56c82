#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/bytes/random_bytes.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/io/tables/records.hpp"

namespace joinscope {

enum class Kind : std::uint8_t {
  kNone,
  kBool,
  kInteger,
  kReal,
  kText,
  kBytes,
  kList,
  /// Its items are a key, a value, a key, and so on.
  kMap,
  /// A map from each heading of a data frame to its column. The first `number` are its index.
  kFrame,
  /// A list of numbers, kept as a row among the lists of its length.
  kRow,
  kArray,
  /// One step into an array: its row `number`.
  kArrayRow,
  /// The name of a Python class or function, as text.
  kName,
  /// What Python would have built, and we have not: its items say from what.
  kObject,
};

/// The `number` of a list that is a tuple.
inline constexpr std::int64_t kTupleMark = 1;
/// The `handle` of a flag from an array, and of a real from an array of short floats.
inline constexpr std::uint32_t kFromArray = 1;

/// One value of a JSON file or a pickle. What it refers to belongs to a Tree.
struct Value {
  Kind kind = Kind::kNone;
  /// The length of a text or a row; else which list, array or bytes of the tree it is.
  std::uint32_t handle = 0;
  union {
    std::int64_t number = 0;
    double real;
    const char* letters;
  };

  static Value integer(std::int64_t value, Kind kind = Kind::kInteger, std::uint32_t handle = 0);
  static Value of_real(double value);
  /// An integer if it is whole, as a row of numbers does not remember which they were.
  static Value of_number(double value);

  [[nodiscard]] bool is(Kind other) const { return kind == other; }
  [[nodiscard]] bool is_number() const { return is(Kind::kInteger) || is(Kind::kReal); }
  [[nodiscard]] bool is_map() const { return is(Kind::kMap) || is(Kind::kFrame); }
  [[nodiscard]] double as_real() const {
    return is(Kind::kReal) ? real : static_cast<double>(number);
  }
  /// Empty unless it is a text or a name.
  [[nodiscard]] std::string_view view() const;
};

/// Of a NumPy array or a tensor, whose bytes stay in the file.
struct ArrayLayout {
  NumberType type;
  /// NumPy's U or S, where its entries are texts of `width` bytes, b for flags, and M
  /// or m for counts of `time_unit`.
  char text_type = 0;
  std::string time_unit;
  std::size_t width = 0;
  std::vector<std::uint64_t> axes;
  /// In entries.
  std::vector<std::uint64_t> strides;

  [[nodiscard]] bool holds_texts() const { return text_type != 0 && text_type != 'b'; }
  bool operator==(const ArrayLayout&) const = default;
};

/// Hands the free pages of the heap back to the system.
void trim_heap();

/// The inert contents of a JSON file or a pickle. Values may be shared and may form cycles, so
/// whoever walks them spends from an allowance that grows with the file.
class Tree {
 public:
  Value add_text(std::string_view text, Kind kind = Kind::kText);
  Value add_bytes(Slice bytes);
  Value add_items(Kind kind, std::vector<Value> items = {});
  /// Throws Error unless all its entries lie within its bytes.
  Value add_array(Slice bytes, ArrayLayout array);
  /// Takes the memory of a matrix's row, wherever that keeps the numbers right.
  Value add_numbers(std::span<const double> numbers);
  /// Lets the first rows of numbers go into one block, which then need not be copied together. It
  /// holds no more numbers than a file of this size would, at 8 letters each.
  void expect_rows(std::size_t rows, std::uint64_t file_bytes) {
    expected_rows_ = rows;
    most_numbers_ = file_bytes / 8;
  }
  /// Lets the next list or object take the place of this one, which is no longer needed.
  void discard(Value value);
  /// Call it after the last add_numbers(), and before a row is read.
  void finish();

  /// Empty for a value that has none.
  [[nodiscard]] std::span<const Value> items(Value value) const;
  /// Throws Error for a value that has none.
  std::vector<Value>& items_to_change(Value value);
  /// Also of a text, as Python 2 has one type for both.
  [[nodiscard]] Slice bytes(Value value) const;

  /// None where the map has no such key. `hint` is where it stood in a map like this one.
  Value field(Value map, std::string_view key, std::size_t* hint = nullptr);

  /// Lists, rows and arrays are sequences. Anything else has size 0.
  [[nodiscard]] std::size_t size(Value sequence) const;
  /// None past the end.
  Value at(Value sequence, std::size_t index);
  /// Of a number or a text; empty for the rest.
  std::string text(Value value);

  /// The length of a list of numbers, also inside a list of one; else 0.
  std::size_t vector_length(Value value);
  /// Valid until the next call. Throws Error for an element that is no number.
  StoredNumbers vector(Value value);
  /// The set of all rows of this length.
  [[nodiscard]] const Matrix& rows_like(Value row) const { return rows_.at(row.handle); }

  /// For what was parsed and cannot be read. The same name is kept once.
  void leave_out(const std::string& name, const std::string& reason, bool may_be_vectors) {
    if (left_out_.size() < 100)
      left_out_.emplace(name, LeftOut{name, reason, may_be_vectors ? kUnknownNumbers : 1});
  }
  [[nodiscard]] const std::map<std::string, LeftOut>& left_out() const { return left_out_; }

  void allow_for(std::uint64_t file_bytes) { allowance_ += 256 * file_bytes; }
  /// Throws an Error that names the limit once the allowance is used up.
  void spend(std::uint64_t bytes);
  /// Throws an Error before the tree outgrows the memory.
  void grow(std::size_t bytes);

 private:
  /// A list of a million rows has one layout.
  struct StoredArray {
    Slice bytes;
    const ArrayLayout* layout;
  };

  [[nodiscard]] const ArrayLayout& array(Value value) const {
    return *arrays_[value.handle].layout;
  }
  Value array_entry(const StoredArray& from, std::uint64_t offset);
  StoredNumbers array_vector(Value value);

  /// Stands first, and so goes last: a large tree leaves the heap full of holes.
  struct HeapTrimmer {
    bool needed = false;
    ~HeapTrimmer();
  } trimmer_;
  std::map<Kind, std::vector<std::uint32_t>> discarded_;
  std::deque<std::string> letters_;
  std::deque<std::vector<Value>> items_;
  std::deque<Slice> bytes_;
  std::deque<ArrayLayout> layouts_;
  std::deque<StoredArray> arrays_;
  std::map<std::size_t, MatrixBuilder> growing_rows_;
  std::map<std::size_t, Matrix> rows_;
  std::map<std::string, LeftOut> left_out_;
  std::vector<char> stored_;
  std::vector<double> numbers_;
  std::uint64_t allowance_ = std::uint64_t{1} << 26U;
  std::size_t grown_ = 0;
  std::size_t expected_rows_ = 0;
  std::uint64_t most_numbers_ = 0;
};

}  // namespace joinscope
