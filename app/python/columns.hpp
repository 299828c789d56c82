#pragma once

#include <pybind11/pybind11.h>

#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/api/project.hpp"

namespace joinscope::python {

/// Numbers that NumPy takes through the buffer protocol, without a copy and in any of its versions.
struct Column {
  template <class T>
  static Column sharing(std::span<const T> values, std::shared_ptr<const void> owner) {
    return {values.data(), std::ssize(values), sizeof(T), pybind11::format_descriptor<T>::format(),
            std::move(owner)};
  }

  template <class T>
  static Column of(std::vector<T> values) {
    // A buffer needs an address, even when it is empty.
    values.reserve(1);
    const auto owner = std::make_shared<std::vector<T>>(std::move(values));
    return sharing<T>(*owner, owner);
  }

  [[nodiscard]] pybind11::buffer_info buffer() const {
    return {const_cast<void*>(first), width, format, count};
  }

  const void* first = nullptr;
  pybind11::ssize_t count = 0;
  pybind11::ssize_t width = 0;
  std::string format;
  std::shared_ptr<const void> owner;
};

/// A set's ids and columns without its vectors, which a result should not keep alive.
struct Rows {
  static Rows of(const VectorSet& set) {
    return {set.rows(), set.info().ids, set.info().unsigned_ids, set.columns()};
  }

  std::size_t count = 0;
  /// Empty where the rows go by their numbers.
  std::vector<std::int64_t> ids;
  bool unsigned_ids = false;
  Columns columns;
};

/// All its numbers in row order, as exactly as they are known.
Column numbers_of(const VectorSetPtr& set);

/// The classes Column and Rows.
void define_columns(pybind11::module_& module);

}  // namespace joinscope::python
