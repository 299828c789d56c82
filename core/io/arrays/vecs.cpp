#include <fmt/format.h>

#include <array>

#include "core/io/reader/raw_formats.hpp"
#include "core/io/reader/readers.hpp"

namespace joinscope {

Contents read_vecs(Reading& reading, Scalar scalar) {
  ByteReader& in = reading.in;
  reading.facts.stored_type = name_of(scalar);
  in.expect(4, "a row's dimension");
  const std::uint32_t dimension = word_at(in.peek(4), 0);
  const std::uint64_t record = 4 + dimension * size_of(scalar);
  MatrixBuilder matrix({in.remaining().value_or(0) / record, dimension},
                       reading.options.skips_empty());
  while (!in.at_end()) {
    const std::string_view row = in.peek(record);
    if (row.size() >= 4 && word_at(row, 0) != dimension) {
      throw Error(fmt::format("row {} has {} dimensions, and the rows before it have {}",
                              matrix.rows(), word_at(row, 0), dimension));
    }
    if (row.size() < record) throw Error(fmt::format("it is cut short in row {}", matrix.rows()));
    in.skip(4);
    matrix.read(in, {scalar}, 1);
  }
  return {finish_array(matrix, {})};
}

Contents read_bin(Reading& reading, Scalar scalar) {
  const std::array<std::uint64_t, 2> axes{reading.in.get<std::uint32_t>(),
                                          reading.in.get<std::uint32_t>()};
  Contents contents{read_matrix(reading, {scalar}, axes)};
  reading.in.expect_end();
  return contents;
}

}  // namespace joinscope
