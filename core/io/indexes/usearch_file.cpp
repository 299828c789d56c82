#include <fmt/format.h>

#include <array>

#include "core/io/bytes/random_bytes.hpp"
#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/io/reader/raw_formats.hpp"
#include "core/io/reader/readers.hpp"

namespace joinscope {
namespace {

constexpr std::string_view kUsearchMagic = "usearch";

struct UsearchHead {
  char metric = 0;
  /// USearch's own numbers for types.
  std::uint8_t scalar = 0;
  std::uint8_t key = 0;
  std::uint8_t slot = 0;
  std::uint64_t dimension = 0;
};

UsearchHead read_usearch_head(ByteReader& in) {
  if (in.text(kUsearchMagic.size()) != kUsearchMagic)
    throw Error("its header is not that of a USearch index");
  const auto major = in.get<std::uint16_t>();
  const auto minor = in.get<std::uint16_t>();
  in.skip(2);
  UsearchHead head{in.get<char>(), in.get<std::uint8_t>(), in.get<std::uint8_t>(),
                   in.get<std::uint8_t>()};
  in.skip(2 * 8);
  head.dimension = in.get<std::uint64_t>();
  in.skip(64 - 41);
  constexpr int kUint64 = 14;
  constexpr int kUint32 = 15;
  constexpr int kInt64 = 20;
  if (major != 2 || (head.key != kUint64 && head.key != kInt64) || head.slot != kUint32) {
    throw Error(
        fmt::format("it is a USearch {}.{} index, and those of 2.10 and later with keys of 64 bits "
                    "are read; load it in a newer USearch and save it again",
                    major, minor));
  }
  return head;
}

/// Nothing for single bits.
std::optional<Scalar> usearch_scalar(std::uint8_t number) {
  switch (number) {
    case 1:
      return std::nullopt;
    case 4:
      return Scalar::kBfloat16;
    case 10:
      return Scalar::kFloat64;
    case 11:
      return Scalar::kFloat32;
    case 12:
      return Scalar::kFloat16;
    case 17:
      return Scalar::kUint8;
    case 23:
      return Scalar::kInt8;
    default:
      throw Error(fmt::format("its numbers are of USearch's type {}, which is not read", number));
  }
}

std::string_view usearch_metric(char letter) {
  constexpr std::array<std::pair<char, std::string_view>, 10> kMetrics{{{'e', "l2"},
                                                                        {'c', "cosine"},
                                                                        {'i', "ip"},
                                                                        {'p', "pearson"},
                                                                        {'h', "haversine"},
                                                                        {'d', "divergence"},
                                                                        {'b', "hamming"},
                                                                        {'t', "tanimoto"},
                                                                        {'s', "sorensen"},
                                                                        {'j', "jaccard"}}};
  for (const auto& [known, name] : kMetrics) {
    if (known == letter) return name;
  }
  return "a function of its own";
}

void append_bits(ByteReader& in, std::size_t row_bytes, MatrixBuilder& matrix) {
  const std::string packed = in.text(row_bytes);
  std::vector<float> bits(matrix.dimension());
  for (std::size_t i = 0; i < bits.size(); ++i)
    bits[i] = static_cast<float>(packed[i / 8] >> (7 - i % 8) & 1);
  matrix.append(bits);
}

Graph read_usearch_graph(ByteReader& in, std::size_t nodes, SetInfo& info) {
  const auto count = in.get<std::uint64_t>();
  const auto upper_slots = in.get<std::uint64_t>();
  const auto base_slots = in.get<std::uint64_t>();
  in.skip(8);
  const auto entry = in.get<std::uint64_t>();
  if (count != nodes || upper_slots > UINT16_MAX || base_slots > UINT16_MAX ||
      (nodes > 0 && entry >= nodes)) {
    throw Error("it is damaged: its graph does not fit its vectors");
  }
  in.skip(2 * nodes);
  AdjacencyBuilder base;
  LayersBuilder layers;
  std::vector<NodeId> list;
  for (NodeId node = 0; node < nodes; ++node) {
    info.ids.push_back(in.get<std::int64_t>());
    info.status.push_back(info.ids.back() == -1 ? RowStatus::kDeleted : RowStatus::kLive);
    const std::size_t top = in.get<std::uint16_t>();
    for (std::size_t level = 0; level <= top; ++level) {
      list.resize(1 + (level == 0 ? base_slots : upper_slots));
      in.read(std::span(list));
      if (level == 0) base.add(counted_links(list, list[0], node));
      if (level > 0) layers.add(node, level, counted_links(list, list[0], node));
    }
  }
  return {base.finish(), static_cast<NodeId>(entry), layers.finish()};
}

}  // namespace

bool looks_like_usearch(ByteReader& in, const std::filesystem::path& file) {
  const std::string_view head = in.peek(65536);
  const std::uint64_t mark = 8 + std::uint64_t{word_at(head, 0)} * word_at(head, 4);
  if (head.starts_with(kUsearchMagic) && word_at(head, 7) % 65536 == 2) return true;
  if (mark + 64 <= head.size()) return head.substr(mark).starts_with(kUsearchMagic);
  return mark + 64 <= in.remaining().value_or(0) &&
         Slice::of_file(file).part(mark, kUsearchMagic.size()).text() == kUsearchMagic;
}

Contents read_usearch(Reading& reading) {
  if (reading.in.peek(8).starts_with(kUsearchMagic))
    throw Error("it is a USearch index that was saved without its vectors");
  const Slice file = Slice::of_stream(reading.in, reading.path);
  ByteReader in = file.stream();
  const std::uint64_t rows = in.get<std::uint32_t>();
  const std::uint64_t row_bytes = in.get<std::uint32_t>();
  ByteReader tail = file.from(8 + rows * row_bytes).stream();
  const UsearchHead head = read_usearch_head(tail);
  const auto scalar = usearch_scalar(head.scalar);
  MatrixBuilder matrix({rows, head.dimension});
  if (row_bytes != (scalar ? head.dimension * size_of(*scalar) : (head.dimension + 7) / 8)) {
    throw Error("it is damaged: its vectors do not fit its dimension");
  }
  reading.facts.stored_type = scalar ? name_of(*scalar) : "bit";
  note_metric(usearch_metric(head.metric), reading.facts);
  if (scalar == Scalar::kInt8 || (scalar && size_of(*scalar) == 2)) {
    note_approximation(
        fmt::format("as {}{}", name_of(*scalar),
                    scalar == Scalar::kInt8 ? ", to which USearch scales floats" : ""),
        reading.facts);
  }
  for (std::size_t row = 0; row < rows; ++row) {
    if (row % 4096 == 0)
      reading.progress.report("Reading " + reading.path.filename().string(),
                              static_cast<double>(row) / static_cast<double>(rows));
    scalar ? matrix.read(in, {*scalar}, 1) : append_bits(in, row_bytes, matrix);
  }
  SetInfo info;
  Graph graph = read_usearch_graph(tail, rows, info);
  tail.expect_end();
  number_unlabelled_rows(info);
  return finish_saved_index(matrix, std::move(info), std::move(graph));
}

}  // namespace joinscope
