#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/io/reader/matrix_builder.hpp"
#include "core/io/reader/reading.hpp"

/// What the readers of saved indexes share.
namespace joinscope {

/// Collects one list of links after another, each link once.
class AdjacencyBuilder {
 public:
  [[nodiscard]] std::size_t size() const { return offsets_.size() - 1; }
  void reserve(std::size_t links) { targets_.reserve(links); }
  void add(std::span<const NodeId> links);
  Adjacency finish() { return {std::move(offsets_), std::move(targets_)}; }

 private:
  Buffer<std::uint64_t> offsets_{0};
  Buffer<NodeId> targets_;
  std::vector<NodeId> sorted_;
};

/// Collects HNSW's upper layers from nodes that come in ascending order.
class LayersBuilder {
 public:
  /// Level 1 is the lowest upper layer.
  void add(NodeId node, std::size_t level, std::span<const NodeId> links);
  std::vector<Layer> finish();

 private:
  std::vector<std::vector<NodeId>> nodes_;
  std::vector<AdjacencyBuilder> edges_;
};

/// The links of a list whose first word is not one. Throws Error if `degree` exceeds its slots.
std::span<const NodeId> counted_links(std::span<const NodeId> list, std::size_t degree,
                                      std::size_t node);

/// Gives the deleted rows, which have lost their labels, the ids -1, -2 and so on. Notes whether
/// another's label is 2^63 or more.
void number_unlabelled_rows(SetInfo& info);

/// Says that the vectors are stored `how`, and so are not those that were put in.
void note_approximation(std::string_view how, FileFacts& facts);

inline constexpr const char* kStaysTransformed =
    "its transform cannot be undone, so its rows and all queries are shown as they come out of it";

/// The rows by ascending id; empty if they stand so already.
std::vector<RowId> order_of_ids(const SetInfo& info);

/// The new node i is the old node order[i]. Nodes that `order` lacks go, with the links to them.
Graph renumbered(const Graph& graph, std::span<const RowId> order);

/// Checks the graph, and numbers the rows and nodes anew in the order of `info.ids`, so that
/// results sort as their reader expects. Ids that then only count the rows are dropped.
Contents finish_saved_index(MatrixBuilder& matrix, SetInfo info, std::optional<Graph> graph);

/// Zero rows aside. The usual slack in their squares is what 16-bit floats need.
bool has_unit_rows(const VectorSet& set, double slack = 0.01);

}  // namespace joinscope
