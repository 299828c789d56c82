#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>
#include <unordered_map>

#include "core/analysis/audit/library_lines.hpp"
#include "core/analysis/planner/least_width.hpp"
#include "core/api/indexes.hpp"
#include "core/api/rows.hpp"
#include "core/join/edge_metric.hpp"
#include "core/join/join.hpp"
#include "core/join/top_k.hpp"
#include "core/support/random.hpp"
#include "core/vectors/sampling.hpp"
#include "core/vectors/set_change.hpp"

namespace joinscope {
namespace {

using Kind = AuditFinding::Kind;

/// It never reads as the target.
double short_of(double recall, double target) {
  const double rounded = std::round(1000 * recall) / 1000;
  return rounded < target ? rounded : std::floor(1000 * recall) / 1000;
}

std::string rows_text(std::size_t count) {
  return fmt::format("{} row{}", count, count == 1 ? "" : "s");
}

class Auditor {
 public:
  Auditor(const Project& project, const JoinSpec& spec, const Progress& progress)
      : project_(project), filtered_(spec), spec_(spec), progress_(progress) {
    spec_.data_filter = nullptr;
    inputs_ = project.prepare(spec_, progress);
    live_ = offered_rows(inputs_.workload);
    audit_ = {.rows = data().rows(),
              .config = spec.config,
              .rule = std::string(rule_of(inputs_, spec.config)),
              .width = search_width(inputs_.workload, spec.config)};
  }

  Audit run() {
    check_rows();
    check_copies();
    if (inputs_.index) check_graph();
    check_own_vectors();
    check_recall();
    check_filter();
    if (data().info().saved.approximate) {
      add({Kind::kQuantised, 0.001, "The vectors are quantised",
           "The index holds approximations, and every recall here is measured against those. "
           "Against the vectors that were put in, it is lower.",
           lines().any("index = faiss.IndexRefineFlat(index)  # before add()"), live_.front(),
           true});
    }
    std::ranges::stable_sort(audit_.findings, std::greater(), &AuditFinding::weight);
    return std::move(audit_);
  }

 private:
  [[nodiscard]] const VectorSet& data() const { return *inputs_.workload.data; }
  [[nodiscard]] Metric metric() const { return inputs_.workload.metric; }
  [[nodiscard]] LibraryLines lines() const { return {data().info().saved}; }
  [[nodiscard]] double share(std::size_t count) const {
    return static_cast<double>(count) / static_cast<double>(live_.size());
  }
  void add(AuditFinding finding) { audit_.findings.push_back(std::move(finding)); }

  /// Half of the longest list, which is M in HNSW.
  [[nodiscard]] std::size_t links() const {
    std::size_t longest = 8;
    for (NodeId node = 0; inputs_.index && node < inputs_.index->graph.size(); ++node)
      longest = std::max(longest, inputs_.index->graph.edges[node].size());
    return (longest + 1) / 2;
  }

  void check_rows() {
    std::vector<float> values(data().dimension());
    RowId zero = kNoRow;
    RowId deleted = kNoRow;
    std::pair<double, RowId> oddest{0, kNoRow};
    std::size_t others = 0;
    for (RowId row = 0; row < data().rows(); ++row) {
      data().original().copy_row(row, values);
      const double squared =
          std::inner_product(values.begin(), values.end(), values.begin(), 0.0, std::plus(),
                             [](double a, double b) { return a * b; });
      if (squared == 0 && (metric()->by_direction || !data().excluded(row))) {
        ++audit_.zero_rows;
        zero = row;
      } else if (data().excluded(row)) {
        ++audit_.deleted;
        deleted = row;
      } else if (std::abs(squared - 1) <= (data().info().saved.approximate ? 0.1 : 0.01)) {
        ++audit_.unit_rows;
      } else {
        ++others;
        oddest = std::max(oddest, {std::abs(squared - 1), row});
      }
    }
    if (audit_.zero_rows > 0) {
      add({Kind::kZeroRows, share(audit_.zero_rows), "Zero vectors",
           fmt::format(
               "The vector of {} is all zeros, which is what a failed embedding often leaves.",
               rows_text(audit_.zero_rows)),
           lines().any("vectors = vectors[vectors.any(axis=1)]"),
           data().excluded(zero) ? live_.front() : zero, true});
    }
    // Chroma scales rows itself, and so do we.
    const Library library = data().info().saved.library;
    const bool wants_unit = metric()->by_direction
                                ? library == Library::kHnswlib || library == Library::kFaiss
                                : !metric()->is_true || audit_.unit_rows > others;
    if (others > 0 && wants_unit) {
      add({Kind::kLengths, !metric()->is_true && audit_.unit_rows <= others ? 0.002 : share(others),
           "Rows that are not normalised",
           fmt::format("{} of the {} rows do not have length 1, so their lengths take part in the "
                       "ranking. If cosine was meant, scale them.",
                       others, live_.size()),
           lines().any("vectors /= numpy.linalg.norm(vectors, axis=1, keepdims=True)"),
           oddest.second, true});
    }
    const double gone = static_cast<double>(audit_.deleted) / static_cast<double>(audit_.rows);
    if (gone >= 0.05 && inputs_.index) {
      add({Kind::kDeleted, gone / 20, "Deleted rows",
           fmt::format("{:.0f}% of the rows are deleted. Searches still walk through them, so a "
                       "new index without them is faster.",
                       100 * gone),
           lines().rebuild(metric(), links()), deleted, true});
    }
  }

  void check_copies() {
    std::unordered_map<std::string_view, std::size_t> kinds;
    std::pair<std::size_t, RowId> largest{1, 0};
    for (const RowId row : live_)
      largest = std::max(
          largest,
          {++kinds[{reinterpret_cast<const char*>(data().row(row)), data().row_bytes()}], row});
    audit_.copies = live_.size() - kinds.size();
    if (largest.first <= spec_.asked().k() && share(audit_.copies) < 0.01) return;
    add({Kind::kCopies, share(audit_.copies) / 2, "Copies",
         fmt::format("{} repeat an earlier one, and the largest pile has {}. Copies fill the "
                     "results, and each other's lists of edges.",
                     rows_text(audit_.copies), largest.first),
         lines().any("vectors, kept = numpy.unique(vectors, axis=0, return_index=True)"),
         largest.second, true});
  }

  void check_graph() {
    audit_.unreachable = check_health(inputs_.workload, *inputs_.index).unreachable;
    if (!audit_.unreachable.empty()) {
      // No setting brings these back, so they weigh more than their share.
      add({Kind::kUnreachable, 4 * share(audit_.unreachable.size()), "Rows that cannot be reached",
           fmt::format("No path leads from the entry to {}, so a wider search does not help. More "
                       "edges a node make that rarer.",
                       rows_text(audit_.unreachable.size())),
           lines().rebuild(metric(), 2 * links()), audit_.unreachable.front(), true});
    }
    if (inputs_.index->options.kind != IndexKind::kImported) return;
    if (const auto other = other_metric_of_edges(inputs_.index->graph, data(), metric())) {
      add({Kind::kWrongMetric, HUGE_VAL, "The metric does not fit the edges",
           fmt::format("The edges were chosen by the metric {}, and the index is searched by {}. "
                       "Load it with the first, or build it again for the second.",
                       name_of(*other), name_of(metric())),
           lines().rebuild(metric(), links(), true), live_.front(), true});
    }
  }

  void check_own_vectors() {
    if (!metric()->is_true) return;
    JoinInputs own = inputs_;
    own.workload.queries = share_rows();
    own.workload.query_filter = nullptr;
    const Method config = with_width(spec_.config, audit_.rule == "hnswlib"
                                                       ? std::max(audit_.width, spec_.asked().k())
                                                       : audit_.width);
    const PairTable found =
        (own.index ? search_all(own, config.walk(), 1, {}, progress_.part(0, 0.5), true)
                   : run_join(own, config, Nearest{1}, {}, progress_.part(0, 0.5)))
            .pairs;
    for (const RowId row : live_) {
      if (found.of(row).empty() || found.of(row).front().distance > 0)
        audit_.self_misses.push_back(row);
    }
    std::vector<RowId> reachable;
    std::ranges::set_difference(audit_.self_misses, audit_.unreachable,
                                std::back_inserter(reachable));
    if (share(reachable.size()) <= (1 - spec_.target_recall) / 4) return;
    add({Kind::kSelfMisses,
         share(reachable.size()),
         "Rows that do not find themselves",
         fmt::format("At {} {}, a search for their own vector misses {} that it could reach.",
                     width_name(config), audit_.width, rows_text(reachable.size())),
         {},
         reachable.front(),
         true});
  }

  /// The data as another set, so that a row may find itself.
  [[nodiscard]] VectorSetPtr share_rows() const {
    return joinscope::share(data().with_info({}).with_deleted(data().excluded_rows()));
  }

  /// The recall at the width in use, and the query that loses most.
  [[nodiscard]] std::pair<double, RowId> recall_in_use(const WidthSearch& search) const {
    const PairTable found = search.found_at(audit_.width, search.queries());
    if (search.queries().empty()) return {1, kNoRow};
    return {measure_recall(found, search.truth()).value(),
            std::ranges::min(search.queries(), {}, [&](RowId query) {
              return recall_of(found, search.truth(), query).value();
            })};
  }

  [[nodiscard]] AuditFinding shortfall(Kind kind, std::string title,
                                       std::pair<double, RowId> recall,
                                       std::optional<std::size_t> least) const {
    const std::string_view name = width_name(spec_.config);
    return {kind,
            1 - recall.first,
            std::move(title),
            fmt::format("{} {} {}, the recall of the top {} is {}, under the target of {}. {}",
                        kind == Kind::kFilter ? "Under the filter, at" : "At", name, audit_.width,
                        spec_.asked().k(), short_of(recall.first, spec_.target_recall),
                        spec_.target_recall,
                        least ? fmt::format("The least {} that reaches it is {}.", name, *least)
                              : fmt::format("No {} that is cheaper than a scan reaches it.", name)),
            least ? lines().set_width(*least) : lines().rebuild(metric(), 2 * links()),
            recall.second,
            false,
            least};
  }

  void check_recall() {
    const Progress progress = progress_.part(0.5, 0.9);
    const WidthSearch search(project_, spec_, progress);
    const auto recall = recall_in_use(search);
    audit_.queries = search.queries().size();
    audit_.recall = recall.first;
    if (const auto least = search.least(spec_.target_recall)) audit_.least_width = least->width;
    if (audit_.recall < spec_.target_recall)
      add(shortfall(Kind::kLowRecall, "The recall is too low", recall, audit_.least_width));
    for (AuditFinding& finding : audit_.findings) {
      if (finding.kind != Kind::kSelfMisses) continue;
      finding.width = std::max(audit_.least_width.value_or(0), 2 * audit_.width);
      finding.change = lines().set_width(*finding.width);
    }
  }

  void check_filter() {
    JoinSpec spec = filtered_;
    if (!spec.data_filter) {
      RowMask tenth(data().rows());
      for (const RowId row : Random(spec.index.seed, 9).sample(tenth.size(), 1 + tenth.size() / 10))
        tenth[row] = true;
      spec.data_filter = std::make_shared<const RowMask>(std::move(tenth));
      spec.query_filter = std::make_shared<const RowMask>(
          rows_as_mask(*inputs_.workload.queries,
                       sample_rows(inputs_.workload.asked_rows(), 200, spec.index.seed)));
    }
    const Progress progress = progress_.part(0.9, 1);
    const WidthSearch search(project_, spec, progress);
    const auto recall = recall_in_use(search);
    audit_.filtered_recall = recall.first;
    // A filter that we made up is no fault of the index.
    if (!filtered_.data_filter || recall.first >= spec.target_recall) return;
    const auto least = search.least(spec.target_recall);
    add(shortfall(Kind::kFilter, "The filter costs recall", recall,
                  least ? std::optional(least->width) : std::nullopt));
  }

  const Project& project_;
  JoinSpec filtered_;
  JoinSpec spec_;
  const Progress& progress_;
  JoinInputs inputs_;
  std::vector<RowId> live_;
  Audit audit_;
};

}  // namespace

Audit audit(const Project& project, JoinSpec spec, const Progress& progress) {
  if (!spec.is_nearest()) spec.question = Nearest{};
  const Workload workload = project.workload(spec);
  if (live_rows(*workload.data) == 0) throw Error("no row of the data takes part");
  Method config = spec.config.as_walk().ef > 0 ? Method(Walk{.ef = spec.config.walk().ef})
                                               : library_config(workload);
  if (config.probes() && spec.config.nprobe() > 0)
    config = with_width(config, spec.config.nprobe());
  return Auditor(project, spec.with(config), progress).run();
}

}  // namespace joinscope
