#include "core/io/formats.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/io/idx.hpp"
#include "core/io/npy.hpp"
#include "core/io/text.hpp"
#include "core/io/vecs.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

template <Contents (*read)(Reading&, Scalar), Scalar scalar>
Contents read_as(Reading& reading) {
  return read(reading, scalar);
}

}  // namespace

std::span<const Format> formats() {
  static const std::vector<Format> table{
      {"npy", "NumPy array", {".npy"}, read_npy},
      {"fvecs", "fvecs", {".fvecs"}, read_as<read_vecs, Scalar::kFloat32>},
      {"bvecs", "bvecs", {".bvecs"}, read_as<read_vecs, Scalar::kUint8>},
      {"ivecs", "ivecs", {".ivecs"}, read_as<read_vecs, Scalar::kInt32>},
      {"fbin", "fbin", {".fbin"}, read_as<read_bin, Scalar::kFloat32>},
      {"u8bin", "u8bin", {".u8bin"}, read_as<read_bin, Scalar::kUint8>},
      {"i8bin", "i8bin", {".i8bin"}, read_as<read_bin, Scalar::kInt8>},
      {"idx", "IDX", {".idx"}, read_idx},
  };
  return table;
}

const Format& find_format(std::string_view name) {
  std::string known;
  for (const Format& format : formats()) {
    if (format.name == name) return format;
    known.append(known.empty() ? "" : ", ").append(format.name);
  }
  throw UsageError(fmt::format("there is no format '{}'; there are {}", name, known));
}

std::string extension_of(const std::filesystem::path& file) {
  const std::string last = lower_case(file.extension().string());
  return last == ".gz" ? lower_case(file.stem().extension().string()) : last;
}

const Format& detect_format(Reading& reading) {
  const std::string_view head = reading.in.peek(4096);
  if (head.starts_with(kNpyMagic)) return find_format("npy");
  const std::string extension = extension_of(reading.path);
  for (const Format& format : formats()) {
    if (std::ranges::count(format.extensions, extension) != 0) return format;
  }
  if (looks_like_idx(head)) return find_format("idx");
  throw Error("its format is not known; name it with --format");
}

}  // namespace joinscope
