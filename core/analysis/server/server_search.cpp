#include "core/analysis/server/server_search.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "core/join/exact/exact.hpp"
#include "core/join/model/recall_figures.hpp"

namespace joinscope::postgres {
namespace {

/// Rows are compared by their distances, which need no ids and let ties stand for each other. This
/// much of a difference may be rounding, as a row has passed through floats.
constexpr double kRounding = 1e-6;

std::vector<double> numbers_of(const VectorSet& set, RowId row) {
  std::vector<double> numbers(set.dimension());
  for (std::size_t axis = 0; axis < numbers.size(); ++axis)
    numbers[axis] = set.original_value(row, axis);
  return numbers;
}

double dot_product(const std::vector<double>& one, const std::vector<double>& other) {
  return std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
}

double squared_gap(const std::vector<double>& one, const std::vector<double>& other) {
  return std::inner_product(one.begin(), one.end(), other.begin(), 0.0, std::plus(),
                            [](double a, double b) { return (a - b) * (a - b); });
}

/// A number that ranks as the metric does.
double ranking_distance(Metric metric, const std::vector<double>& query,
                        const std::vector<double>& row) {
  if (metric == Metric::kL2) return squared_gap(query, row);
  const double lengths = std::sqrt(dot_product(query, query) * dot_product(row, row));
  if (metric == Metric::kProduct) return -dot_product(query, row);
  return lengths > 0 ? -dot_product(query, row) / lengths : HUGE_VAL;
}

/// A scan that returns its rows by distance has the key "Order By".
std::string ordering_index(const nlohmann::json& plan) {
  if (plan.contains("Order By")) return plan.value("Index Name", "");
  for (const nlohmann::json& part : plan.value("Plans", nlohmann::json::array())) {
    if (std::string name = ordering_index(part); !name.empty()) return name;
  }
  return {};
}

}  // namespace

ServerSearch::ServerSearch(Connection& connection, const Table& table, const Column& column,
                           Metric metric, VectorSetPtr queries, bool own_rows, std::size_t k,
                           Progress progress)
    : connection_(connection),
      table_(table),
      column_(column),
      metric_(metric),
      queries_(std::move(queries)),
      own_rows_(own_rows),
      k_(k),
      progress_(std::move(progress)) {}

std::string_view ServerSearch::distance_operator() const {
  return metric_ == Metric::kL2 ? "<->" : metric_ == Metric::kCosine ? "<=>" : "<#>";
}

VectorSetPtr ServerSearch::fetch_rows() {
  Cursor cursor(connection_,
                fmt::format("SELECT {} FROM {} WHERE {}", column_.selected(), table_.sql_name,
                            filter_.condition),
                filter_.values);
  Buffer<float> values;
  for (Vector row; cursor.next();) {
    cursor.rows().read_numbers(cursor.row(), 0, row);
    if (row.size() == queries_->dimension()) values.insert(values.end(), row.begin(), row.end());
  }
  return values.empty() ? nullptr : share({queries_->dimension(), std::move(values)});
}

void ServerSearch::search_among(Filter filter, VectorSetPtr rows) {
  filter_ = std::move(filter);
  if (!rows) rows = fetch_rows();
  truth_.assign(queries_->rows(), {});
  if (!rows) return;
  const PairTable nearest = exact_join(make_workload(queries_, rows, metric_),
                                       Nearest{k_ + (own_rows_ ? 1 : 0)}, {}, progress_.silent())
                                .pairs;
  for (RowId query = 0; query < truth_.size(); ++query) {
    std::vector<Vector> found;
    for (const Match& match : nearest.of(query)) found.push_back(numbers_of(*rows, match.row));
    truth_[query] = distances_to(numbers_of(*queries_, query), std::move(found));
  }
}

std::vector<double> ServerSearch::distances_to(const Vector& query,
                                               std::vector<Vector> rows) const {
  std::erase_if(rows, [&](const Vector& row) { return row.size() != query.size(); });
  const auto is_query = [&](const Vector& row) {
    return squared_gap(query, row) <= kRounding * kRounding * dot_product(query, query);
  };
  if (const auto own = std::ranges::find_if(rows, is_query); own_rows_ && own != rows.end())
    rows.erase(own);
  std::vector<double> distances(rows.size());
  std::ranges::transform(rows, distances.begin(),
                         [&](const Vector& row) { return ranking_distance(metric_, query, row); });
  std::ranges::sort(distances);
  distances.resize(std::min(distances.size(), k_));
  return distances;
}

Rows ServerSearch::search(const std::string& prefix, RowId query) {
  const Vector numbers = numbers_of(*queries_, query);
  std::vector<std::string> values = filter_.values;
  values.push_back(
      fmt::format("[{}]", fmt::join(std::vector<float>(numbers.begin(), numbers.end()), ",")));
  const std::string schema = quoted_identifier(column_.type_schema);
  return connection_.ask(
      fmt::format("{}SELECT {} FROM {} t{}{} ORDER BY t.{} OPERATOR({}.{}) ${}::{}.{} LIMIT {}",
                  prefix, column_.selected(), table_.sql_name,
                  filter_.condition.empty() ? "" : " WHERE ", filter_.condition,
                  quoted_identifier(column_.name), schema, distance_operator(), values.size(),
                  schema, column_.type, k_ + (own_rows_ ? 1 : 0)),
      values);
}

std::string ServerSearch::planned_index() {
  const auto plans = nlohmann::json::parse(search("EXPLAIN (FORMAT JSON) ", 0).bytes(0, 0));
  return ordering_index(plans.at(0).at("Plan"));
}

ServerRecall ServerSearch::measure() {
  ServerRecall result;
  Recall all;
  std::size_t most_missed = 0;
  for (RowId query = 0; query < truth_.size(); ++query) {
    const auto count = static_cast<double>(truth_.size());
    progress_.report("Asking the server", query / count);
    const std::vector<double>& truth = truth_[query];
    if (truth.empty()) continue;
    const Rows answer = search("", query);
    std::vector<Vector> rows(answer.size());
    for (int i = 0; i < answer.size(); ++i) answer.read_numbers(i, 0, rows[i]);
    const std::vector<double> found = distances_to(numbers_of(*queries_, query), std::move(rows));
    const double limit = truth.back() + kRounding * std::abs(truth.back());
    const std::size_t hits =
        std::min<std::size_t>(std::ranges::upper_bound(found, limit) - found.begin(), truth.size());
    all = {all.found + hits, all.total + truth.size()};
    if (found.size() < truth.size()) result.cut_short += 1 / count;
    if (truth.size() - hits > most_missed) result.worst = query;
    most_missed = std::max(most_missed, truth.size() - hits);
  }
  result.recall = all.value();
  return result;
}

}  // namespace joinscope::postgres
