#pragma once

#include <pybind11/pybind11.h>

#include "core/api/held_set.hpp"

namespace joinscope::python {

/// A set that Python keeps between calls.
struct Held {
  HeldSet set;
  /// Its file is empty unless it was read from one.
  SetSource source;
  /// The beam of an hnswlib object, which its file does not store; else 0.
  std::size_t ef = 0;
};

/// The class Held, and read(), which makes one.
void define_held(pybind11::module_& module);

}  // namespace joinscope::python
