// Where the work of a whole join goes: to which rows, along which edges, and in which phase.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/api/project.hpp"

namespace joinscope {

/// Distance computations. All but `ordering` add up to JoinStats::distances of a graph method.
struct PhaseDistances {
  /// Finding the tree along which queries share work.
  std::uint64_t ordering = 0;
  /// The descent of upper layers included.
  std::uint64_t seeding = 0;
  std::uint64_t greedy = 0;
  std::uint64_t expansion = 0;
  /// Rows that are compared without a graph.
  std::uint64_t scan = 0;

  [[nodiscard]] std::uint64_t total() const {
    return ordering + seeding + greedy + expansion + scan;
  }
};

/// In a difference between two joins, counts are negative where the traffic fell.
struct RowTraffic {
  RowRef row;
  std::int64_t visits = 0;
};

/// Counts the searches that found `to` by this edge, and went on from there.
struct EdgeTraffic {
  RowRef from;
  RowRef to;
  std::int64_t count = 0;
};

struct Traffic {
  /// No picture could show more.
  static constexpr std::size_t kMostEdges = 200'000;

  Workload workload;
  Question question;
  /// The one that ran, with the size and the recall of its result.
  Method method;
  std::size_t queries = 0;
  std::size_t pairs = 0;
  RecallEstimate recall;

  NodeRoles roles;
  /// For each node of the graph, or else each data row: how often it was measured.
  std::vector<std::uint32_t> visits;
  /// The busiest, in the order of their ends.
  std::vector<EdgeTraffic> edges;
  std::optional<RowRef> entry;
  PhaseDistances phases;

  /// 0 for a row that the graph does not hold.
  [[nodiscard]] std::uint32_t visits_to(RowRef row) const;
};

/// Runs the join, and then once more with an observer that counts.
Traffic count_traffic(const Project& project, const JoinSpec& spec, const Progress& progress = {});

/// Both lists start with the largest count, whatever its sign, and hold no 0.
struct Busiest {
  std::vector<RowTraffic> rows;
  std::vector<EdgeTraffic> edges;
};

/// With a `baseline`, which joined the same sides, these are the largest changes from it.
Busiest busiest(const Traffic& traffic, const Traffic* baseline, std::size_t rows,
                std::size_t edges);

/// What work sharing saves, against the same method with every query starting cold.
struct Savings {
  std::shared_ptr<const QueryTree> tree;
  /// Distance computations, for each query row. Negative where the inherited seeds cost more.
  std::vector<std::int64_t> by_query;
  /// Their sum, from which the tree's own distances are still to be taken.
  std::int64_t total = 0;
};

/// `work` is that of the join of this spec, whose method shares work.
Savings savings_of(const Project& project, const JoinSpec& spec, const std::vector<QueryWork>& work,
                   const Progress& progress = {});

/// A box of an icicle of the sharing tree. A query lies under its parent, and is as wide as the
/// leaves below it. Where the tree is finer than the picture, a box stands for several queries.
struct IcicleBox {
  /// Counted in leaves.
  double left = 0;
  double right = 0;
  /// Counted in generations, from 0.
  double top = 0;
  double bottom = 0;
  RowId first_query = kNoRow;
  std::size_t queries = 0;
  double mean_saved = 0;
};

/// At most `columns` boxes wide and `levels` deep.
std::vector<IcicleBox> icicle_of(const Savings& savings, std::size_t columns, std::size_t levels);

}  // namespace joinscope
