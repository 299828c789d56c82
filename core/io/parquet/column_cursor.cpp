#include "core/io/parquet/column_cursor.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>

#include "core/api/files.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/parquet/codecs.hpp"
#include "core/io/parquet/thrift.hpp"
#include "core/support/error.hpp"
#include "core/vectors/vector_set.hpp"

namespace joinscope {

struct ColumnCursor::PageHeader {
  static constexpr int kData = 0;
  static constexpr int kDictionary = 2;
  static constexpr int kDataV2 = 3;

  std::int64_t type = -1;
  std::uint64_t size = 0;
  std::uint64_t packed_size = 0;
  std::uint64_t entries = 0;
  std::int64_t encoding = 0;
  /// Version 2 keeps its levels in front, unpacked.
  std::uint64_t definition_bytes = 0;
  std::uint64_t repetition_bytes = 0;
  bool packed = true;
  bool old_levels = false;
};

ColumnCursor::PageHeader ColumnCursor::read_page_header() {
  ByteReader in = pages_.stream();
  ThriftReader thrift(in);
  PageHeader header;
  thrift.fields([&](int outer) {
    if (outer == 1) header.type = thrift.integer();
    if (outer == 2) header.size = thrift.size();
    if (outer == 3) header.packed_size = thrift.size();
    if (outer != 5 && outer != 7 && outer != 8) return;
    thrift.fields([&](int field) {
      constexpr int kRuns = 3;
      if (field == 1) header.entries = thrift.size();
      if (field == (outer == 8 ? 4 : 2)) header.encoding = thrift.integer();
      if (outer == 5 &&
          ((field == 3 && column_.defined_level > 0) || (field == 4 && column_.lists > 0))) {
        header.old_levels = thrift.integer() != kRuns || header.old_levels;
      }
      if (outer == 8 && field == 5) header.definition_bytes = thrift.size();
      if (outer == 8 && field == 6) header.repetition_bytes = thrift.size();
      if (outer == 8 && field == 7) header.packed = thrift.flag();
    });
  });
  if (header.entries > INT32_MAX) refuse_page();
  if (header.old_levels) throw Error("it uses Parquet's old packing of levels, which is not read");
  pages_ = pages_.from(in.position());
  return header;
}

void ColumnCursor::load_dictionary(const PageHeader& header, std::string_view packed) {
  words_.clear();
  unpack_page(codec_, packed, header.size, dictionary_);
  if (column_.width > 0) return;
  require_memory(8.0 * static_cast<double>(header.size), "unpacking a page");
  std::string_view rest(dictionary_.data(), dictionary_.size());
  while (words_.size() < header.entries) words_.push_back(take_counted(rest));
}

void ColumnCursor::load_data(const PageHeader& header, std::string_view packed) {
  std::string_view repetitions;
  std::string_view definitions;
  const bool levels_in_front = header.type == PageHeader::kDataV2;
  levels_.clear();
  if (levels_in_front) {
    levels_ = take_bytes(packed, header.repetition_bytes + header.definition_bytes);
    repetitions = std::string_view(levels_).substr(0, header.repetition_bytes);
    definitions = std::string_view(levels_).substr(header.repetition_bytes);
  }
  unpack_page(header.packed ? codec_ : 0, packed, header.size - levels_.size(), page_);
  values_ = {page_.data(), page_.size()};
  if (column_.lists > 0) {
    repetitions_ = {levels_in_front ? repetitions : take_counted(values_),
                    static_cast<unsigned>(std::bit_width(column_.lists))};
  }
  if (column_.defined_level > 0) {
    definitions_ = {levels_in_front ? definitions : take_counted(values_),
                    static_cast<unsigned>(std::bit_width(column_.defined_level))};
  }
  entries_left_ = header.entries;
  places_.reset();
  constexpr int kPlain = 0;
  constexpr int kOldDictionary = 2;
  constexpr int kDictionary = 8;
  if (values_.empty()) return;
  if (column_.type == PhysicalType::kBool) {
    // Flags are bits or runs of bits, and are read as places among the two values.
    dictionary_.resize(2);
    std::iota(dictionary_.begin(), dictionary_.end(), 0);
    places_ = header.encoding == kPlain ? RunDecoder::of_bits(values_)
                                        : RunDecoder(take_counted(values_), 1);
    return;
  }
  if (header.encoding == kOldDictionary || header.encoding == kDictionary) {
    places_.emplace(values_.substr(1), static_cast<unsigned char>(values_[0]));
    return;
  }
  // A writer that has given up on its dictionary does not return to it.
  words_.clear();
  dictionary_ = Buffer<char>();
  if (header.encoding == kPlain) return;
  values_ = rewritten_ = as_plain_values(header.encoding, values_, column_.width, header.entries);
}

bool ColumnCursor::next_page() {
  while (entries_left_ == 0) {
    if (pages_.size() == 0) {
      if (chunks_begun_ == column_.chunks.size()) return false;
      pages_ = column_.chunks[chunks_begun_].pages;
      codec_ = column_.chunks[chunks_begun_++].codec;
      continue;
    }
    const PageHeader header = read_page_header();
    const Slice stored = pages_.part(0, header.packed_size);
    pages_ = pages_.from(header.packed_size);
    require_memory(static_cast<double>(stored.size()), "reading a page");
    Buffer<char> bytes(stored.size());
    stored.read(0, bytes);
    const std::string_view packed(bytes.data(), bytes.size());
    if (header.type == PageHeader::kDictionary) load_dictionary(header, packed);
    if (header.type == PageHeader::kData || header.type == PageHeader::kDataV2)
      load_data(header, packed);
  }
  return true;
}

std::string_view ColumnCursor::take_value() {
  const std::size_t width = column_.width;
  if (!places_) return width > 0 ? take_bytes(values_, width) : take_counted(values_);
  const std::size_t place = places_->next();
  if (width > 0 ? (place + 1) * width > dictionary_.size() : place >= words_.size()) refuse_page();
  return width > 0 ? std::string_view(&dictionary_[place * width], width) : words_[place];
}

void ColumnCursor::check_list_size(std::size_t bytes) const {
  if (bytes > (1U << 24U))
    throw Error("a list in column " + to_utf8(column_.heading) +
                " is longer than the limit of 16 MiB");
}

void ColumnCursor::append_values(std::size_t count) {
  const std::size_t width = column_.width;
  for (; width == 0 && count > 0; --count) {
    const std::string_view text = take_value();
    const auto length = static_cast<std::uint32_t>(text.size());
    list_.append(reinterpret_cast<const char*>(&length), sizeof length).append(text);
    check_list_size(list_.size());
  }
  if (width == 0) return;
  if (!places_) {
    list_ += take_bytes(values_, count * width);
    return;
  }
  list_.resize(list_.size() + count * width);
  for (char* out = &list_[list_.size() - count * width]; count-- > 0; out += width) {
    std::memcpy(out, take_value().data(), width);
  }
}

void ColumnCursor::next_list() {
  list_.clear();
  holes_.clear();
  std::size_t elements = 0;
  bool has_list = false;
  // A row may go on in the next page, and ends before the next level of 0.
  for (bool first = true; next_page(); first = false) {
    const bool starts_row = repetitions_.peek() == 0;
    if (starts_row && !first) break;
    if (first && !starts_row) refuse_page();
    const std::uint32_t level = definitions_.peek();
    const std::uint64_t count =
        starts_row ? 1 : std::min({repetitions_.repeats(), definitions_.repeats(), entries_left_});
    repetitions_.skip(count);
    definitions_.skip(count);
    entries_left_ -= count;
    has_list = has_list || level + 1 >= column_.element_level;
    if (level < column_.element_level) continue;
    const std::size_t width = column_.width > 0 ? column_.width : 4;
    check_list_size(list_.size() + count * width);
    if (level < column_.defined_level) {
      for (std::size_t i = 0; i < count; ++i) holes_.push_back(elements + i);
      list_.append(count * width, column_.width > 0 ? '\xFF' : '\0');
    } else {
      append_values(count);
    }
    elements += count;
  }
  current_ = has_list ? std::optional<std::string_view>(list_) : std::nullopt;
}

void ColumnCursor::require_entries() {
  if (entries_left_ == 0 && !next_page()) {
    throw Error("it is damaged: a column has fewer rows than its footer says");
  }
}

void ColumnCursor::next_row() {
  require_entries();
  if (column_.lists > 0) return next_list();
  --entries_left_;
  current_.reset();
  if (definitions_.next() == column_.defined_level) current_ = take_value();
}

void ColumnCursor::read_numbers(std::span<double> out) {
  while (!out.empty()) {
    require_entries();
    const bool defined = definitions_.peek() == column_.defined_level;
    const std::size_t count = std::min({out.size(), definitions_.repeats(), entries_left_});
    definitions_.skip(count);
    entries_left_ -= count;
    list_.clear();
    if (defined) {
      append_values(count);
      to_doubles({*column_.scalar}, list_, out.first(count));
    } else {
      std::ranges::fill(out.first(count), std::nan(""));
    }
    out = out.subspan(count);
  }
}

void ColumnCursor::read_entries(const std::function<void(const Entries&)>& take) {
  require_entries();
  for (bool first = true; first || (column_.lists > 0 && next_page()); first = false) {
    const unsigned repetition = repetitions_.peek();
    if (repetition == 0 && !first) break;
    const unsigned definition = definitions_.peek();
    if ((first && repetition > 0) || repetition > column_.lists ||
        definition > column_.defined_level)
      refuse_page();
    const std::uint64_t count =
        first ? 1 : std::min({repetitions_.repeats(), definitions_.repeats(), entries_left_});
    repetitions_.skip(count);
    definitions_.skip(count);
    entries_left_ -= count;
    list_.clear();
    check_list_size(count * column_.width);
    if (definition == column_.defined_level) append_values(count);
    take({repetition, definition, count, list_});
  }
}

std::optional<std::string_view> ColumnCursor::at(std::size_t row) {
  for (; rows_read_ <= row; ++rows_read_) next_row();
  return current_;
}

}  // namespace joinscope
