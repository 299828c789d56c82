#include "core/io/indexes/faiss_codes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/io/bytes/number_type.hpp"
#include "core/io/bytes/text.hpp"
#include "core/io/reader/matrix_builder.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

void require_fitting(bool fits, std::string_view what) {
  if (!fits) throw Error(fmt::format("it is damaged: its {} does not fit its dimension", what));
}

/// Number `index` among numbers of up to 24 bits each, the lowest bit first.
std::uint32_t code_at(std::span<const char> code, std::size_t index, std::size_t bits) {
  const std::size_t first = index * bits / 8;
  std::uint32_t word = 0;
  for (std::size_t at = ((index + 1) * bits + 7) / 8; at-- > first;) {
    word = word << 8U | static_cast<unsigned char>(code[at]);
  }
  return word >> (index * bits % 8) & ((1U << bits) - 1);
}

FaissCodec stored_codec(Scalar scalar, std::size_t dimension, float shift = 0) {
  const auto decode = [=](std::span<char> code, std::span<float> row) {
    to_floats({scalar}, code, row);
    if (shift == 0) return;
    for (float& value : row) value += shift;
  };
  return {std::string(name_of(scalar)), dimension * size_of(scalar), scalar != Scalar::kFloat32,
          decode};
}

/// `trained` holds the least values, and then the widths: of each dimension, or one for all.
FaissCodec stepped_codec(std::size_t bits, std::vector<float> trained, std::size_t dimension) {
  const std::size_t ranges = trained.size() / 2;
  require_fitting(trained.size() == 2 || trained.size() == 2 * dimension, "scalar quantiser");
  const auto steps = static_cast<float>((1U << bits) - 1);
  auto decode = [=, trained = std::move(trained)](std::span<char> code, std::span<float> row) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t range = ranges == 1 ? 0 : i;
      const float share = (static_cast<float>(code_at(code, i, bits)) + 0.5F) / steps;
      row[i] = trained[range] + share * trained[ranges + range];
    }
  };
  return {fmt::format("{}-bit scalar codes", bits), (dimension * bits + 7) / 8, true,
          std::move(decode)};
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

FaissTransform read_transform_sizes(ByteReader& in) {
  FaissTransform transform{in.get<std::uint32_t>(), in.get<std::uint32_t>()};
  MatrixShape{0, transform.dimension_in}.check();
  MatrixShape{0, transform.dimension_out}.check();
  in.skip(1);
  return transform;
}

FaissTransform read_linear_transform(ByteReader& in) {
  const bool has_bias = in.get<std::uint8_t>() != 0;
  std::vector<float> matrix = read_faiss_array<float>(in, "its transform");
  std::vector<float> bias = read_faiss_array<float>(in, "its transform");
  FaissTransform transform = read_transform_sizes(in);
  const std::size_t size = transform.dimension_in * transform.dimension_out;
  if (!has_bias) bias.assign(transform.dimension_out, 0);
  require_fitting(matrix.size() >= size && bias.size() >= transform.dimension_out, "transform");
  matrix.resize(size);
  if (transform.dimension_out > transform.dimension_in ||
      !has_orthonormal_rows(matrix, transform.dimension_in))
    return transform;
  transform.undo = [matrix = std::move(matrix), bias = std::move(bias)](std::span<const float> out,
                                                                        std::span<float> row) {
    for (std::size_t i = 0; i < out.size(); ++i) {
      const float weight = out[i] - bias[i];
      const float* axis = &matrix[i * row.size()];
#pragma omp simd
      for (std::size_t j = 0; j < row.size(); ++j) row[j] += weight * axis[j];
    }
  };
  return transform;
}

/// Padding, centring and scaling to length 1: the last is left as it is.
FaissTransform read_simple_transform(ByteReader& in, std::string_view tag) {
  std::vector<std::uint32_t> places;
  std::vector<float> mean;
  if (tag == "RmDT") places = read_faiss_array<std::uint32_t>(in, "its transform");
  if (tag == "VCnt") mean = read_faiss_array<float>(in, "its transform");
  if (tag == "VNrm") in.skip(4);
  FaissTransform transform = read_transform_sizes(in);
  for (std::uint32_t i = 0; tag != "RmDT" && i < transform.dimension_out; ++i) places.push_back(i);
  if (tag != "VCnt") mean.resize(transform.dimension_out);
  require_fitting(places.size() == transform.dimension_out && mean.size() == places.size(),
                  "transform");
  transform.undo = [places, mean](std::span<const float> out, std::span<float> row) {
    for (std::size_t i = 0; i < out.size(); ++i) {
      if (places[i] < row.size()) row[places[i]] = out[i] + mean[i];
    }
  };
  return transform;
}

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

FaissCodec flat_codec(std::size_t dimension) {
  return stored_codec(Scalar::kFloat32, dimension);
}

FaissCodec read_scalar_quantiser(ByteReader& in, std::size_t dimension) {
  const auto type = in.get<std::uint32_t>();
  in.skip(4 + 4);
  require_fitting(in.get<std::uint64_t>() == dimension, "scalar quantiser");
  in.skip(8);
  std::vector<float> trained = read_faiss_array<float>(in, "its quantiser");
  switch (type) {
    case 0:
    case 2:
      return stepped_codec(8, std::move(trained), dimension);
    case 1:
    case 3:
      return stepped_codec(4, std::move(trained), dimension);
    case 4:
      return stored_codec(Scalar::kFloat16, dimension);
    case 5:
      return stored_codec(Scalar::kUint8, dimension);
    case 6:
      return stepped_codec(6, std::move(trained), dimension);
    case 7:
      return stored_codec(Scalar::kBfloat16, dimension);
    case 8:
      return stored_codec(Scalar::kUint8, dimension, -128);
    default:
      refuse_faiss_kind(fmt::format("index with the scalar quantiser number {}", type));
  }
}

FaissCodec read_product_quantiser(ByteReader& in, std::size_t dimension) {
  require_fitting(in.get<std::uint64_t>() == dimension, "product quantiser");
  const auto parts = in.get<std::uint64_t>();
  const auto bits = in.get<std::uint64_t>();
  std::vector<float> centroids = read_faiss_array<float>(in, "its quantiser");
  require_fitting(parts > 0 && dimension % parts == 0 && bits > 0 && bits <= 24 &&
                      centroids.size() == dimension << bits,
                  "product quantiser");
  const std::size_t width = dimension / parts;
  auto decode = [=, centroids = std::move(centroids)](std::span<char> code, std::span<float> row) {
    for (std::size_t part = 0; part < parts; ++part) {
      std::copy_n(&centroids[((part << bits) + code_at(code, part, bits)) * width], width,
                  &row[part * width]);
    }
  };
  return {fmt::format("{} x {}-bit product codes", parts, bits), (parts * bits + 7) / 8, true,
          std::move(decode)};
}

FaissTransform read_faiss_transform(ByteReader& in) {
  const std::string tag = in.text(4);
  if (tag == "RmDT" || tag == "VCnt" || tag == "VNrm") return read_simple_transform(in, tag);
  if (tag == "Pcam" || tag == "PcAm") {
    in.skip((tag == "Pcam" ? 8 : 4) + 1 + 4);
    for (int part = 0; part < 3; ++part) read_faiss_array<float>(in, "its transform");
  } else if (tag != "rrot" && tag != "LTra") {
    refuse_faiss_kind("index with the transform " + quoted_text(tag));
  }
  return read_linear_transform(in);
}

}  // namespace joinscope
