// Planning and checking a join that runs outside this process, as on Dask. Only samples and counts
// cross over.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/join/model/recall_figures.hpp"
#include "core/results/findings.hpp"

namespace joinscope {

struct OutsideJoin {
  std::size_t rows = 0;
  /// 0 for a self-join.
  std::size_t queries = 0;
  std::size_t dimension = 0;
  Metric metric = Metric::kL2;
  Question question;
  double target = 0.99;
  std::uint64_t seed = 1;
};

/// Whether `auto` would try cells for it, and they can make up for moving the rows.
bool may_gain_from_cells(const OutsideJoin& join);

/// The rows that its cells are made from and tuned on. The check takes other queries.
struct OutsideDraw {
  std::vector<RowId> queries;
  std::vector<RowId> rows;
  /// How many of each query's true pairs are wanted, drawn at random.
  std::size_t partners = 0;
};
OutsideDraw draw_for_cells(const OutsideJoin& join);

/// The vectors of those rows, in that order.
struct OutsideSample {
  Matrix queries;
  /// The drawn rows, and after them the partners of one query after the other.
  Matrix rows;
  /// For each query, how many true pairs it has.
  std::vector<std::size_t> pairs;
};

/// Under cosine, the cells are those of the rows at length 1.
struct OutsideCells {
  /// Each lies near the one before.
  Matrix centres;
  float reach = 0;
};
OutsideCells make_cells(const OutsideJoin& join, const OutsideSample& sample);

/// For each of these rows `most` cells: those that it probes, the nearest first, and then -1.
std::vector<std::int32_t> cells_to_probe(const OutsideCells& cells, Metric metric,
                                         const Matrix& rows, std::size_t most);

/// What `dedup` decides for the rows of a self-join with these pairs, which are listed under their
/// lower rows.
RowDecisions decide_by_pairs(const PairTable& pairs, KeepRule rule);

/// The queries, or the data. A self-join has one side, on which a pair counts for both its rows.
struct OutsideSide {
  /// By row, how many pairs the run has found.
  std::vector<std::uint32_t> found;
  /// The rows that it has joined exactly.
  std::vector<RowId> exact;
};

struct OutsideRun {
  std::vector<OutsideSide> sides;
  /// For each of these rows of one side, how many of its true pairs were found.
  std::function<std::vector<Recall>(std::size_t side, const std::vector<RowId>&)> measure;
  /// It asks for the k nearest rows.
  bool nearest = false;
  double target = 0.99;
  std::uint64_t seed = 1;
  /// How many runs came before this one.
  int round = 0;
  /// How many pairs it has examined.
  double examined = 0;
};

struct OutsideVerdict {
  bool passed = false;
  /// Unset where dense rows lack so many pairs that the run is to be repeated as it was.
  std::optional<RecallCheck> check;
  /// For each side, the rows that the next run should join exactly.
  std::vector<std::vector<RowId>> follow_up;
};

OutsideVerdict check_outside_run(const OutsideRun& run);

}  // namespace joinscope
