#pragma once

#include <pybind11/pybind11.h>

#include <optional>
#include <string>

#include "core/api/arrays.hpp"
#include "core/api/files.hpp"
#include "core/api/project.hpp"
#include "core/api/requests.hpp"

namespace joinscope::python {

/// A side that was given as an array, in place of a file.
struct GivenArray {
  std::string number_type;
  ArrayInMemory array;
  std::string title;
  std::vector<std::string> names;
};

/// The arguments of a call, in terms that need no GIL. It must be destroyed with the GIL, after all
/// that was opened from it.
struct Call {
  /// A side is a path as bytes, or a tuple of an array and its names; `queries` may be None.
  /// The keywords are the command line's flags, with underscores.
  Call(const pybind11::object& data, const pybind11::object& queries,
       const pybind11::dict& keywords);

  /// With the sides and the settings applied.
  [[nodiscard]] Document open(const Progress& progress) const;

  OpenRequest request;
  SettingsRequest settings;
  std::optional<GivenArray> data_array;
  std::optional<GivenArray> query_array;
  int threads = 0;
};

}  // namespace joinscope::python
