#include "core/api/arrays.hpp"

#include <algorithm>
#include <span>
#include <string>

#include "core/io/bytes/number_type.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

Scalar scalar_of_array(const ArrayInMemory& array) {
  for (int scalar = 0; scalar <= static_cast<int>(Scalar::kFloat64); ++scalar) {
    if (name_of(static_cast<Scalar>(scalar)) == array.number_type)
      return static_cast<Scalar>(scalar);
  }
  throw Error("its entries are " + std::string(array.number_type) + ", and not real numbers");
}

}  // namespace

VectorSet set_of_array(const ArrayInMemory& array, const Progress& progress) {
  const MatrixShape shape{array.rows, array.dimension};
  shape.check();
  if (array.rows == 0) throw Error("it is empty: it holds no vectors");
  const Scalar scalar = scalar_of_array(array);
  const std::size_t row_bytes = array.dimension * size_of(scalar);
  const std::span<const std::byte> bytes(array.numbers, array.rows * row_bytes);
  if (scalar == Scalar::kUint8)
    return VectorSet::borrowed(array.dimension, ElementType::kUint8, bytes, array.owner);
  if (scalar == Scalar::kFloat32) {
    const VectorSet set =
        VectorSet::borrowed(array.dimension, ElementType::kFloat32, bytes, array.owner);
    check_finite(set.floats(), array.dimension);
    return set.narrowed();
  }
  MatrixBuilder matrix(shape);
  const std::size_t step = std::max<std::size_t>(1, 65536 / array.dimension) * row_bytes;
  for (std::size_t at = 0; at < bytes.size(); at += step) {
    progress.report("Converting numbers",
                    static_cast<double>(at) / static_cast<double>(bytes.size()));
    matrix.append({scalar},
                  {reinterpret_cast<const char*>(&bytes[at]), std::min(step, bytes.size() - at)});
  }
  return matrix.finish();
}

}  // namespace joinscope
