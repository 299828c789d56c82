#include "core/io/indexes/faiss_codes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/io/bytes/text.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

void require_fitting(bool fits, std::string_view what) {
  if (!fits) throw Error(fmt::format("it is damaged: its {} does not fit its dimension", what));
}

/// By each row against itself and the next, which tells a rotation from a whitening.
bool has_orthonormal_rows(std::span<const float> matrix, std::size_t width) {
  for (std::size_t at = 0; at < matrix.size(); at += width) {
    const auto row = matrix.subspan(at, width);
    if (std::abs(std::inner_product(row.begin(), row.end(), row.begin(), 0.0) - 1) > 1e-3)
      return false;
    if (at > 0 &&
        std::abs(std::inner_product(row.begin(), row.end(), &matrix[at - width], 0.0)) > 1e-3)
      return false;
  }
  return true;
}

/// Keeps the bytes that it reads, which are written back as they are.
class TransformReader {
 public:
  explicit TransformReader(ByteReader& in) : in_(in) {}

  Transform read() {
    const std::string tag = text(4);
    if (tag == "RmDT" || tag == "VCnt" || tag == "VNrm") {
      read_simple(tag);
    } else if (tag == "Pcam" || tag == "PcAm") {
      text((tag == "Pcam" ? 8 : 4) + 1 + 4);
      for (int part = 0; part < 3; ++part) array<float>();
      read_linear("PCA");
    } else if (tag == "rrot" || tag == "LTra") {
      read_linear(tag == "rrot" ? "RR" : "Linear");
    } else {
      refuse_faiss_kind("index with the transform " + quoted_text(tag));
    }
    return std::move(step_);
  }

 private:
  std::string text(std::size_t count) {
    std::string bytes = in_.text(count);
    step_.stored += bytes;
    return bytes;
  }

  template <class T>
  T get() {
    return ByteReader::of(text(sizeof(T))).get<T>();
  }

  template <class T>
  std::vector<T> array() {
    std::vector<T> values = read_faiss_array<T>(in_, "its transform");
    const std::uint64_t count = values.size();
    step_.stored.append(reinterpret_cast<const char*>(&count), sizeof count);
    if (count > 0)
      step_.stored.append(reinterpret_cast<const char*>(values.data()), count * sizeof(T));
    return values;
  }

  void read_sizes() {
    step_.dimension_in = get<std::uint32_t>();
    step_.dimension_out = get<std::uint32_t>();
    MatrixShape{0, step_.dimension_in}.check();
    MatrixShape{0, step_.dimension_out}.check();
    text(1);
  }

  void read_linear(const std::string& name) {
    const bool has_bias = get<std::uint8_t>() != 0;
    step_.matrix = array<float>();
    step_.bias = array<float>();
    read_sizes();
    const std::size_t size = step_.dimension_in * step_.dimension_out;
    if (!has_bias) step_.bias.assign(step_.dimension_out, 0);
    require_fitting(step_.matrix.size() >= size && step_.bias.size() >= step_.dimension_out,
                    "transform");
    step_.matrix.resize(size);
    step_.bias.resize(step_.dimension_out);
    step_.name = name + std::to_string(step_.dimension_out);
    step_.can_be_undone = step_.dimension_out <= step_.dimension_in &&
                          has_orthonormal_rows(step_.matrix, step_.dimension_in);
  }

  /// Padding, centring and scaling to length 1.
  void read_simple(std::string_view tag) {
    step_.kind = tag == "VNrm" ? Transform::Kind::kNormalise : Transform::Kind::kRemap;
    step_.name = tag == "VNrm" ? "L2norm" : tag == "VCnt" ? "Center" : "Pad";
    if (tag == "RmDT") step_.places = array<std::uint32_t>();
    if (tag == "VCnt") step_.bias = array<float>();
    if (tag == "VNrm") text(4);
    read_sizes();
    const std::size_t count = step_.dimension_out;
    require_fitting(tag == "RmDT" || step_.dimension_in == count, "transform");
    if (tag == "VNrm") return;
    for (std::uint32_t i = 0; tag == "VCnt" && i < count; ++i) step_.places.push_back(i);
    if (tag == "RmDT") step_.bias.resize(count);
    require_fitting(step_.places.size() == count && step_.bias.size() == count, "transform");
    for (float& mean : step_.bias) mean = 0 - mean;
  }

  ByteReader& in_;
  Transform step_;
};

}  // namespace

void refuse_faiss_kind(std::string_view kind, bool under_l2) {
  // FAISS's own reconstruct() fails or crashes on most of these kinds, where its search works. A
  // fast scan by inner product never returns the lowest rows, so that one is searched under L2.
  throw Error(fmt::format(
      "it is a FAISS {}, which is not read. This recovers its ids and approximate vectors from "
      "their distances to the axes: i = faiss.read_index(FILE); v = "
      "faiss.try_extract_index_ivf(i); "
      "v and setattr(v, 'nprobe', v.nlist); b = v or faiss.downcast_index(getattr(i, 'index', i)); "
      "{}s = abs(i.search(numpy.ones((1, i.d), 'f4'), 1)[0][0, 0]) ** .5; d, n = i.search(s * "
      "numpy.eye(i.d + 1, i.d, dtype='f4'), i.ntotal); assert (n != -1).all(); d = "
      "numpy.take_along_axis(d, n.argsort(1), 1); numpy.savez('vectors.npz', vectors=((d[-1] - "
      "d[:-1] + s * s) / 2 if b.metric_type else d[:-1]).T / s, names=numpy.sort(n[0]))",
      kind, under_l2 ? "b.metric_type = faiss.METRIC_L2; " : ""));
}

Codec read_scalar_quantiser(ByteReader& in, std::size_t dimension) {
  const auto type = in.get<std::uint32_t>();
  if (type > static_cast<std::uint32_t>(Codec::Type::kSignedByte))
    refuse_faiss_kind(fmt::format("index with the scalar quantiser number {}", type));
  in.skip(4 + 4);
  require_fitting(in.get<std::uint64_t>() == dimension, "scalar quantiser");
  in.skip(8);
  Codec codec{Codec::Kind::kScalar, dimension, static_cast<Codec::Type>(type)};
  codec.trained = read_faiss_array<float>(in, "its quantiser");
  require_fitting(codec.is_sound(), "scalar quantiser");
  return codec;
}

Codec read_product_quantiser(ByteReader& in, std::size_t dimension) {
  require_fitting(in.get<std::uint64_t>() == dimension, "product quantiser");
  Codec codec{Codec::Kind::kProduct, dimension};
  codec.parts = in.get<std::uint64_t>();
  codec.bits = in.get<std::uint64_t>();
  codec.trained = read_faiss_array<float>(in, "its quantiser");
  require_fitting(codec.is_sound(), "product quantiser");
  return codec;
}

Transform read_faiss_transform(ByteReader& in) {
  return TransformReader(in).read();
}

}  // namespace joinscope
