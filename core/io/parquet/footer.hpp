#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/io/bytes/number_type.hpp"
#include "core/io/bytes/random_bytes.hpp"

namespace joinscope {

/// In the order of Parquet's own numbers.
enum class PhysicalType : std::uint8_t {
  kBool,
  kInt32,
  kInt64,
  kInt96,
  kFloat,
  kDouble,
  kBytes,
  kFixedBytes
};

enum class ParquetTime : std::uint8_t { kNone, kLocal, kUtc, kClock, kDuration };

/// A column's part of one row group.
struct ColumnChunk {
  Slice pages;
  std::int64_t codec = 0;
};

/// A leaf of the schema.
struct ParquetColumn {
  /// As "meta.name", without the levels that only make a list.
  std::string heading;
  PhysicalType type = PhysicalType::kBytes;
  /// Of a value; 0 where they differ.
  std::size_t width = 0;
  /// Where its values are plain numbers.
  std::optional<Scalar> scalar;
  /// Of a decimal: its digits after the point.
  std::optional<int> scale;
  ParquetTime time = ParquetTime::kNone;
  /// As NumPy names it.
  std::string_view time_unit;
  bool is_uuid = false;
  bool is_text = false;
  /// A level of pandas' index.
  bool is_index = false;
  /// One of several fields of a list's elements.
  bool is_field = false;
  /// How many lists it stands in, and how many of its levels may be missing or empty.
  unsigned lists = 0;
  unsigned defined_level = 0;
  /// The level from which its innermost list has an element, be that a missing one.
  unsigned element_level = 0;
  std::vector<ColumnChunk> chunks;

  [[nodiscard]] bool holds_vectors() const {
    return lists > 0 && !is_field && (scalar || (scale && width > 0));
  }
  [[nodiscard]] bool is_binary() const {
    return type >= PhysicalType::kBytes && lists == 0 && !scalar && !scale && !is_uuid && !is_text;
  }
};

/// pandas stores no column for an index that counts.
struct RangeIndex {
  std::string name;
  std::int64_t start = 0;
  std::int64_t step = 1;
};

struct ParquetFooter {
  std::vector<ParquetColumn> columns;
  std::uint64_t rows = 0;
  std::optional<RangeIndex> range;
};

ParquetFooter read_parquet_footer(const Slice& file);

/// Writers note what Parquet's types cannot say: which integers are durations, and which columns
/// are the index.
void note_arrow_schema(std::string_view base64, ParquetFooter& footer);
void note_pandas_index(std::string_view json, ParquetFooter& footer);

}  // namespace joinscope
