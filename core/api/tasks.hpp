// What a request can ask to have done. A file that is left empty is not written, and "-" is
// standard output.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "core/api/experiments.hpp"
#include "core/results/findings.hpp"

namespace joinscope {

/// Rows of one set, as typed. With a list and labels, a row must fit both.
struct RowChoice {
  /// Such as "3,17,100-199", or "@FILE" for a file that holds such a list.
  std::optional<std::string> list;
  std::vector<std::string> labels;

  [[nodiscard]] bool given() const { return list || !labels.empty(); }
  /// Throws Error for rows or labels that the set does not have.
  [[nodiscard]] RowMask rows_of(const VectorSet& set) const;
};

/// The questions that a task can answer.
enum class Asks : std::uint8_t { kThreshold, kNearest, kEither };

namespace task {

/// Only chooses the method, where that is left to `auto`.
struct Plan {};

/// All pairs within the threshold, or each query's k nearest rows.
struct Join {
  Asks asks = Asks::kEither;
  std::string output;
  std::string report;
  bool with_labels = false;
  /// Measures the recall against the exact answer, and not on a sample.
  bool recall = false;
  /// The outcome holds all pairs. Without this they only pass through, in bounded memory.
  bool hold = false;
  /// A table of how often the join measured each row.
  std::string traffic;
  /// Of both rows, separated by commas; or "all".
  std::string columns;
};

struct Dedup {
  KeepRule keep = KeepRule::kFirst;
  std::string output;
  std::string kept;
  std::string report;
  /// COLUMN or COLUMN:min, in place of `keep`.
  std::string keep_by;
  /// `kept` gets the input's own table, less the dropped rows.
  bool whole_rows = false;
};

/// At most one partner for each row, with no threshold.
struct Match {
  /// Many queries may share a data row.
  bool many = false;
  /// A table of known matches.
  std::string truth;
  std::string output;
  std::string report;
};

/// Rows that lie far from all others, or among rows of another label.
struct Suspects {
  std::string output;
};

struct Groups {
  std::string output;
};

/// The tasks below print JSON, unless they name a file. Rows are named as results show them.
struct Trace {
  std::int64_t query = 0;
  std::string output = "-";
  /// It inherits no seeds.
  bool cold = false;
  /// In place of a search, how this row got its edges: a data row, or else a query.
  std::optional<std::int64_t> build;
  std::optional<std::int64_t> build_query;
  /// Only says why that row has an edge to this data row, or has none.
  std::optional<std::int64_t> edge_to;
};

/// The misses of one query, of each query that has any, or else the whole join's causes.
struct Explain {
  std::optional<std::int64_t> query;
  std::optional<std::int64_t> row;
  bool each = false;
};

struct Compare {
  std::string baseline;
  std::int64_t query = 0;
  /// In place of a baseline, a file of the rows that another engine visited.
  std::string trace;
};

struct Health {
  bool merged = false;
};

struct Project2d {
  std::string kind = "pca";
  std::string output = "-";
};

struct Audit {
  std::size_t k = 10;
  std::size_t ef = 0;
  std::size_t nprobe = 0;
  /// Also measures what quantising the rows would cost.
  bool quantisation = true;
  /// The run fails unless the target is known to be met.
  bool require_target = false;
};

/// Writes a mended index, or a new one for plain vectors.
struct Repair {
  std::string output;
  std::size_t k = 10;
  /// The ef or nprobe in use; 0 for the index's own.
  std::size_t ef = 0;
  std::size_t nprobe = 0;
  /// "hnswlib" or "faiss"; by default the input's, or else what the output's name suggests.
  std::string library;
  /// The most that M may grow to; 0 for four times the index's own.
  std::size_t most_links = 0;
  bool require_target = false;
};

/// One top-k search on the union index, against the set's own.
struct Search {
  std::int64_t query = 0;
  std::size_t k = 10;
  std::size_t beam = 32;
  std::string trace;
};

struct Sweep {
  std::vector<std::string> methods;
  TimingOptions timing;
  SweepGrid grid;
  std::vector<double> data_shares{1};
  std::vector<double> query_ratios;
  bool hold_out = false;
  /// "time" or "distances", to print only the best runs by that cost.
  std::string pareto;
};

struct Cost {
  std::vector<std::string> methods;
  TimingOptions timing;
  std::size_t rebuilds = 0;
};

struct Advise {
  std::vector<double> thresholds;
  std::vector<double> matches;
};

struct Ood {
  bool per_query = false;
  std::optional<std::int64_t> query;
};

struct Versus {
  std::string baseline;
  bool per_query = false;
  std::optional<std::int64_t> query;
  /// One of kStepWords and one of kRecallWords, to follow only such queries.
  std::string steps;
  std::string recall;
};

/// Lists a project's sets, or changes them.
struct Sets {
  enum class Verb : std::uint8_t { kList, kAdd, kCopy, kRename, kRemove, kInsert, kDelete, kUnite };
  Verb verb = Verb::kList;
  /// The project to write; by default the one that is read.
  std::string save;
  std::string set;
  std::string new_name;
  SetSource source;
  RowChoice rows;
  bool rebuild = false;
};

/// Builds, drops, plans or reads NN-Maps.
struct Maps {
  enum class Verb : std::uint8_t { kBuild, kDrop, kStats, kBounds, kPlan };
  Verb verb = Verb::kBuild;
  std::string save;
  std::string output;
  std::vector<double> thresholds;
  std::vector<double> pairs;
  std::optional<double> threshold;
  std::size_t budget = 0;
  /// Two sets, and how often they are joined.
  std::vector<std::tuple<std::string, std::string, double>> joins;
  bool build = false;
};

struct Save {
  std::string output;
  /// First builds what the join and the map need.
  bool build = true;
  /// Also over a project that has changed since it was opened.
  bool overwrite = false;
  std::optional<std::int64_t> query;
  std::optional<std::size_t> step;
};

struct Info {};
struct Samples {};
struct Cache {
  bool clear = false;
};

}  // namespace task

using Task = std::variant<task::Plan, task::Join, task::Dedup, task::Groups, task::Trace,
                          task::Explain, task::Compare, task::Health, task::Project2d, task::Audit,
                          task::Search, task::Sweep, task::Cost, task::Advise, task::Ood,
                          task::Versus, task::Sets, task::Maps, task::Save, task::Info,
                          task::Samples, task::Cache, task::Match, task::Suspects, task::Repair>;

}  // namespace joinscope
