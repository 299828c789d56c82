#include "core/io/arrays/npy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>

#include "core/io/bytes/random_bytes.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

constexpr std::array<std::pair<std::string_view, Scalar>, 12> kNpyTypes{{
    {"u1", Scalar::kUint8},
    {"b1", Scalar::kUint8},
    {"i1", Scalar::kInt8},
    {"u2", Scalar::kUint16},
    {"i2", Scalar::kInt16},
    {"u4", Scalar::kUint32},
    {"i4", Scalar::kInt32},
    {"u8", Scalar::kUint64},
    {"i8", Scalar::kInt64},
    {"f2", Scalar::kFloat16},
    {"f4", Scalar::kFloat32},
    {"f8", Scalar::kFloat64},
}};

[[noreturn]] void throw_bad_npy(std::string_view key) {
  throw Error(fmt::format("its NumPy header is damaged: '{}' is missing or malformed", key));
}

/// What follows `'key':` in the header, which is a Python dictionary. Never empty.
std::string_view dictionary_value(std::string_view header, std::string_view key) {
  std::size_t at = header.find(key);
  if (at != std::string_view::npos) at = header.find(':', at);
  if (at != std::string_view::npos) at = header.find_first_not_of(' ', at + 1);
  if (at == std::string_view::npos) throw_bad_npy(key);
  return header.substr(at);
}

std::vector<std::uint64_t> parse_npy_shape(std::string_view text) {
  if (!text.starts_with('(')) throw_bad_npy("shape");
  std::vector<std::uint64_t> axes;
  // Python 2 wrote an L after long integers.
  for (std::size_t at = 1; (at = text.find_first_not_of(", L", at)) != std::string_view::npos;) {
    if (text[at] == ')') return axes;
    const auto parsed =
        std::from_chars(text.data() + at, text.data() + text.size(), axes.emplace_back());
    if (parsed.ec != std::errc() || axes.size() > 32) break;
    at = static_cast<std::size_t>(parsed.ptr - text.data());
  }
  throw_bad_npy("shape");
}

/// Where the stored column `column` goes: Fortran order reverses the axes within a row too.
std::size_t row_order_column(std::size_t column, std::span<const std::uint64_t> axes) {
  std::size_t place = 0;
  for (const std::uint64_t axis : axes.subspan(1)) {
    place = place * axis + column % axis;
    column /= axis;
  }
  return place;
}

/// Turns a band of rows at a time into row order.
void append_fortran_rows(const Slice& file, NumberType type, std::span<const std::uint64_t> axes,
                         MatrixBuilder& matrix) {
  const std::size_t width = size_of(type.scalar);
  const std::size_t dimension = matrix.dimension();
  const std::size_t band = std::max<std::size_t>(16, (1U << 19U) / dimension);
  std::vector<char> column;
  std::vector<char> rows;
  for (std::size_t first = 0; first < axes[0]; first += band) {
    const std::size_t count = std::min<std::size_t>(band, axes[0] - first);
    column.resize(count * width);
    rows.resize(count * dimension * width);
    for (std::size_t stored = 0; stored < dimension; ++stored) {
      file.read((stored * axes[0] + first) * width, column);
      const std::size_t place = row_order_column(stored, axes);
      for (std::size_t row = 0; row < count; ++row)
        std::memcpy(&rows[(row * dimension + place) * width], &column[row * width], width);
    }
    matrix.append(type, rows);
  }
}

}  // namespace

std::string utf8_of_ucs4(std::string_view stored, bool big_endian) {
  std::string text;
  for (std::size_t at = 0; at + 4 <= stored.size(); at += 4) {
    std::uint32_t point = 0;
    std::memcpy(&point, stored.data() + at, 4);
    if (big_endian) point = __builtin_bswap32(point);
    if (point == 0) break;
    if (point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) point = 0xFFFD;
    const unsigned tail = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    text += static_cast<char>((tail == 0 ? 0 : 0xFF80U >> tail) | point >> (6 * tail));
    for (unsigned i = tail; i-- > 0;) text += static_cast<char>(0x80U | (point >> (6 * i) & 0x3FU));
  }
  return text;
}

std::optional<NumberType> NpyHeader::number_type() const {
  const std::size_t code = std::min(descr.find_first_not_of("<>|="), descr.size());
  for (const auto& [name, scalar] : kNpyTypes) {
    if (std::string_view(descr).substr(code) == name) return NumberType{scalar, descr[0] == '>'};
  }
  return std::nullopt;
}

NpyHeader read_npy_header(ByteReader& in) {
  if (in.text(kNpyMagic.size()) != kNpyMagic) throw Error("it does not start like a .npy file");
  const int version = in.get<std::uint8_t>();
  in.skip(1);
  if (version < 1 || version > 3) {
    throw Error(fmt::format("it is .npy version {}, and versions 1 to 3 are read", version));
  }
  const std::size_t length = version == 1 ? in.get<std::uint16_t>() : in.get<std::uint32_t>();
  if (length > (1U << 20U)) throw Error("its NumPy header is damaged: it claims more than 1 MiB");
  const std::string text = in.text(length);

  NpyHeader header;
  const std::string_view descr = dictionary_value(text, "descr");
  if (descr[0] == '[') return header;
  const std::size_t end = descr.find(descr[0], 1);
  if (end > 32) throw_bad_npy("descr");
  header.descr = to_utf8(descr.substr(1, end - 1));
  const std::string_view order = dictionary_value(text, "fortran_order");
  header.fortran_order = order.starts_with("True");
  if (!header.fortran_order && !order.starts_with("False")) throw_bad_npy("fortran_order");
  header.axes = parse_npy_shape(dictionary_value(text, "shape"));
  return header;
}

void append_npy(const Reading& reading, const NpyHeader& header,
                std::optional<MatrixBuilder>& matrix) {
  const auto type = header.number_type();
  if (header.descr.find('O') != std::string::npos) {
    throw Error(
        "it is a pickled object array, and pickles are never opened as they can run code. Save "
        "numbers: numpy.save('vectors.npy', numpy.stack(rows).astype('float32'))");
  }
  if (!type) {
    throw Error(fmt::format("its type is {}, and vectors are integers or float16, 32 or 64",
                            header.descr.empty() ? "structured" : header.descr));
  }
  const MatrixShape shape = MatrixShape::of(header.axes);
  shape.check();
  if (!matrix)
    matrix.emplace(MatrixShape{reading.is_shard ? 0 : shape.rows, shape.dimension},
                   reading.options.skips_empty());
  matrix->expect_dimension(shape.dimension);
  ByteReader& in = reading.in;
  in.expect(shape.bytes(type->scalar), fmt::format("{} rows of {}", shape.rows, shape.dimension));
  reading.facts.stored_type = name_of(type->scalar);
  if (header.fortran_order) {
    const Slice file =
        reading.path.empty() ? Slice::of_rest(in) : Slice::of_stream(in, reading.path);
    append_fortran_rows(file, *type, header.axes, *matrix);
    file.from(shape.rows * shape.dimension * size_of(type->scalar)).stream().expect_end();
  } else {
    matrix->read(in, *type, shape.rows);
    in.expect_end();
  }
}

Contents read_npy(Reading& reading) {
  const NpyHeader header = read_npy_header(reading.in);
  std::optional<MatrixBuilder> matrix;
  append_npy(reading, header, matrix);
  return {finish_array(*matrix, header.axes)};
}

std::string npy_header(Scalar scalar, std::span<const std::uint64_t> axes) {
  const auto* type =
      std::ranges::find(kNpyTypes, scalar, &std::pair<std::string_view, Scalar>::second);
  if (type == kNpyTypes.end()) throw Error(fmt::format("NumPy has no {}", name_of(scalar)));
  return npy_header(fmt::format("{}{}", size_of(scalar) == 1 ? '|' : '<', type->first), axes);
}

std::string npy_header(std::string_view descr, std::span<const std::uint64_t> axes) {
  std::string text = fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}{}), }}",
                                 descr, fmt::join(axes, ", "), axes.size() == 1 ? "," : "");
  // The numbers start at a multiple of 64, after ten bytes of preamble and a line end.
  text.append(63 - (text.size() + 10) % 64, ' ').push_back('\n');
  std::string header(kNpyMagic);
  header += {1, 0, static_cast<char>(text.size() & 0xFFU), static_cast<char>(text.size() >> 8U)};
  return header + text;
}

}  // namespace joinscope
