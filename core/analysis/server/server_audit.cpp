// The audit of a table in PostgreSQL, whose index only the server can search.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/analysis/server/server_search.hpp"
#include "core/api/server.hpp"
#include "core/support/server_address.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

using postgres::VectorIndex;

constexpr std::size_t kServerQueries = 300;
/// pgvector allows no more.
constexpr std::size_t kMostEfSearch = 1000;

/// It does not depend on the rows' places in the space, and the planner takes it for a wide one.
postgres::Filter tenth_of_the_rows() {
  return {"(pg_catalog.hashtext(ctid::text) & 1023) < 102"};
}

/// The condition that keeps the rows of the workload's filter, which only labels can give.
std::optional<postgres::Filter> filter_of_labels(const Workload& workload,
                                                 const postgres::Table& table) {
  const SideColumn* column = workload.data->columns().with_role(ColumnRole::kLabel);
  if (column == nullptr || table.column(column->name) == nullptr) return std::nullopt;
  const std::vector<std::string> labels = Texts(column).strings();
  std::set<std::string> kept;
  for (const RowId row : offered_rows(workload)) kept.insert(labels[row]);
  for (RowId row = 0; row < labels.size(); ++row) {
    if (!workload.offers(row) && !workload.data->excluded(row) && kept.contains(labels[row]))
      return std::nullopt;
  }
  postgres::Filter filter{postgres::quoted_identifier(column->name) + " IN (NULL",
                          {kept.begin(), kept.end()}};
  for (std::size_t i = 1; i <= kept.size(); ++i) filter.condition += fmt::format(", ${}", i);
  filter.condition += ')';
  return filter;
}

class ServerAudit {
 public:
  ServerAudit(postgres::Connection& connection, const postgres::Table& table,
              const postgres::Column& column, Metric metric, const Workload& workload,
              const JoinSpec& spec, const Progress& progress)
      : connection_(connection),
        table_(table),
        column_(column),
        metric_(metric),
        workload_(workload),
        spec_(spec),
        queries_(sample_rows(workload.asked_rows(), kServerQueries, spec.index.seed)),
        search_(connection, table, column, metric,
                share(workload.queries->original().select(queries_)), workload.self_join(),
                spec.asked().k(), progress) {}

  Audit run() {
    if (queries_.empty()) throw Error("no query takes part");
    found_.rows = workload_.data->rows();
    found_.queries = queries_.size();
    found_.k = spec_.asked().k();
    found_.target = spec_.target_recall;
    found_.rule = found_.index = "pgvector";
    search_.search_among({}, share(workload_.data->original()));
    if (choose_index()) {
      sweep_widths();
      try_filter();
    }
    found_.lost_to_search = 1 - found_.recall;
    found_.verdict = found_.recall >= found_.target ? TargetVerdict::kMet : TargetVerdict::kMissed;
    return found_;
  }

 private:
  [[nodiscard]] const char* setting() const {
    return index_.is_hnsw ? "hnsw.ef_search" : "ivfflat.probes";
  }
  [[nodiscard]] std::size_t widest() const { return index_.is_hnsw ? kMostEfSearch : index_.lists; }
  void set_width(std::size_t width) { connection_.set(setting(), std::to_string(width)); }

  void add(AuditFinding::Kind kind, std::string title, std::string sentence, std::string sql) {
    found_.findings.push_back(
        {kind, 1 - found_.recall, std::move(title), std::move(sentence), std::move(sql)});
  }

  /// Returns whether searches go through an index, and otherwise says why they do not.
  bool choose_index() {
    const std::vector<VectorIndex> own = table_.indexes_on(column_.name);
    const std::string planned = search_.planned_index();
    auto index = std::ranges::find(own, planned, &VectorIndex::name);
    if (index == own.end()) {
      index = std::ranges::find_if(
          own, [&](const VectorIndex& any) { return any.metric == metric_ && !any.is_partial; });
    }
    if (index == own.end() && !planned.empty()) {
      throw Error(fmt::format(
          "the server searches {} through {}, an index of another table: audit that table",
          table_.sql_name, planned));
    }
    if (index != own.end()) {
      index_ = *index;
      const std::size_t asked =
          spec_.config.probes() ? spec_.config.nprobe() : spec_.config.as_walk().ef;
      if (asked > 0 && spec_.config.probes() == index_.is_hnsw)
        throw UsageError(
            fmt::format("{} is set by {}", index_.name, index_.is_hnsw ? "--ef" : "--nprobe"));
      if (asked > 0) set_width(asked);
      if (!search_.planned_index().empty()) return true;
    }
    found_.config = Exact();
    found_.recall = found_.filtered_recall = search_.measure().recall;
    index != own.end() ? note_scan_preferred() : note_no_index();
    return false;
  }

  void note_scan_preferred() {
    add(AuditFinding::Kind::kUnusedIndex, "The index is not used",
        fmt::format("EXPLAIN shows that the server scans the table in place of {}, as it expects "
                    "that to be cheaper. The results are exact. If the table is large, its "
                    "statistics may be out of date, or {} too high.",
                    index_.name, setting()),
        fmt::format("ANALYZE {};", table_.sql_name));
  }

  void note_no_index() {
    std::string others;
    for (const VectorIndex& index : table_.indexes) {
      if (!index.column.empty() && index.column != column_.name) continue;
      others +=
          fmt::format(" {} {}.", index.name,
                      !index.is_valid           ? "is invalid, as its build did not finish"
                      : index.column.empty()    ? "serves only searches that repeat its expression"
                      : index.metric != metric_ ? "was built with " + index.operator_class
                                                : "serves only searches that repeat its WHERE");
    }
    const std::size_t most = column_.type == "halfvec" ? 4000 : 2000;
    const bool fits = workload_.data->dimension() <= most;
    if (!fits)
      others +=
          fmt::format(" pgvector cannot index a {} of over {} dimensions.", column_.type, most);
    add(AuditFinding::Kind::kUnusedIndex, "No index serves this search",
        fmt::format("EXPLAIN shows that a search by {} scans the whole table. The results are "
                    "exact, but slow.{}",
                    search_.distance_operator(), others),
        !fits ? ""
              : fmt::format("CREATE INDEX ON {} USING hnsw ({} {}_{}_ops);", table_.sql_name,
                            postgres::quoted_identifier(column_.name), column_.type,
                            metric_ == Metric::kProduct ? "ip" : name_of(metric_)));
  }

  /// Nothing where the server would no longer use the index.
  std::optional<postgres::ServerRecall> measure_at(std::size_t width) {
    if (const auto known = measured_.find(width); known != measured_.end()) return known->second;
    set_width(width);
    if (search_.planned_index().empty()) return std::nullopt;
    return measured_[width] = search_.measure();
  }

  void sweep_widths() {
    found_.width =
        std::stoul(connection_.ask("SELECT current_setting($1)", {setting()}).text(0, 0));
    found_.config =
        index_.is_hnsw ? Method(Walk{.ef = found_.width}) : Cells{.nprobe = found_.width};
    found_.index = fmt::format("pgvector {} {}", index_.is_hnsw ? "HNSW" : "IVFFlat", index_.name);
    const postgres::ServerRecall in_use = measure_at(found_.width).value();
    found_.recall = in_use.recall;

    std::size_t fails = 0;
    for (std::size_t width = index_.is_hnsw ? std::min(found_.k, widest()) : 1; fails < widest();
         width = std::min(2 * width, widest())) {
      const auto at = measure_at(width);
      if (at && at->recall >= found_.target) found_.least_width = width;
      if (!at || found_.least_width) break;
      fails = width;
    }
    while (found_.least_width && fails > 0 && *found_.least_width - fails > 1 + fails / 8) {
      const std::size_t middle = (fails + *found_.least_width) / 2;
      const auto at = measure_at(middle);
      (at && at->recall >= found_.target ? *found_.least_width : fails) = middle;
    }
    if (found_.recall >= found_.target)
      found_.least_width = std::min(found_.least_width.value_or(found_.width), found_.width);
    for (const auto& [width, at] : measured_) found_.curve.push_back({width, at.recall});
    if (found_.recall < found_.target) note_low_recall(in_use);
  }

  void note_low_recall(const postgres::ServerRecall& in_use) {
    std::string sentence =
        fmt::format("At {} = {} the server finds {} of the {} nearest rows", setting(),
                    found_.width, recall_text(in_use.recall), found_.k);
    if (in_use.cut_short > 0)
      sentence += fmt::format(", and {:.0f}% of the searches give too few", 100 * in_use.cut_short);
    std::string sql;
    if (found_.least_width) {
      sentence += fmt::format(". {} reaches the target.", *found_.least_width);
      sql = fmt::format("SET {} = {};", setting(), *found_.least_width);
    } else {
      sentence += fmt::format(
          ". No setting at which it still uses the index reaches the target: {} gives {}. A new "
          "index may, and is worth auditing in its turn.",
          found_.curve.back().width, recall_text(found_.curve.back().recall));
      sql = fmt::format(
          "CREATE INDEX ON {} USING hnsw ({} {}) WITH (m = 32, ef_construction = 200);",
          table_.sql_name, postgres::quoted_identifier(column_.name), index_.operator_class);
    }
    add(AuditFinding::Kind::kLowRecall, "The recall is under the target", sentence, sql);
    found_.findings.back().width = found_.least_width;
  }

  void try_filter() {
    const auto filter =
        workload_.data_filter ? filter_of_labels(workload_, table_) : tenth_of_the_rows();
    if (!filter) throw UsageError("the server can only be asked to filter by labels, not by rows");
    search_.search_among(*filter);
    set_width(found_.width);
    const postgres::ServerRecall filtered = search_.measure();
    found_.filtered_recall = filtered.recall;
    if (filtered.recall >= found_.target) return;
    std::string sentence = fmt::format(
        "pgvector filters the rows that its index has found. Under {} the recall is {}, and "
        "{:.0f}% of the searches give too few rows.",
        workload_.data_filter ? "your filter" : "a filter that keeps a tenth of the rows",
        recall_text(filtered.recall), 100 * filtered.cut_short);
    // Versions before 0.8 lack it.
    const std::string scan = index_.is_hnsw ? "hnsw.iterative_scan" : "ivfflat.iterative_scan";
    const postgres::Rows now =
        connection_.ask("SELECT setting FROM pg_settings WHERE name = $1", {scan});
    std::string sql;
    if (now.size() == 1 && now.bytes(0, 0) == "off") {
      connection_.set(scan, "relaxed_order");
      sentence +=
          fmt::format(" With iterative scans it is {}.", recall_text(search_.measure().recall));
      sql = fmt::format("SET {} = relaxed_order;", scan);
    } else {
      const std::size_t wider = std::min(10 * found_.width, widest());
      set_width(wider);
      sentence += fmt::format(" At {} it is {}.", wider, recall_text(search_.measure().recall));
      sql = fmt::format("SET {} = {};", setting(), wider);
    }
    add(AuditFinding::Kind::kFilter, "A filter costs recall", sentence, sql);
  }

  postgres::Connection& connection_;
  const postgres::Table& table_;
  const postgres::Column& column_;
  Metric metric_;
  const Workload& workload_;
  const JoinSpec& spec_;
  std::vector<RowId> queries_;
  postgres::ServerSearch search_;
  VectorIndex index_;
  std::map<std::size_t, postgres::ServerRecall> measured_;
  Audit found_;
};

/// The column that the vectors were read from: the one named, or else the one that is no side data.
const postgres::Column* searched_column(const postgres::Table& table, const VectorSet& data,
                                        const std::string& named) {
  if (const postgres::Column* column = table.column(named)) return column;
  for (const postgres::Column& column : table.columns) {
    const bool is_aside =
        std::ranges::count(data.info().left_out, column.name, &LeftOut::name) > 0 ||
        data.columns().find(column.name) != nullptr;
    if (column.holds_vectors() && !is_aside) return &column;
  }
  return nullptr;
}

}  // namespace

std::optional<Audit> audit_on_server(const Document& document, const JoinSpec& spec,
                                     const Progress& progress) {
  const SetSource& source = document.request.data;
  if (!is_server_address(source.file) || document.request.index) return std::nullopt;
  const Workload workload = document.project.workload(spec);
  if (workload.data != document.origin.catalog.sets.at(document.origin.spec.sides.data).set)
    return std::nullopt;

  postgres::Connection connection(source.file, progress);
  ByteReader nothing = ByteReader::of({});
  FileFacts facts;
  Reading reading{nothing, facts, source.options};
  const postgres::Table table = postgres::choose_table(connection, reading);
  const postgres::Column* column =
      searched_column(table, *workload.data, source.options.vector_column);
  if (column == nullptr || !column->is_searchable()) return std::nullopt;

  // Unit rows open under the cosine, which ranks them as an index for the product does.
  Metric metric = workload.metric;
  const auto indexes = table.indexes_on(column->name);
  if (!document.request.metric && indexes.size() == 1) metric = indexes[0].metric.value_or(metric);
  return ServerAudit(connection, table, *column, metric, workload, spec, progress).run();
}

}  // namespace joinscope
