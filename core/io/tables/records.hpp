#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/io/bytes/number_type.hpp"
#include "core/io/tables/columns.hpp"

namespace joinscope {

/// What Records::text() gives for a cell that holds a vector.
inline constexpr std::string_view kVectorCell = "[0]";

struct StoredNumbers {
  NumberType type;
  std::span<const char> bytes;

  static StoredNumbers of(std::span<const double> values) {
    return {{Scalar::kFloat64},
            {reinterpret_cast<const char*>(values.data()), values.size_bytes()}};
  }
};

/// The rows of a table whose cells have types, one after the other. Only the cells that are asked
/// for are decoded.
class Records {
 public:
  virtual ~Records() = default;

  [[nodiscard]] virtual TextRow headings() const = 0;
  /// 0 where unknown.
  [[nodiscard]] virtual std::size_t rows() const = 0;
  /// Goes to before the first row.
  virtual void rewind() = 0;
  virtual bool next() = 0;

  /// Empty for a missing value.
  virtual std::string text(std::size_t column) = 0;
  virtual std::optional<double> number(std::size_t column) {
    return parse_number(text(column), '.');
  }
  /// The numbers of many columns at once, where that is quicker. Empty where it is not.
  virtual std::span<const double> numbers(std::span<const std::size_t> /*columns*/) { return {}; }
  /// How a column of single numbers stores them, where all do so alike.
  [[nodiscard]] virtual std::optional<Scalar> number_type(std::size_t /*column*/) const {
    return std::nullopt;
  }
  /// Valid until the next call. Without one, the cell's text is read as a vector.
  virtual std::optional<StoredNumbers> vector(std::size_t /*column*/) { return std::nullopt; }
  /// All vectors of a column, where they lie in memory as a set already.
  virtual std::optional<VectorSet> whole_column(std::size_t /*column*/) { return std::nullopt; }
};

/// The first rows, as text.
TableSample sample_of(Records& records);

/// The vectors, with the names, keys and labels beside them.
VectorSet read_records(Records& records, Reading& reading);

/// Names, keys and labels alone, for a store that keeps its vectors elsewhere.
SetInfo describe_records(Records& records, Reading& reading);

}  // namespace joinscope
