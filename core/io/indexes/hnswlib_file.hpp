#pragma once

#include <functional>
#include <string_view>

#include "core/io/reader/matrix_builder.hpp"
#include "core/io/reader/reading.hpp"

namespace joinscope {

struct HnswlibHeader {
  std::uint64_t links_offset;
  std::uint64_t capacity;
  std::uint64_t count;
  std::uint64_t record_size;
  std::uint64_t label_offset;
  std::uint64_t vector_offset;
  std::int32_t top_level;
  std::uint32_t entry;
  std::uint64_t upper_slots;
  std::uint64_t base_slots;
  std::uint64_t links;
  double level_factor;
  std::uint64_t build_beam;

  [[nodiscard]] bool consistent() const;
  [[nodiscard]] std::uint64_t vector_bytes() const { return label_offset - vector_offset; }
  [[nodiscard]] MatrixShape shape(Scalar scalar) const {
    return {count, vector_bytes() / size_of(scalar)};
  }
  /// Throws Error unless `in` is long enough for the nodes.
  void expect_nodes(const ByteReader& in) const;
};
static_assert(sizeof(HnswlibHeader) == 96);

/// All that the base layer holds but the vectors.
struct HnswlibNodes {
  Graph graph;
  std::vector<std::int64_t> labels;
  RowMask deleted;
};

/// `read_vector` takes that of the node whose number it is given off `in`.
HnswlibNodes read_hnswlib_nodes(ByteReader& in, const HnswlibHeader& header,
                                const std::function<void(std::size_t)>& read_vector);
std::vector<Layer> read_hnswlib_layers(ByteReader& in, const HnswlibHeader& header);

/// What hnswlib's saveIndex writes. Its own loader trusts the file, so this is a checked one.
bool looks_like_hnswlib(std::string_view head);
Contents read_hnswlib(Reading& reading);

}  // namespace joinscope
