#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/api/document.hpp"
#include "core/io/arrays/npy.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/bytes/zip.hpp"
#include "core/support/memory.hpp"

namespace joinscope {

inline void require_sound(bool sound, std::string_view what) {
  if (!sound) throw Error(fmt::format("it is damaged: {} does not fit the rest", what));
}

/// One array of the archive, whose size has been checked against the file.
class StoredArray {
 public:
  StoredArray(ZipReader& archive, const nlohmann::json& name)
      : name_(quoted_text(name.get<std::string>())), in_(archive.open(name.get<std::string>())) {
    const NpyHeader header = naming(name_, [&] { return read_npy_header(in_); });
    const auto type = header.number_type();
    require_sound(type && !type->big_endian && !header.fortran_order, name_);
    scalar = type->scalar;
    axes = header.axes;
    auto bytes = static_cast<double>(size_of(scalar));
    for (const std::uint64_t axis : axes) bytes *= static_cast<double>(axis);
    require_sound(bytes == static_cast<double>(in_.remaining().value_or(0)), name_);
    require_memory(bytes, name_);
  }

  /// As any vector of elements that are made of `Part`s.
  template <class Values, class Part = typename Values::value_type>
  Values values() {
    require_sound(scalar == scalar_of<Part>(), name_);
    return raw<Values>();
  }

  template <class Values>
  Values raw() {
    Values values;
    values.resize(*in_.remaining() / sizeof(typename Values::value_type));
    naming(name_, [&] {
      in_.read(std::span(values));
      in_.expect_end();
    });
    return values;
  }

  Scalar scalar = Scalar::kUint8;
  std::vector<std::uint64_t> axes;

 private:
  std::string name_;
  ByteReader in_;
};

}  // namespace joinscope
