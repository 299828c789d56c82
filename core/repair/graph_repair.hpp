#pragma once

#include <string>

#include "core/library/library_index.hpp"
#include "core/repair/edge_learning.hpp"

namespace joinscope {

struct GraphRepairOptions {
  Metric metric = Metric::kL2;
  std::size_t k = 10;
  /// The beam that the edges are learned for.
  std::size_t width = 10;
  std::uint64_t seed = 1;
  /// The user's queries in the graph's space. Without them its own rows teach it.
  VectorSetPtr examples;
  /// Own rows that will measure the result, and so teach nothing. Ascending.
  std::vector<RowId> held_out;
  /// How many of a query's nearest rows get edges where slots are left. Those past k serve similar
  /// queries.
  std::size_t depth = 0;
};

/// Makes graphs for the rows that stay. It works on one row of each kind, and hangs the copies on
/// in the end.
class GraphRepair {
 public:
  /// `part` is a graph's part over those rows. Its graph, if it has one, is still over all that
  /// there were, of which they are the `kept` ones.
  GraphRepair(IndexPart part, std::span<const RowId> kept, GraphRepairOptions options,
              const Progress& progress);

  /// The share of the old graph's nodes that are deleted rows or copies.
  [[nodiscard]] double share_to_unlink() const;
  [[nodiscard]] std::size_t copies() const { return part_.rows - originals_.size(); }
  /// How many queries the edges are learned from, without those that are made up.
  [[nodiscard]] std::size_t examples() const { return examples_; }

  /// The old graph without those nodes.
  [[nodiscard]] Graph mended(const Progress& progress) const;
  /// A new one with `factor` times the slots.
  [[nodiscard]] Graph rebuilt(std::size_t factor, const Progress& progress) const;

  struct Finished {
    IndexPart part;
    std::size_t learned_edges = 0;
  };
  /// One of those two in `factor` times the slots, connected, and taught if it `learns`.
  [[nodiscard]] Finished finish(const Graph& base, std::size_t factor, bool learns,
                                const Progress& progress) const;

 private:
  void find_copies();
  void prepare_lessons(const Progress& progress);
  [[nodiscard]] SlottedGraph opened(const Graph& base, std::size_t slots) const;
  [[nodiscard]] Graph with_copies(SlottedGraph graph) const;
  [[nodiscard]] Space space() const { return Space({rows_}).under(options_.metric); }

  IndexPart part_;
  std::span<const RowId> kept_;
  GraphRepairOptions options_;
  /// The first row of each kind. Node i is the one at place i.
  std::vector<RowId> originals_;
  /// For each row the next of its kind, or kNoRow.
  std::vector<RowId> next_copy_;
  VectorSetPtr rows_;
  std::vector<Lessons> lessons_;
  std::size_t examples_ = 0;
};

}  // namespace joinscope
