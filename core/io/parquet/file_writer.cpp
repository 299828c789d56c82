#include "core/io/parquet/file_writer.hpp"

#include <snappy.h>

#include <algorithm>
#include <deque>

#include "core/io/parquet/column_cursor.hpp"
#include "core/io/parquet/thrift.hpp"
#include "core/support/error.hpp"
#include "core/support/memory.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kPageBytes = 1U << 20U;
constexpr std::size_t kGroupBytes = 1U << 26U;
constexpr int kPlainEncoding = 0;
constexpr int kRunEncoding = 3;
constexpr int kSnappyCodec = 1;

void append_varint(std::string& out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7U) out += static_cast<char>(value | 0x80U);
  out += static_cast<char>(value);
}

void append_zigzag(std::string& out, std::int64_t value) {
  append_varint(out, static_cast<std::uint64_t>(value) << 1U ^ (value < 0 ? UINT64_MAX : 0));
}

std::string length_bytes(std::size_t length) {
  const auto narrow = static_cast<std::uint32_t>(length);
  return {reinterpret_cast<const char*>(&narrow), sizeof narrow};
}

std::string encoded_levels(std::span<const std::pair<unsigned, std::size_t>> runs) {
  std::string bytes;
  for (const auto& [level, count] : runs) {
    append_varint(bytes, count << 1U);
    bytes += static_cast<char>(level);
  }
  return length_bytes(bytes.size()) + bytes;
}

std::string packed_flags(std::string_view flags) {
  std::string bits((flags.size() + 7) / 8, '\0');
  for (std::size_t i = 0; i < flags.size(); ++i)
    bits[i / 8] = static_cast<char>(bits[i / 8] | (flags[i] != 0 ? 1 << i % 8 : 0));
  return bits;
}

/// What a copy takes from a footer as it stands.
struct FooterParts {
  std::string schema;
  std::string notes;
  std::vector<std::vector<std::string>> paths;
};

FooterParts parts_of_footer(const Slice& file) {
  const std::string tail = file.from(file.size() - 8).text();
  const auto length = ByteReader::of(tail).get<std::uint32_t>();
  const Slice footer = file.part(file.size() - 8 - length, length);
  ByteReader in = footer.stream();
  ThriftReader thrift(in);
  FooterParts parts;
  std::vector<std::string> path;
  std::vector<std::uint64_t> children_left;
  const auto read_element = [&] {
    std::uint64_t children = 0;
    path.emplace_back();
    thrift.fields([&](int field) {
      if (field == 4) path.back() = thrift.text();
      if (field == 5) children = thrift.size();
    });
    if (!children_left.empty()) --children_left.back();
    children_left.push_back(children);
    if (children == 0) parts.paths.emplace_back(path.begin() + 1, path.end());
    for (; !path.empty() && children_left.back() == 0; path.pop_back()) children_left.pop_back();
  };
  thrift.fields([&](int field) {
    if (field != 2 && field != 5) return;
    const std::uint64_t start = in.position();
    thrift.elements([&] {
      if (field == 2) read_element();
    });
    (field == 2 ? parts.schema : parts.notes) = footer.part(start, in.position() - start).text();
  });
  return parts;
}

}  // namespace

void ThriftWriter::head(int field, unsigned type) {
  if (field == 0) return;
  const int step = field - std::exchange(last_fields_.back(), field);
  const bool is_short = step > 0 && step < 16;
  bytes += static_cast<char>((is_short ? step << 4 : 0) | type);
  if (!is_short) append_zigzag(bytes, field);
}

ThriftWriter& ThriftWriter::integer(int field, std::int64_t value, Type type) {
  head(field, type);
  append_zigzag(bytes, value);
  return *this;
}

ThriftWriter& ThriftWriter::flag(int field, bool value) {
  head(field, value ? 1 : 2);
  return *this;
}

ThriftWriter& ThriftWriter::text(int field, std::string_view value) {
  head(field, kText);
  append_varint(bytes, value.size());
  bytes += value;
  return *this;
}

ThriftWriter& ThriftWriter::list(int field, Type elements, std::size_t count) {
  head(field, kList);
  bytes += static_cast<char>(std::min<std::size_t>(count, 15) << 4U | elements);
  if (count >= 15) append_varint(bytes, count);
  return *this;
}

ThriftWriter& ThriftWriter::begin(int field) {
  head(field, kStruct);
  last_fields_.push_back(0);
  return *this;
}

ThriftWriter& ThriftWriter::end() {
  bytes += '\0';
  last_fields_.pop_back();
  return *this;
}

ThriftWriter& ThriftWriter::copy(int field, Type type, std::string_view encoded) {
  head(field, type);
  bytes += encoded;
  return *this;
}

ParquetFileWriter::ParquetFileWriter(OutputFile& file, std::vector<ParquetLeaf> leaves,
                                     std::string schema, std::string notes)
    : file_(file),
      leaves_(std::move(leaves)),
      schema_(std::move(schema)),
      notes_(std::move(notes)),
      chunks_(leaves_.size()),
      group_bytes_(std::clamp(available_memory() / 4, kPageBytes, kGroupBytes)) {
  file_.write("PAR1");
}

void ParquetFileWriter::add(std::size_t leaf, unsigned repetition, unsigned definition,
                            std::size_t count, std::string_view values) {
  Chunk& chunk = chunks_[leaf];
  if (repetition == 0 && chunk.values.size() + chunk.page_entries > kPageBytes) end_page(leaf);
  const auto extend = [&](Runs& runs, unsigned level) {
    if (runs.empty() || runs.back().first != level) runs.emplace_back(level, 0);
    runs.back().second += count;
  };
  extend(chunk.repetitions, repetition);
  extend(chunk.definitions, definition);
  chunk.values += values;
  chunk.page_entries += count;
  held_ += values.size() + 1;
}

void ParquetFileWriter::end_row() {
  ++group_rows_;
  if (held_ > group_bytes_) end_group();
}

void ParquetFileWriter::end_page(std::size_t leaf) {
  Chunk& chunk = chunks_[leaf];
  std::string page;
  if (leaves_[leaf].lists > 0) page += encoded_levels(chunk.repetitions);
  if (leaves_[leaf].defined_level > 0) page += encoded_levels(chunk.definitions);
  page += leaves_[leaf].type == PhysicalType::kBool ? packed_flags(chunk.values) : chunk.values;
  if (page.size() > INT32_MAX / 2) throw Error("a row is too large for a page of Parquet");
  std::string packed;
  snappy::Compress(page.data(), page.size(), &packed);
  ThriftWriter header;
  header.integer(1, 0).integer(2, std::ssize(page)).integer(3, std::ssize(packed));
  header.begin(5).integer(1, chunk.page_entries).integer(2, kPlainEncoding);
  header.integer(3, kRunEncoding).integer(4, kRunEncoding).end().end();
  chunk.pages.append(header.bytes).append(packed);
  chunk.unpacked += header.bytes.size() + page.size();
  chunk.entries += std::exchange(chunk.page_entries, 0);
  chunk.repetitions.clear();
  chunk.definitions.clear();
  chunk.values.clear();
}

void ParquetFileWriter::end_group() {
  using enum ThriftWriter::Type;
  ThriftWriter group;
  group.list(1, kStruct, leaves_.size());
  std::size_t unpacked = 0;
  for (std::size_t leaf = 0; leaf < leaves_.size(); ++leaf) {
    end_page(leaf);
    const Chunk chunk = std::exchange(chunks_[leaf], {});
    group.begin(0).integer(2, 0, kLong).begin(3).integer(1, static_cast<int>(leaves_[leaf].type));
    group.list(2, kInt, 2).integer(0, kPlainEncoding).integer(0, kRunEncoding);
    group.list(3, kText, leaves_[leaf].path.size());
    for (const std::string& name : leaves_[leaf].path) group.text(0, name);
    group.integer(4, kSnappyCodec)
        .integer(5, chunk.entries, kLong)
        .integer(6, chunk.unpacked, kLong);
    group.integer(7, std::ssize(chunk.pages), kLong)
        .integer(9, file_.position(), kLong)
        .end()
        .end();
    file_.write(chunk.pages);
    unpacked += chunk.unpacked;
  }
  groups_.push_back(group.integer(2, unpacked, kLong).integer(3, group_rows_, kLong).end().bytes);
  rows_ += std::exchange(group_rows_, 0);
  held_ = 0;
}

void ParquetFileWriter::finish() {
  using enum ThriftWriter::Type;
  if (group_rows_ > 0) end_group();
  ThriftWriter footer;
  footer.integer(1, 1)
      .copy(2, kList, schema_)
      .integer(3, rows_, kLong)
      .list(4, kStruct, groups_.size());
  for (const std::string& group : groups_) footer.copy(0, kStruct, group);
  if (!notes_.empty()) footer.copy(5, kList, notes_);
  footer.text(6, "JoinScope").end();
  file_.write(footer.bytes + length_bytes(footer.bytes.size()) + "PAR1");
}

void copy_parquet_rows(const Slice& source, const std::vector<bool>& rows, OutputFile& file,
                       const Progress& progress) {
  const ParquetFooter footer = read_parquet_footer(source);
  FooterParts parts = parts_of_footer(source);
  if (parts.paths.size() != footer.columns.size() || footer.rows != rows.size())
    throw Error("it is damaged: its Parquet schema does not fit its columns");
  std::vector<ParquetLeaf> leaves;
  std::deque<ColumnCursor> cursors;
  for (const ParquetColumn& column : footer.columns) {
    leaves.push_back({column.type, parts.paths[leaves.size()], column.lists, column.defined_level});
    cursors.emplace_back(column);
  }
  ParquetFileWriter writer(file, std::move(leaves), std::move(parts.schema),
                           std::move(parts.notes));
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (row % 4096 == 0)
      progress.report("Writing rows", static_cast<double>(row) / static_cast<double>(rows.size()));
    for (std::size_t leaf = 0; leaf < cursors.size(); ++leaf) {
      cursors[leaf].read_entries([&](const ColumnCursor::Entries& run) {
        if (rows[row]) writer.add(leaf, run.repetition, run.definition, run.count, run.values);
      });
    }
    if (rows[row]) writer.end_row();
  }
  writer.finish();
}

}  // namespace joinscope
