#include "core/analysis/audit/row_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>
#include <unordered_map>

#include "core/analysis/audit/library_lines.hpp"
#include "core/join/edge_metric.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

class ContentChecker {
 public:
  ContentChecker(const JoinInputs& inputs, Audit& audit)
      : inputs_(inputs), audit_(audit), live_(offered_rows(inputs.workload)) {}

  void run() {
    check_rows();
    check_copies();
    check_ids();
    if (inputs_.index) check_graph();
    if (inputs_.cells && saved().centres) check_cells();
  }

 private:
  using Kind = AuditFinding::Kind;

  [[nodiscard]] const VectorSet& data() const { return *inputs_.workload.data; }
  [[nodiscard]] const SavedSearch& saved() const { return data().info().saved; }
  [[nodiscard]] std::size_t links() const { return links_of_graph(inputs_); }
  [[nodiscard]] Metric metric() const { return inputs_.workload.metric; }
  [[nodiscard]] LibraryLines lines() const { return {saved()}; }
  [[nodiscard]] double share(std::size_t count) const {
    return static_cast<double>(count) / static_cast<double>(live_.size());
  }
  void add(AuditFinding finding) { audit_.findings.push_back(std::move(finding)); }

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
      if (squared == 0 && metric() != Metric::kHamming &&
          (metric()->by_direction || !data().excluded(row))) {
        ++audit_.zero_rows;
        zero = row;
      } else if (data().excluded(row)) {
        ++audit_.deleted;
        deleted = row;
      } else if (std::abs(squared - 1) <= (saved().approximate ? 0.1 : 0.01)) {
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
    const Library library = saved().library;
    const bool wants_unit = metric()->by_direction
                                ? library == Library::kHnswlib || library == Library::kFaiss
                                : !metric()->is_true || audit_.unit_rows > others;
    if (others > 0 && wants_unit && metric() != Metric::kHamming) {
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
      add({Kind::kDeleted,
           gone / 20,
           "Deleted rows",
           fmt::format("{:.0f}% of the rows are deleted. Searches still walk through them, so a "
                       "new index without them is faster.",
                       100 * gone),
           lines().rebuild(metric(), links()),
           deleted,
           true,
           {},
           true});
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
    if (largest.first <= audit_.k && share(audit_.copies) < 0.01) return;
    add({Kind::kCopies,
         share(audit_.copies) / 2,
         "Copies",
         fmt::format("{} repeat an earlier one, and the largest pile has {}. Copies fill the "
                     "results, and each other's lists of edges.",
                     rows_text(audit_.copies), largest.first),
         lines().any("vectors, kept = numpy.unique(vectors, axis=0, return_index=True)"),
         largest.second,
         true,
         {},
         inputs_.index != nullptr});
  }

  void check_graph() {
    audit_.unreachable = check_health(inputs_.workload, *inputs_.index).unreachable;
    if (!audit_.unreachable.empty()) {
      // No setting brings these back, so they weigh more than their share.
      add({Kind::kUnreachable,
           4 * share(audit_.unreachable.size()),
           "Rows that cannot be reached",
           fmt::format("No path leads from the entry to {}, so a wider search does not help. More "
                       "edges a node make that rarer.",
                       rows_text(audit_.unreachable.size())),
           lines().rebuild(metric(), 2 * links()),
           audit_.unreachable.front(),
           true,
           {},
           true});
    }
    // The edges of a staged index may have been chosen in another space.
    if (inputs_.index->options.kind != IndexKind::kImported || metric() == Metric::kHamming ||
        (saved().index && saved().index->is_staged()))
      return;
    if (const auto other = other_metric_of_edges(inputs_.index->graph, data(), metric())) {
      add({Kind::kWrongMetric,
           HUGE_VAL,
           "The metric does not fit the edges",
           fmt::format("The edges were chosen by the metric {}, and the index is searched by {}. "
                       "Load it with the first, or build it again for the second.",
                       name_of(*other), name_of(metric())),
           lines().rebuild(metric(), links(), true),
           live_.front(),
           true,
           {},
           true});
    }
  }

  /// The rows stand in the order of their ids.
  void check_ids() {
    const std::vector<std::int64_t>& ids = data().info().ids;
    std::vector<RowId> repeats;
    for (std::size_t i = 1; !ids.empty() && i < live_.size(); ++i) {
      if (ids[live_[i]] == ids[live_[i - 1]]) repeats.push_back(live_[i]);
    }
    if (repeats.empty()) return;
    add({Kind::kRepeatedIds,
         share(repeats.size()),
         "Ids that are used twice",
         fmt::format("The id of {} is that of another row too, so results cannot tell them apart. "
                     "Adding a row again does not replace it.",
                     rows_text(repeats.size())),
         {},
         repeats.front(),
         true});
  }

  void check_cells() {
    const std::vector<std::uint32_t>& cells = saved().cells;
    const std::size_t count = saved().centres->rows();
    // Cells that were trained on a fair sample stay under 2.
    if (const double imbalance = cell_imbalance(cells, count);
        imbalance >= 3 && cells.size() >= 10 * count) {
      std::vector<std::size_t> sizes(count);
      for (const std::uint32_t cell : cells) ++sizes[cell];
      const auto largest = std::ranges::max_element(sizes);
      add({Kind::kUnequalCells,
           imbalance / 100,
           "Very unequal cells",
           fmt::format("One of the {} cells holds {} of the {} rows, and a search scans {:.1f} "
                       "times as many as with equal cells. Train it again on a random sample of "
                       "all rows.",
                       count, *largest, cells.size(), imbalance),
           lines().any(fmt::format("index.train(numpy.random.default_rng().permutation(vectors)"
                                   "[:{}])  # on a new index",
                                   256 * count)),
           static_cast<RowId>(std::ranges::find(cells, largest - sizes.begin()) - cells.begin()),
           true,
           {},
           true});
    }
    if (!saved().index) return;
    const IndexPart& inverted = searched_part(saved().index->root);
    if (inverted.parts.front().metric == inverted.metric) return;
    const bool by_product = inverted.metric == IndexPart::kProduct;
    add({Kind::kCentreMetric,
         0.05,
         "The quantiser has another metric",
         fmt::format("The quantiser ranks the cells by {}, and the index ranks its rows by {}. So "
                     "the cells that are probed need not be those of the best rows.",
                     by_product ? "L2" : "inner product", by_product ? "inner product" : "L2"),
         fmt::format("quantizer = faiss.IndexFlat{}(d)", by_product ? "IP" : "L2"),
         live_.front(),
         true,
         {},
         true});
  }

  const JoinInputs& inputs_;
  Audit& audit_;
  std::vector<RowId> live_;
};

}  // namespace

void check_contents(const JoinInputs& inputs, Audit& audit) {
  ContentChecker(inputs, audit).run();
}

std::size_t links_of_graph(const JoinInputs& inputs) {
  std::size_t longest = 8;
  for (NodeId node = 0; inputs.index && node < inputs.index->graph.size(); ++node)
    longest = std::max(longest, inputs.index->graph.edges[node].size());
  return (longest + 1) / 2;
}

std::string rows_text(std::size_t count) {
  return fmt::format("{} row{}", count, count == 1 ? "" : "s");
}

}  // namespace joinscope
