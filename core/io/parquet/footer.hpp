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
  bool is_uuid = false;
  /// How many lists it stands in, and how many of its levels may be missing or empty.
  unsigned lists = 0;
  unsigned defined_level = 0;
  /// The level from which its innermost list has an element, be that a missing one.
  unsigned element_level = 0;
  std::vector<ColumnChunk> chunks;
};

struct ParquetFooter {
  std::vector<ParquetColumn> columns;
  std::uint64_t rows = 0;
};

ParquetFooter read_parquet_footer(const Slice& file);

}  // namespace joinscope
