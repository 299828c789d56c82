// Examining an index.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/api/explain.hpp"
#include "core/api/project.hpp"

namespace joinscope {

/// What can be wrong with a graph's base layer before any query runs. All lists ascend.
struct GraphHealth {
  std::size_t nodes = 0;
  std::size_t edges = 0;
  /// At place d, how many nodes have d outgoing edges.
  std::vector<std::size_t> degree_histogram;
  /// No walk from the entry gets to these.
  std::vector<NodeId> unreachable;
  /// The entry needs no incoming edge, and is not listed.
  std::vector<NodeId> without_incoming;
  /// Query rows none of whose edges leads to data. Empty unless the graph holds the queries.
  std::vector<RowId> without_data_neighbour;

  [[nodiscard]] double mean_degree() const {
    return nodes == 0 ? 0 : static_cast<double>(edges) / static_cast<double>(nodes);
  }
};

GraphHealth check_health(const Workload& workload, const Index& index);

/// The nodes behind one bar of the histogram.
std::vector<NodeId> nodes_of_degree(const Graph& graph, std::size_t degree);

/// Something that is wrong with an index.
struct AuditFinding {
  enum class Kind : std::uint8_t {
    kWrongMetric,
    kUnreachable,
    kLowRecall,
    kFilter,
    kSelfMisses,
    kCopies,
    kZeroRows,
    kLengths,
    kDeleted,
    /// The file has only codes, so the true recall cannot be known.
    kQuantised,
    /// A part of the index is not searched as its library does. It always comes first.
    kNotReplayed,
    /// By the real vectors, the codes keep the index under the target.
    kCodesLose,
    kUnequalCells,
    kCentreMetric,
    kRepeatedIds,
    /// A server scans the table in place of searching an index.
    kUnusedIndex,
  };
  Kind kind;
  /// About the share of results that it costs or touches; findings are ranked by it.
  double weight = 0;
  std::string title;
  std::string sentence;
  /// The line to change in the user's own code; empty unless the library is known.
  std::string change;
  /// A search that shows it: a query of the spec, or else a data row's own vector.
  RowId example = kNoRow;
  bool by_own_vector = false;
  /// The ef or nprobe that mends it.
  std::optional<std::size_t> width;
  /// The task Repair mends it.
  bool repairable = false;
};

/// The recall at one ef or nprobe.
struct RecallPoint {
  std::size_t width = 0;
  double recall = 0;
  /// For a query, on average.
  double distances = 0;
};

/// One way to store the rows in less memory, and the recall of a scan over all its codes.
struct QuantisationCost {
  /// "Half floats", and what FAISS's index_factory calls it: "SQfp16".
  std::string title;
  std::string factory;
  std::size_t bytes_per_row = 0;
  double recall = 0;
  /// When the real vectors rank QuantisationStudy::kFactor times k candidates again.
  double reranked = 0;
  /// The least such factor that reaches the target, up to kMostFactor.
  std::optional<std::size_t> least_factor;
};

struct QuantisationStudy {
  static constexpr std::size_t kFactor = 4;
  static constexpr std::size_t kMostFactor = 32;

  /// Seeded samples, where there are many. More rows than these have a lower recall.
  std::size_t rows = 0;
  std::size_t queries = 0;
  /// As 32-bit floats.
  std::size_t bytes_per_row = 0;
  /// The largest first. Empty where the rows are codes or bits already.
  std::vector<QuantisationCost> costs;
};

/// At the spec's k (or 10) and target.
QuantisationStudy measure_quantisation(const Project& project, JoinSpec spec,
                                       const Progress& progress = {});

/// What the true neighbours are taken from: the real vectors, which the file holds or which were
/// given as its originals, or else what its codes decode to.
enum class TruthSource : std::uint8_t { kStored, kOriginals, kDecoded };
/// kUnknown where a part is not replayed, or where only decoded vectors meet the target.
enum class TargetVerdict : std::uint8_t { kMet, kMissed, kUnknown };

struct Audit {
  std::size_t rows = 0;
  std::size_t deleted = 0;
  /// Rows that repeat an earlier one.
  std::size_t copies = 0;
  std::size_t zero_rows = 0;
  std::size_t unit_rows = 0;
  /// From the entry, on the base layer.
  std::vector<RowId> unreachable;
  /// Their own vector finds neither them nor a copy. Empty under the inner product, where it need
  /// not.
  std::vector<RowId> self_misses;
  Method config;
  std::string rule;
  /// The ef or nprobe in use, and the recall at it on `queries` queries, without a filter.
  std::size_t width = 0;
  std::size_t queries = 0;
  double recall = 1;
  std::optional<std::size_t> least_width;
  /// Under the spec's filter, or else under one that keeps a tenth of the rows.
  double filtered_recall = 1;
  /// The worst first.
  std::vector<AuditFinding> findings;

  /// As "FAISS IVF16,PQ8x4,RFlat" or "hnswlib M 16"; empty for a graph that was built here.
  std::string index;
  std::size_t k = 10;
  double target = 0.99;
  TruthSource truth = TruthSource::kStored;
  TargetVerdict verdict = TargetVerdict::kMet;
  /// A sentence for each part that is not searched as its library does.
  std::vector<std::string> not_replayed;
  /// Ascending by width, with the one in use and the least among them. Empty for a flat index.
  std::vector<RecallPoint> curve;
  /// Of the true neighbours of `explained` of the queries, those that are missed, by cause, the
  /// most first. Causes that do not occur are left out.
  std::vector<CauseCount> misses;
  std::size_t explained = 0;
  /// The recall of a search that looks at every row, where codes keep that from being exact.
  std::optional<double> ceiling;
  /// The shares of the true neighbours that even that search lacks, and that only it finds. With
  /// the recall they add up to 1.
  double lost_to_codes = 0;
  double lost_to_search = 0;
  /// Filled in by run(), where the task asks for it.
  QuantisationStudy quantisation;

  [[nodiscard]] bool all_clear() const {
    return findings.empty() && verdict == TargetVerdict::kMet;
  }
};

/// Of the data's index, at the spec's k (or 10), ef or nprobe, and target. A file that holds no
/// graph is searched as its library does, unless `built_graph` asks for the spec's graph.
Audit audit(const Project& project, JoinSpec spec, const Progress& progress = {},
            bool built_graph = false);

/// The rule by which these settings search: "exact", "hnswlib", "faiss", "ivf" or "cells".
std::string_view rule_of(const JoinInputs& inputs, const Method& config);

struct TopKOptions {
  std::size_t k = 10;
  /// Raised to `k` if it is less.
  std::size_t beam = 32;
};

struct TopKSearch {
  /// Nearest first.
  std::vector<Match> nearest;
  /// The true nearest rows that it lacks, ascending by row.
  std::vector<Match> missed;
  /// Its threshold is the distance of the last of them, and each is an event kMatch.
  Trace trace;
  /// Of the trace's distances, those to rows of other sets.
  std::size_t foreign_distances = 0;
};

/// The data rows nearest to one query, in any index that holds the data.
TopKSearch search_top_k(const Workload& workload, const Index& index, RowId query,
                        const TopKOptions& options);

/// Means over a sample of queries.
struct SearchCost {
  double distances = 0;
  double recall = 0;
};

struct SearchOverhead {
  std::size_t queries = 0;
  /// The data's share of the union index's nodes.
  double share = 0;
  SearchCost own;
  SearchCost united;

  [[nodiscard]] double ratio() const { return united.distances / own.distances; }
};

/// The same seeded sample of searches on the data's own index and on one that holds other sets too.
SearchOverhead measure_search_overhead(const Workload& workload, const Index& own,
                                       const Index& united, const TopKOptions& options,
                                       const Progress& progress = {});

}  // namespace joinscope
