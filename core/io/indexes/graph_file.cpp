#include "core/io/indexes/graph_file.hpp"

#include <fmt/format.h>

#include <array>

#include "core/io/indexes/saved_index.hpp"
#include "core/io/reader/files.hpp"
#include "core/io/reader/metric_names.hpp"
#include "core/io/reader/number_guess.hpp"
#include "core/io/reader/raw_formats.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// Until the file ends, each node's count and links.
Graph read_link_lists(ByteReader& in, NodeId entry) {
  AdjacencyBuilder edges;
  std::vector<NodeId> links;
  while (!in.at_end()) {
    const double bytes = 4.0 * in.get<std::uint32_t>();
    in.expect(bytes, "a node's links");
    require_memory(bytes, "a node's links");
    links.resize(static_cast<std::size_t>(bytes / 4));
    in.read(std::span(links));
    edges.add(links);
  }
  return {edges.finish(), entry};
}

/// The file that DiskANN keeps beside a graph under this extension, gzipped or not.
std::string beside_graph(std::filesystem::path graph, std::string_view extension) {
  if (graph.extension() == ".gz") graph.replace_extension();
  const std::string file = graph.string().append(extension);
  return !is_there(file) && is_there(file + ".gz") ? file + ".gz" : file;
}

/// A count, a 1, and then the numbers. Only the size tells whether they have 32 bits or 64.
std::vector<std::int64_t> read_diskann_list(const std::string& file, std::size_t nodes,
                                            const Progress& progress) {
  ByteReader in = open_unpacked(file, progress);
  const std::size_t count = in.get<std::uint32_t>();
  if (in.get<std::uint32_t>() != 1 || count > nodes) {
    throw Error(fmt::format("it is no list of numbers for the graph's {} nodes", nodes));
  }
  const bool wide = in.peek(4 * count + 1).size() > 4 * count;
  std::vector<std::int64_t> numbers(count);
  for (std::int64_t& number : numbers) {
    number = wide ? in.get<std::int64_t>() : in.get<std::uint32_t>();
  }
  in.expect_end();
  return numbers;
}

void read_diskann_deletions(const std::string& list, GraphFile& file, const Progress& progress) {
  for (const std::int64_t node : read_diskann_list(list, file.graph.size(), progress)) {
    if (node < 0 || node >= std::ssize(file.info.status)) {
      throw Error(fmt::format("it names node {}, and the graph has {}", node, file.graph.size()));
    }
    file.info.status[node] = RowStatus::kDeleted;
  }
}

void read_diskann_tags(const std::string& list, GraphFile& file, const Progress& progress) {
  file.info.ids = read_diskann_list(list, file.graph.size(), progress);
  if (file.info.ids.size() != file.graph.size()) {
    throw Error(
        fmt::format("it has {} tags for {} nodes", file.info.ids.size(), file.graph.size()));
  }
  number_unlabelled_rows(file.info);
}

/// What diskannpy adds: the type of the numbers, the metric, and the shape.
void read_diskann_metadata(const std::string& name, GraphFile& file, FileFacts& facts) {
  constexpr std::array kScalars{Scalar::kFloat32, Scalar::kInt8, Scalar::kUint8};
  constexpr std::array kMetrics{"l2", "ip", "cosine"};
  const auto fields = open_unpacked(name, {}).get<std::array<std::uint64_t, 4>>();
  if (fields[0] >= kScalars.size() || fields[1] >= kMetrics.size()) {
    throw Error("it names a type or a metric that DiskANN does not have");
  }
  file.scalar = kScalars.at(fields[0]);
  note_metric(kMetrics.at(fields[1]), facts);
}

MatrixBuilder read_diskann_vectors(const std::string& file, std::optional<Scalar> told,
                                   const Reading& reading) {
  ByteReader in = open_unpacked(file, reading.progress);
  if (const auto chosen = chosen_number_type(reading.options)) told = chosen;
  const auto size = in.remaining();
  if (!told && size && *size > 8 && fits_bin(in.peek(8), *size, Scalar::kUint8)) {
    throw Error("it does not say whether its bytes are signed; say --number-type uint8 or int8");
  }
  const Scalar scalar = told.value_or(Scalar::kFloat32);
  reading.facts.stored_type = name_of(scalar);
  const MatrixShape shape{in.get<std::uint32_t>(), in.get<std::uint32_t>()};
  MatrixBuilder matrix(shape);
  in.expect(shape.bytes(scalar), fmt::format("{} vectors", shape.rows));
  matrix.read(in, {scalar}, shape.rows);
  in.expect_end();
  return matrix;
}

}  // namespace

bool looks_like_diskann(std::string_view head) {
  if (head.size() < 28) return false;
  ByteReader in = ByteReader::of(head);
  const auto size = in.get<std::uint64_t>();
  const auto degree = in.get<std::uint32_t>();
  const auto entry = in.get<std::uint32_t>();
  const auto frozen = in.get<std::uint64_t>();
  return size >= head.size() && size % 4 == 0 && size < (std::uint64_t{1} << 42U) &&
         degree <= 65536 && entry < size / 4 && frozen <= 65536 &&
         in.get<std::uint32_t>() <= degree;
}

GraphFile read_diskann_graph(Reading& reading) {
  ByteReader& in = reading.in;
  const auto size = in.get<std::uint64_t>();
  in.skip(4);
  const auto entry = in.get<NodeId>();
  const auto frozen = in.get<std::uint64_t>();
  GraphFile file{read_link_lists(in, entry)};
  if (in.position() != size) {
    throw Error(fmt::format("it is cut short or damaged: its header says {} bytes, and it has {}",
                            size, in.position()));
  }
  const std::size_t nodes = file.graph.size();
  if (frozen > nodes) {
    throw Error(fmt::format("it is damaged: {} of its {} nodes are frozen", frozen, nodes));
  }
  file.info.status.resize(nodes - frozen);
  file.info.status.resize(nodes, RowStatus::kDeleted);
  if (const std::string list = beside_graph(reading.path, ".del"); is_there(list)) {
    naming(list, [&] { read_diskann_deletions(list, file, reading.progress); });
  }
  if (const std::string list = beside_graph(reading.path, ".tags"); is_there(list)) {
    naming(list, [&] { read_diskann_tags(list, file, reading.progress); });
  }
  if (const std::string name = beside_graph(reading.path, "_metadata.bin"); is_there(name)) {
    naming(name, [&] { read_diskann_metadata(name, file, reading.facts); });
  }
  return file;
}

GraphFile read_nsg_graph(ByteReader& in) {
  in.skip(4);
  const auto entry = in.get<NodeId>();
  return {read_link_lists(in, entry)};
}

Contents with_graph(const VectorSet& set, GraphFile file) {
  if (file.graph.size() != set.rows()) {
    throw Error(fmt::format("the graph has {} nodes, and there are {} vectors", file.graph.size(),
                            set.rows()));
  }
  file.graph.check();
  SetInfo info = set.info();
  if (info.ids.empty()) {
    info.ids = std::move(file.info.ids);
    info.unsigned_ids = file.info.unsigned_ids;
  }
  for (std::size_t row = 0; row < file.info.status.size(); ++row) {
    info.status.resize(set.rows());
    if (file.info.status[row] != RowStatus::kLive) info.status[row] = file.info.status[row];
  }
  const std::vector<RowId> order = order_of_ids(info);
  VectorSet marked = set.with_info(std::move(info));
  if (!order.empty()) {
    marked = marked.select(order);
    file.graph = renumbered(file.graph, order);
  }
  info = marked.take_info();
  if (file.info.saved.library != Library::kNone) info.saved = std::move(file.info.saved);
  return {marked.with_info(std::move(info)), std::move(file.graph)};
}

Contents read_diskann(Reading& reading) {
  GraphFile file = read_diskann_graph(reading);
  const std::string data = beside_graph(reading.path, ".data");
  MatrixBuilder matrix = naming("its vectors, " + data,
                                [&] { return read_diskann_vectors(data, file.scalar, reading); });
  return finish_saved_index(matrix, std::move(file.info), std::move(file.graph));
}

}  // namespace joinscope
