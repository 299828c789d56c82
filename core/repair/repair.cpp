#include "core/repair/repair.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "core/analysis/audit/index_trial.hpp"
#include "core/analysis/audit/library_lines.hpp"
#include "core/analysis/audit/replay_gaps.hpp"
#include "core/analysis/audit/row_checks.hpp"
#include "core/analysis/planner/least_width.hpp"
#include "core/join/edge_metric.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/library/library_search.hpp"
#include "core/repair/cell_repair.hpp"
#include "core/repair/graph_repair.hpp"
#include "core/repair/repair_input.hpp"
#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

/// Where the width in use is too narrow for the target, more edges are spent until only this share
/// of the misses is left. A wider search is the cheaper way to the rest.
constexpr double kMissesLeft = 1.0 / 3;
/// Past this share of nodes that go, a new graph is better than a mended one.
constexpr double kMostUnlinked = 0.2;
/// Cells that are this unequal are trained again, to see whether that helps.
constexpr double kImbalanceToRetrain = 1.5;

/// An hnswlib index has its labels in a kIdMap here, and in its nodes in the file.
void write_library_index(const LibraryIndex& index, const ByteSink& sink) {
  if (index.library == Library::kFaiss) return write_faiss(index.root, sink);
  write_hnswlib(searched_part(index.root), index.root.ids, index.capacity, sink);
}

/// Unlike the clock on the wall, it leaves out what else the machine does.
double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

std::size_t links_of_part(const IndexPart& part) {
  return part.kind == IndexPart::Kind::kNsg ? part.base_slots : part.upper_slots;
}

/// One way to mend the index.
struct RepairCandidate {
  LibraryIndex index;
  /// At the width in use.
  Recall recall;
  std::vector<std::string> steps;
};

class Repairer {
 public:
  Repairer(const Project& project, const JoinSpec& spec, const RepairOptions& options,
           const Progress& progress)
      : spec_(spec),
        options_(options),
        progress_(progress),
        workload_(project.workload(spec)),
        saved_(saved_index_of(project, spec, options.library)),
        kept_(rows_to_keep(data())),
        split_(split_queries(workload_, spec.index.seed)),
        truth_(project.truth(spec)->of_queries(spec.asked(), {split_.held_out},
                                               progress.part(0, 0.05))),
        old_trial_{workload_,          split_.held_out, truth_, spec.asked().k(),
                   spec.target_recall, progress,        {},     true},
        trial_(old_trial_) {
    if (truth_.size() == 0) throw Error("an index needs rows for its queries to find");
    trial_.rows = kept_;
    IndexOptions fresh = spec.index;
    if (options.most_links > 0)
      fresh.hnsw_links = std::min(fresh.hnsw_links, std::max<std::size_t>(options.most_links, 2));
    start_ = saved_ ? *saved_ : new_index_for(workload_, options.library, fresh);
    if (options.library == Library::kHnswlib && !data().info().ids.empty()) {
      start_.root = id_map_part(std::move(start_.root));
      start_.root.ids = data().info().ids;
    }
    start_.root = with_kept_rows(std::move(start_.root), kept_);
    IndexPart& searched = searched_part(start_.root);
    const std::size_t asked =
        spec.config.probes() ? spec.config.nprobe() : spec.config.as_walk().ef;
    if (asked > 0 &&
        (searched.kind == IndexPart::Kind::kFlat || spec.config.probes() == searched.is_graph()))
      throw UsageError(fmt::format("this index has no {}", width_name(spec.config)));
    if (asked > 0) searched.width = asked;
    width_ = searched.width;
    report_ = {.library = kLibraryNames.at(static_cast<std::size_t>(options.library)),
               .width_name = searched.kind == IndexPart::Kind::kInverted ? "nprobe" : "ef",
               .k = trial_.k,
               .target = trial_.target,
               .truth = truth_source_of(data()),
               .held_out = split_.held_out.size(),
               .own_rows = workload_.self_join()};
  }

  RepairedIndex run(const std::string& file) {
    if (saved_) report_.before = figures(*saved_, width_, old_trial_);
    const IndexPart& searched = searched_part(start_.root);
    RepairCandidate best = searched.is_graph()                           ? mend_graph()
                           : searched.kind == IndexPart::Kind::kInverted ? mend_cells()
                                                                         : RepairCandidate{start_};
    if (const std::size_t gone = data().rows() - kept_.size(); gone > 0)
      report_.steps.push_back(fmt::format("Took out {} that had been deleted.", rows_text(gone)));
    std::ranges::move(best.steps, std::back_inserter(report_.steps));
    LibraryIndex index = std::move(best.index);
    progress_.report("Measuring the new index", 0.9);
    if (width_ > 0 || saved_)
      report_.after = figures(index, searched_part(index.root).width, trial_);
    tune(index);
    // An hnswlib file stores no ef, so its program goes on with the one in use.
    const bool stores_width = options_.library == Library::kFaiss;
    const IndexFigures& written = stores_width && report_.tuned ? *report_.tuned : report_.after;
    if (report_.before && written.misses > report_.before->misses) {
      throw Error(
          fmt::format("no index was written, as none that was tried has the recall of {:.4f} that "
                      "this one has{}",
                      report_.before->recall, options_.most_links > 0 ? ": allow a larger M" : ""));
    }
    if (report_.steps.empty()) report_.steps.emplace_back("Found nothing to mend.");
    report_.load = load_lines(index, workload_.metric, file);
    return {std::move(report_), std::move(index)};
  }

 private:
  [[nodiscard]] const VectorSet& data() const { return *workload_.data; }

  [[nodiscard]] IndexFigures figures(const LibraryIndex& index, std::size_t width,
                                     const IndexTrial& trial, bool with_curve = true) const {
    IndexFigures figures{.index = index.title(), .width = width, .microseconds = HUGE_VAL};
    const auto queries = static_cast<double>(trial.queries.size());
    for (int round = 0; round < 3; ++round) {
      const ThreadLimit one(1);
      const double start = thread_seconds();
      const JoinResult found = trial.search(index, width);
      const double seconds = thread_seconds() - start;
      const Recall recall = measure_recall(found.pairs, truth_);
      figures.recall = recall.value();
      figures.misses = recall.total - recall.found;
      figures.distances = found.stats.work / queries;
      figures.microseconds = std::min(figures.microseconds, 1e6 * seconds / queries);
      if (seconds > 1) break;
    }
    write_library_index(index, [&](std::string_view bytes) { figures.bytes += bytes.size(); });
    figures.rows = index.root.rows;
    figures.deleted = index.root.rows - kept_.size();
    if (const IndexPtr& graph = searched_part(index.root).graph) {
      const std::vector<bool> reached = reachable_nodes(graph->graph);
      for (std::size_t place = 0; place < kept_.size(); ++place)
        figures.unreachable += reached[figures.deleted > 0 ? kept_[place] : place] ? 0 : 1;
    }
    if (with_curve) {
      figures.curve = recall_curve(useful_widths(index, trial.k), {width},
                                   [&](std::size_t other) { return trial.point(index, other); });
    }
    return figures;
  }

  [[nodiscard]] bool has_edges_of_other_metric() const {
    if (!saved_ || saved_->is_staged() || workload_.metric == Metric::kHamming) return false;
    const auto other =
        other_metric_of_edges(searched_part(saved_->root).graph->graph, data(), workload_.metric);
    if (other && options_.library == Library::kHnswlib && !options_.metric_is_named) {
      throw UsageError(fmt::format(
          "hnswlib does not store its metric, and the edges look like those of {}: name the one "
          "that your program loads it with, by --metric",
          name_of(*other)));
    }
    return other.has_value();
  }

  [[nodiscard]] GraphRepair graph_repair() {
    const IndexPart& searched = searched_part(start_.root);
    const std::size_t k = trial_.k;
    GraphRepairOptions options{
        metric_of_part(start_, searched.parts.front(), workload_.metric), k,
        std::max(width_ > 0 ? width_ : 2 * k, useful_widths(start_, k).first), spec_.index.seed};
    if (report_.before && report_.before->recall < trial_.target) {
      // Harder lessons than the searches in use carry over to more queries.
      options.width = std::min(options.width, std::max(k, options.width / 2));
      options.depth = 3 * k;
    }
    if (!split_.teaching.empty())
      options.examples = share(as_searched(start_, workload_, split_.teaching));
    for (const RowId row : workload_.self_join() ? split_.held_out : std::vector<RowId>())
      options.held_out.push_back(
          static_cast<RowId>(std::ranges::lower_bound(kept_, row) - kept_.begin()));
    GraphRepair graphs(searched, kept_, std::move(options), progress_.part(0.05, 0.3));
    report_.learned_from = graphs.examples();
    return graphs;
  }

  [[nodiscard]] RepairCandidate candidate(const GraphRepair& graphs, const Graph& base, bool is_new,
                                          std::size_t factor, const Progress& progress,
                                          bool learns = true) const {
    GraphRepair::Finished finished = graphs.finish(base, factor, learns, progress);
    const IndexPart& part = finished.part;
    const char* name = part.kind == IndexPart::Kind::kNsg ? "R" : "M";
    RepairCandidate made{start_};
    if (is_new) {
      made.steps.push_back(fmt::format("Built {} with {} {}.",
                                       saved_ ? "the graph again" : "an HNSW", name,
                                       links_of_part(part)));
    } else if (factor > 1) {
      made.steps.push_back(fmt::format("Raised {} from {} to {}, to make room for more edges.",
                                       name, links_of_part(part) / factor, links_of_part(part)));
    }
    if (report_.before && report_.before->unreachable > 0) {
      made.steps.push_back(fmt::format("Connected {} that no search could reach.",
                                       rows_text(report_.before->unreachable)));
    }
    if (graphs.copies() > 0) {
      made.steps.push_back(fmt::format("Hung each repeated row on the first of its kind: {}.",
                                       rows_text(graphs.copies())));
    }
    if (finished.learned_edges > 0) {
      made.steps.push_back(fmt::format(
          "Added {} edges to rows that searches missed, learned from {} of {}.",
          finished.learned_edges, graphs.examples(),
          split_.teaching.empty() ? "its own rows" : "your queries and from blends of them"));
    }
    searched_part(made.index.root) = std::move(finished.part);
    if (width_ > 0) made.recall = trial_.recall(made.index, width_);
    return made;
  }

  [[nodiscard]] bool is_worse(const RepairCandidate& made) const {
    return report_.before && made.recall.value() < report_.before->recall;
  }

  /// Whether no further edges need be spent.
  [[nodiscard]] bool is_enough(const RepairCandidate& made) const {
    if (width_ == 0) return trial_.tuned(made.index).has_value();
    const double recall = made.recall.value();
    if (!report_.before) return recall >= trial_.target;
    const double before = report_.before->recall;
    // No edge brings back what the codes lose.
    const double best = start_.is_staged() ? trial_.recall(made.index, kEveryRow).value() : 1;
    return recall >= before &&
           (recall >= trial_.target || best - recall <= kMissesLeft * (best - before));
  }

  /// Tries the least change first.
  RepairCandidate mend_graph() {
    const bool is_unfit = has_edges_of_other_metric();
    const GraphRepair graphs = graph_repair();
    const std::size_t links = links_of_part(searched_part(start_.root));
    const std::size_t most = options_.most_links > 0 ? options_.most_links : 4 * links;
    const bool mends = !is_unfit && graphs.share_to_unlink() <= kMostUnlinked;
    struct Try {
      std::size_t factor;
      bool is_new;
    };
    std::vector<Try> tries{{1, !mends}};
    for (const Try next :
         {Try{2, false}, {4, false}, {most < 2 * links ? 1U : 2U, true}, {4, true}}) {
      if (next.factor * links <= std::max(most, links) &&
          (next.is_new ? next.factor > 1 || mends : mends))
        tries.push_back(next);
    }
    std::optional<RepairCandidate> best;
    std::optional<Graph> mended;
    for (std::size_t i = 0; i < tries.size(); ++i) {
      const double share = 0.6 / static_cast<double>(tries.size());
      const double begin = 0.3 + share * static_cast<double>(i);
      const Progress progress = progress_.part(begin, begin + share);
      const auto [factor, is_new] = tries[i];
      if (!is_new && !mended) mended = graphs.mended(progress.part(0, 0.6));
      RepairCandidate made =
          candidate(graphs, is_new ? graphs.rebuilt(factor, progress.part(0, 0.6)) : *mended,
                    is_new, factor, progress.part(0.6, 1));
      if (is_enough(made)) return made;
      // A larger change must save a twentieth of the misses.
      if (!best || 1 - made.recall.value() < 0.95 * (1 - best->recall.value()) ||
          (is_worse(*best) && made.recall.found > best->recall.found))
        best = std::move(made);
    }
    if (!is_worse(*best)) return std::move(*best);
    // What is left is to change as little as the faults allow.
    if (report_.before->deleted > 0 || report_.before->unreachable > 0) {
      if (!mended) return std::move(*best);
      RepairCandidate least = candidate(graphs, *mended, false, 1, progress_.silent(), false);
      return least.recall.found >= best->recall.found ? least : *best;
    }
    report_.learned_from = 0;
    return {start_};
  }

  /// The distances of a search that has this recall.
  [[nodiscard]] std::optional<RecallPoint> cheapest(const LibraryIndex& index,
                                                    double recall) const {
    const auto width = least_width_that(
        1, useful_widths(index, trial_.k).second,
        [&](std::size_t tried) { return trial_.recall(index, tried).value() >= recall; });
    return width ? std::optional(trial_.point(index, *width)) : std::nullopt;
  }

  RepairCandidate mend_cells() {
    const IndexPart& old = searched_part(start_.root);
    const std::size_t count = old.parts.front().rows;
    const double imbalance = cell_imbalance(old.cells, count);
    const bool is_unfit = old.parts.front().metric != old.metric;
    if ((imbalance < kImbalanceToRetrain && !is_unfit) || old.rows < count) return {start_};
    const bool has_real_rows = report_.truth != TruthSource::kDecoded;
    if (!can_retrain(old) || (old.by_residual && !has_real_rows)) {
      return {
          start_,
          {},
          {can_retrain(old)
               ? "Left the unequal cells, as new ones need new codes, and those need the originals."
               : "Left the unequal cells, as a quantiser of this kind is not trained here."}};
    }
    RepairCandidate made{start_};
    IndexPart& cells = searched_part(made.index.root);
    const Workload own{workload_.data, workload_.data, workload_.metric};
    cells = retrained(old, old.by_residual ? as_searched(start_, own, kept_) : Matrix(*old.vectors),
                      spec_.index.seed, progress_.part(0.05, 0.8));
    // Smaller cells find less at the same nprobe, and cost less. So the two are compared at the
    // recall that the old ones have, and at the one that is wanted.
    const double before = report_.before->recall;
    const double wanted =
        std::max(before, std::min(trial_.target, 0.98 * trial_.recall(start_, count).value()));
    const auto level = cheapest(made.index, before);
    const auto with_old = cheapest(start_, wanted);
    const auto with_new = cheapest(made.index, wanted);
    if (!level || !with_new || (with_old && with_new->distances > with_old->distances))
      return {start_, {}, {"Kept the cells, as new ones were no better."}};
    cells.width = std::max(width_, level->width);
    made.steps.push_back(fmt::format(
        "Trained the {} cells again on a sample of all rows{}. Their imbalance went from {:.1f} to "
        "{:.1f}, where equal cells have 1.",
        count, is_unfit ? ", under the metric of the index" : "", imbalance,
        cell_imbalance(cells.cells, count)));
    if (old.by_residual) made.steps.emplace_back("Made the codes again from the real vectors.");
    if (cells.width != width_) {
      made.steps.push_back(
          fmt::format("Raised nprobe from {} to {}, for the same recall with the new cells.",
                      width_, cells.width));
    }
    return made;
  }

  /// Sets what it takes to reach the target, or to come near to what the codes allow.
  void tune(LibraryIndex& index) {
    const bool is_measured = width_ > 0 || saved_;
    const bool is_sure = report_.truth != TruthSource::kDecoded;
    report_.verdict = is_sure ? TargetVerdict::kMet : TargetVerdict::kUnknown;
    if (is_measured && report_.after.recall >= trial_.target) return;
    const std::size_t from = is_measured ? searched_part(index.root).width : trial_.k;
    std::optional<LibraryIndex> tuned = trial_.tuned(index, from);
    if (!tuned) {
      const double ceiling = trial_.recall(index, kEveryRow).value();
      IndexTrial modest = trial_;
      modest.target = 0.97 * std::min(ceiling, trial_.target);
      tuned = modest.tuned(index, from);
      report_.steps.push_back(
          ceiling < trial_.target
              ? fmt::format("The codes keep the recall under {:.3f}, which no repair changes. The "
                            "audit says what finer codes or re-ranking would give.",
                            ceiling)
              : fmt::format("No {} up to {} is sure to reach the target.", report_.width_name,
                            std::max(from, useful_widths(index, trial_.k).second)));
    }
    if (!tuned && !is_measured) {
      tuned = index;
      searched_part(tuned->root).width = useful_widths(index, trial_.k).second;
    }
    if (tuned) {
      const IndexFigures measured =
          figures(*tuned, searched_part(tuned->root).width, trial_, !is_measured);
      if (!is_measured || measured.recall > report_.after.recall) {
        (is_measured ? report_.tuned.emplace() : report_.after) = measured;
        note_settings(index, *tuned);
        index = std::move(*tuned);
      }
    }
    if (report_.tuned.value_or(report_.after).recall < trial_.target)
      report_.verdict = TargetVerdict::kMissed;
  }

  void note_settings(const LibraryIndex& before, const LibraryIndex& tuned) {
    const IndexPart& searched = searched_part(tuned.root);
    if (const IndexPart* refine = refining_part(tuned.root);
        refine != nullptr && refine->k_factor != refining_part(before.root)->k_factor)
      report_.steps.push_back(fmt::format("Set k_factor to {}.", refine->k_factor));
    if (searched.width != searched_part(before.root).width) {
      report_.steps.push_back(
          tuned.library == Library::kFaiss
              ? fmt::format("Set {} to {}.",
                            searched.kind == IndexPart::Kind::kHnsw ? "efSearch"
                            : searched.is_graph()                   ? "search_L"
                                                                    : "nprobe",
                            searched.width)
              : fmt::format("Search it at ef {}, which its file cannot store.", searched.width));
    }
    if (searched.kind != IndexPart::Kind::kInverted) return;
    if (const std::size_t own = searched_part(searched.parts.front()).width;
        own != searched_part(searched_part(before.root).parts.front()).width)
      report_.steps.push_back(fmt::format("Widened the quantiser's own search to {}.", own));
  }

  const JoinSpec& spec_;
  const RepairOptions& options_;
  const Progress& progress_;
  Workload workload_;
  /// Nothing for plain vectors.
  std::optional<LibraryIndex> saved_;
  std::vector<RowId> kept_;
  QuerySplit split_;
  PairTable truth_;
  /// For the index with all its rows, and for those with the kept ones.
  IndexTrial old_trial_;
  IndexTrial trial_;
  /// With the kept rows and the width in use, and with a graph that is still the old one.
  LibraryIndex start_;
  /// 0 for a flat index, and for a new one whose width is left to us.
  std::size_t width_ = 0;
  Repair report_;
};

}  // namespace

void RepairedIndex::write(const ByteSink& sink) const {
  write_library_index(index, sink);
}

RepairedIndex repair_index(const Project& project, JoinSpec spec, const RepairOptions& options,
                           const std::string& file, const Progress& progress) {
  spec.data_filter = nullptr;
  return Repairer(project, spec, options, progress).run(file);
}

}  // namespace joinscope
