#pragma once

#include "core/io/postgres/tables.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope::postgres {

/// A condition in SQL, whose values are $1 and so on. An empty one keeps all rows.
struct Filter {
  std::string condition;
  std::vector<std::string> values;
};

struct ServerRecall {
  double recall = 1;
  /// The share of the searches that gave fewer rows than there were to give.
  double cut_short = 0;
  /// The place among the queries of the one that did worst.
  RowId worst = 0;
};

/// Top-k searches that the server runs, judged by the exact answer.
class ServerSearch {
 public:
  /// With `own_rows` the queries are rows of the table, and a row does not count as its own
  /// neighbour.
  ServerSearch(Connection& connection, const Table& table, const Column& column, Metric metric,
               VectorSetPtr queries, bool own_rows, std::size_t k, Progress progress);

  /// From now on the searches are over the rows that pass `filter`. `rows` are those, or null to
  /// have them fetched.
  void search_among(Filter filter, VectorSetPtr rows = nullptr);
  /// The index that the server's planner picks under the present settings; empty if it scans.
  [[nodiscard]] std::string planned_index();
  [[nodiscard]] ServerRecall measure();
  /// "<=>"
  [[nodiscard]] std::string_view distance_operator() const;

 private:
  using Vector = std::vector<double>;

  [[nodiscard]] VectorSetPtr fetch_rows();
  [[nodiscard]] Rows search(const std::string& prefix, RowId query);
  /// Ascending, and at most k of them.
  [[nodiscard]] std::vector<double> distances_to(const Vector& query,
                                                 std::vector<Vector> rows) const;

  Connection& connection_;
  const Table& table_;
  const Column& column_;
  Metric metric_;
  VectorSetPtr queries_;
  bool own_rows_;
  std::size_t k_;
  Progress progress_;
  Filter filter_;
  /// For each query, the distances of its true neighbours.
  std::vector<std::vector<double>> truth_;
};

}  // namespace joinscope::postgres
