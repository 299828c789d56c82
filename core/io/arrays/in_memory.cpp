#include "core/api/arrays.hpp"

#include <algorithm>
#include <span>
#include <string>

#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/io/reader/reading.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

Matrix matrix_of_array(const ArrayInMemory& array, Scalar scalar, const Progress& progress) {
  const std::size_t row_bytes = array.dimension * size_of(scalar);
  const std::span<const std::byte> bytes(array.numbers, array.rows * row_bytes);
  if (scalar == Scalar::kUint8) return {{ElementType::kUint8, array.dimension}, bytes, array.owner};
  if (scalar == Scalar::kFloat32) {
    const Matrix floats({ElementType::kFloat32, array.dimension}, bytes, array.owner);
    check_finite(floats.floats(), array.dimension);
    return floats.narrowed();
  }
  MatrixBuilder matrix({array.rows, array.dimension});
  const std::size_t step = std::max<std::size_t>(1, 65536 / array.dimension) * row_bytes;
  for (std::size_t at = 0; at < bytes.size(); at += step) {
    progress.report("Converting numbers",
                    static_cast<double>(at) / static_cast<double>(bytes.size()));
    matrix.append({scalar},
                  {reinterpret_cast<const char*>(&bytes[at]), std::min(step, bytes.size() - at)});
  }
  return matrix.finish();
}

}  // namespace

VectorSet set_of_array(const ArrayInMemory& array, const Progress& progress) {
  MatrixShape{array.rows, array.dimension}.check();
  if (array.rows == 0) refuse_empty();
  const auto scalar = scalar_named(array.number_type);
  if (!scalar)
    throw Error("its entries are " + std::string(array.number_type) + ", and not real numbers");
  return matrix_of_array(array, *scalar, progress).with_source_type(scalar);
}

}  // namespace joinscope
