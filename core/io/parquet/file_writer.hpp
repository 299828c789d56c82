#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/parquet/footer.hpp"
#include "core/support/output_file.hpp"
#include "core/support/progress.hpp"

namespace joinscope {

/// Writes Thrift's compact protocol. It starts inside a struct.
class ThriftWriter {
 public:
  enum Type : std::uint8_t { kInt = 5, kLong = 6, kText = 8, kList = 9, kStruct = 12 };

  /// In all of these, field 0 stands for an element of a list.
  ThriftWriter& integer(int field, std::int64_t value, Type type = kInt);
  ThriftWriter& flag(int field, bool value);
  ThriftWriter& text(int field, std::string_view value);
  ThriftWriter& list(int field, Type elements, std::size_t count);
  ThriftWriter& begin(int field);
  ThriftWriter& end();
  /// A value that is encoded already.
  ThriftWriter& copy(int field, Type type, std::string_view encoded);

  std::string bytes;

 private:
  void head(int field, unsigned type);

  std::vector<int> last_fields_{0};
};

/// A leaf of a schema.
struct ParquetLeaf {
  PhysicalType type = PhysicalType::kBytes;
  std::vector<std::string> path;
  unsigned lists = 0;
  unsigned defined_level = 0;
};

/// Writes rows as plain pages under Snappy, with one row group in memory.
class ParquetFileWriter {
 public:
  /// `schema` and `notes` are the footer's two lists, encoded. `notes` may be empty.
  ParquetFileWriter(OutputFile& file, std::vector<ParquetLeaf> leaves, std::string schema,
                    std::string notes = {});

  /// `count` entries of the same levels. `values` has those that are there, as a plain page does,
  /// but with a byte for each flag.
  void add(std::size_t leaf, unsigned repetition, unsigned definition, std::size_t count,
           std::string_view values);
  void end_row();
  void finish();

 private:
  /// Each level with how often it comes in a row.
  using Runs = std::vector<std::pair<unsigned, std::size_t>>;
  struct Chunk {
    Runs repetitions;
    Runs definitions;
    std::string values;
    std::size_t page_entries = 0;
    std::string pages;
    std::size_t entries = 0;
    std::size_t unpacked = 0;
  };

  void end_page(std::size_t leaf);
  void end_group();

  OutputFile& file_;
  std::vector<ParquetLeaf> leaves_;
  std::string schema_;
  std::string notes_;
  std::vector<Chunk> chunks_;
  /// A row group waits in memory until it has this many.
  std::size_t group_bytes_;
  std::size_t held_ = 0;
  std::size_t group_rows_ = 0;
  std::size_t rows_ = 0;
  std::vector<std::string> groups_;
};

/// These rows of a Parquet file under its own schema and notes, so that every type stays as it is,
/// also one that is not read.
void copy_parquet_rows(const Slice& source, const std::vector<bool>& rows, OutputFile& file,
                       const Progress& progress);

}  // namespace joinscope
