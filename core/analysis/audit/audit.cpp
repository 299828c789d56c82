#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/analysis/audit/index_trial.hpp"
#include "core/analysis/audit/library_lines.hpp"
#include "core/analysis/audit/replay_gaps.hpp"
#include "core/analysis/audit/row_checks.hpp"
#include "core/analysis/planner/least_width.hpp"
#include "core/api/indexes.hpp"
#include "core/api/rows.hpp"
#include "core/join/join.hpp"
#include "core/join/library/library_search.hpp"
#include "core/join/model/pair_collector.hpp"
#include "core/join/top_k.hpp"
#include "core/support/random.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

using Kind = AuditFinding::Kind;

/// Explaining a miss takes a search of its own.
constexpr std::size_t kExplainedQueries = 300;

/// It never reads as the target.
double short_of(double recall, double target) {
  const double rounded = std::round(1000 * recall) / 1000;
  return rounded < target ? rounded : std::floor(1000 * recall) / 1000;
}

/// What a search at the width in use found.
struct InUse {
  PairTable found;
  double recall = 1;
  /// The query that loses most.
  RowId worst = kNoRow;
};

class Auditor {
 public:
  /// With `is_saved`, the spec's method is the search of the index that the data came with.
  Auditor(const Project& project, const JoinSpec& spec, bool is_saved, const Progress& progress)
      : project_(project), filtered_(spec), spec_(spec), progress_(progress) {
    spec_.data_filter = nullptr;
    inputs_ = project.prepare(spec_, progress);
    const SavedSearch& saved = data().info().saved;
    const LibraryIndex* index = saved.index.get();
    if (is_saved && index != nullptr && index->is_staged() && index->root.rows == data().rows())
      staged_ = index;
    audit_ = {.rows = data().rows(),
              .config = spec.config,
              .rule = std::string(rule_of(inputs_, spec.config)),
              .width = search_width(inputs_.workload, spec.config),
              .k = spec.asked().k(),
              .target = spec.target_recall,
              .truth = truth_source_of(data())};
    if (is_saved) {
      audit_.index = index != nullptr                   ? index->title()
                     : saved.library == Library::kFaiss ? "FAISS"
                                                        : LibraryIndex{{}, saved.library}.title();
      audit_.not_replayed = replay_gaps(project, spec);
    } else if (saved.library != Library::kNone) {
      audit_.not_replayed = {"The figures are those of a graph that its file does not hold."};
    }
  }

  Audit run() {
    check_contents(inputs_, audit_);
    check_own_vectors();
    check_recall();
    check_filter();
    if (audit_.truth == TruthSource::kDecoded) {
      add({Kind::kQuantised, 1, "The true recall cannot be known",
           "The index holds only approximations of its vectors, and every recall here is measured "
           "against those. What the codes lose comes on top, and may be most of the results. Give "
           "the original vectors to measure it."});
    }
    std::ranges::stable_sort(audit_.findings, std::greater(), &AuditFinding::weight);
    if (!audit_.not_replayed.empty()) {
      audit_.findings.insert(
          audit_.findings.begin(),
          {Kind::kNotReplayed, HUGE_VAL, "Not all of this index is replayed",
           fmt::format("{} So its library's recall may differ from the one here.",
                       fmt::join(audit_.not_replayed, " "))});
    }
    audit_.verdict = verdict();
    return std::move(audit_);
  }

 private:
  [[nodiscard]] const VectorSet& data() const { return *inputs_.workload.data; }
  [[nodiscard]] Metric metric() const { return inputs_.workload.metric; }
  [[nodiscard]] LibraryLines lines() const { return {data().info().saved}; }
  [[nodiscard]] bool has(Kind kind) const {
    return std::ranges::count(audit_.findings, kind, &AuditFinding::kind) > 0;
  }
  void add(AuditFinding finding) { audit_.findings.push_back(std::move(finding)); }

  [[nodiscard]] TargetVerdict verdict() const {
    if (!audit_.not_replayed.empty()) return TargetVerdict::kUnknown;
    if (audit_.recall < audit_.target || has(Kind::kFilter)) return TargetVerdict::kMissed;
    return has(Kind::kQuantised) || has(Kind::kWrongMetric) ? TargetVerdict::kUnknown
                                                            : TargetVerdict::kMet;
  }

  [[nodiscard]] JoinResult search(const JoinSpec& spec, std::size_t width,
                                  std::vector<RowId> queries) const {
    const Progress quiet = progress_.silent();
    if (staged_ != nullptr)
      return replay_library(*staged_, project_.workload(spec), {audit_.k, width},
                            {std::move(queries)}, quiet);
    const JoinSpec wider = spec.with(with_width(spec.config, width));
    return run_join(project_.prepare(wider, quiet), wider.config, wider.asked(),
                    {std::move(queries)}, quiet);
  }

  void check_own_vectors() {
    // Behind codes or a transform, another row may rightly come first.
    const bool is_coded =
        staged_ != nullptr && (staged_->has_originals || refining_part(staged_->root) != nullptr ||
                               !chain_to_searched(staged_->root).empty());
    if (!metric()->is_true || spec_.config.exact() || is_coded) return;
    JoinInputs own = inputs_;
    // As another set, so that a row may find itself.
    own.workload.queries = share(data().with_info({}).with_deleted(data().excluded_rows()));
    own.workload.query_filter = nullptr;
    const bool widens = audit_.rule == "hnswlib";
    const Method config = with_width(spec_.config, std::max(audit_.width, widens ? audit_.k : 0));
    const Progress progress = progress_.part(0, 0.4);
    const PairTable found =
        (own.index && staged_ == nullptr ? search_all(own, config.walk(), 1, {}, progress, true)
                                         : run_join(own, config, Nearest{1}, {}, progress))
            .pairs;
    const std::vector<RowId> live = offered_rows(inputs_.workload);
    for (const RowId row : live) {
      if (found.of(row).empty() || found.of(row).front().distance > 0)
        audit_.self_misses.push_back(row);
    }
    std::vector<RowId> reachable;
    std::ranges::set_difference(audit_.self_misses, audit_.unreachable,
                                std::back_inserter(reachable));
    const double lost = static_cast<double>(reachable.size()) / static_cast<double>(live.size());
    if (lost <= (1 - spec_.target_recall) / 4) return;
    add({Kind::kSelfMisses,
         lost,
         "Rows that do not find themselves",
         fmt::format("At {} {}, a search for their own vector misses {} that it could reach.",
                     width_name(config), audit_.width, rows_text(reachable.size())),
         {},
         reachable.front(),
         true,
         {},
         own.index != nullptr});
  }

  [[nodiscard]] InUse in_use(const JoinSpec& spec, const WidthSearch& widths) const {
    InUse use{search(spec, audit_.width, widths.queries()).pairs};
    if (widths.queries().empty()) return use;
    use.recall = measure_recall(use.found, widths.truth()).value();
    use.worst = std::ranges::min(widths.queries(), {}, [&](RowId query) {
      return recall_of(use.found, widths.truth(), query).value();
    });
    return use;
  }

  [[nodiscard]] AuditFinding shortfall(Kind kind, std::string title, const InUse& use,
                                       std::optional<std::size_t> least, std::size_t widest) const {
    const std::string_view name = width_name(spec_.config);
    const bool decoded = audit_.truth == TruthSource::kDecoded;
    std::string sentence = fmt::format(
        "{}{} recall of the top {} is {}{}, under the target of {}.",
        kind == Kind::kFilter ? "Under the filter, " : "",
        spec_.config.exact()
            ? (kind == Kind::kFilter ? "the" : "The")
            : fmt::format("{} {} {}, the", kind == Kind::kFilter ? "at" : "At", name, audit_.width),
        audit_.k, short_of(use.recall, audit_.target),
        decoded ? " even against the decoded vectors" : "", audit_.target);
    if (least && decoded) {
      sentence += fmt::format(" From {} {} on, the search itself misses little.", name, *least);
    } else if (least) {
      sentence += fmt::format(" The least {} that reaches it is {}.", name, *least);
    } else if (!spec_.config.exact()) {
      sentence += fmt::format(" No {} up to {} is sure to reach it{}.", name, widest,
                              staged_ != nullptr ? " by itself" : "");
    }
    const bool rebuilds = inputs_.index && staged_ == nullptr;
    return {kind,
            1 - use.recall,
            std::move(title),
            std::move(sentence),
            least      ? lines().set_width(*least)
            : rebuilds ? lines().rebuild(metric(), 2 * links_of_graph(inputs_))
                       : "",
            use.worst,
            false,
            least,
            !spec_.config.exact()};
  }

  /// Splits the misses of a staged index by whether a search of every row has them too. It serves
  /// cells as well, which miss for one reason only.
  void split_misses(const WidthSearch& widths, const InUse& use) {
    const PairTable& truth = widths.truth();
    const bool has_codes = staged_ != nullptr;
    const PairTable best = has_codes ? search(spec_, kEveryRow, widths.queries()).pairs : truth;
    for (const RowId query : widths.queries()) {
      const std::vector<Match> lost = lacking(truth.of(query), best.of(query), true);
      for (const Match& miss : lacking(truth.of(query), use.found.of(query), true)) {
        const Cause cause = std::ranges::count(lost, miss) > 0 ? Cause::kQuantisation
                            : spec_.config.probes()            ? Cause::kUnprobedCell
                            : std::ranges::binary_search(audit_.unreachable, miss.row)
                                ? Cause::kUnreachable
                                : Cause::kEfTooSmall;
        if (std::ranges::count(audit_.misses, cause, &CauseCount::cause) == 0)
          audit_.misses.push_back({cause});
        CauseCount& count = *std::ranges::find(audit_.misses, cause, &CauseCount::cause);
        ++count.pairs;
        if (count.queries.empty() || count.queries.back() != query) count.queries.push_back(query);
        if (cause == Cause::kQuantisation)
          audit_.lost_to_codes = Recall{count.pairs, truth.size()}.value();
      }
    }
    audit_.explained = widths.queries().size();
    if (const double ceiling = measure_recall(best, truth).value(); ceiling < 1)
      audit_.ceiling = ceiling;
  }

  void explain_walks(const WidthSearch& widths, const InUse& use) {
    const std::vector<RowId> some =
        sample_rows(widths.queries(), kExplainedQueries, spec_.index.seed);
    PairCollector truth(widths.truth().queries(), SIZE_MAX);
    for (const RowId query : some) truth.add(0, query, widths.truth().of(query));
    audit_.misses = count_causes(inputs_, spec_.config, spec_.asked(), use.found,
                                 truth.finish(spec_.asked()), progress_.part(0.5, 0.6));
    std::erase_if(audit_.misses, [](const CauseCount& count) { return count.pairs == 0; });
    audit_.explained = some.size();
  }

  /// Where the width alone does not reach the target, a staged index has more to set.
  void advise_on_stages(const WidthSearch& widths, AuditFinding& finding) const {
    const IndexTrial trial{inputs_.workload, widths.queries(), widths.truth(),
                           audit_.k,         audit_.target,    progress_};
    const bool is_capped = audit_.ceiling.value_or(1) < audit_.target;
    if (is_capped) {
      finding.kind = Kind::kCodesLose;
      finding.title = "The codes lose too much";
      finding.sentence = fmt::format(
          "The recall of the top {} is {}, under the target of {}, and even a search of every row "
          "has only {}. The codes lose {:.1f}% of the true neighbours, and the search misses "
          "{:.1f}% more.",
          audit_.k, short_of(audit_.recall, audit_.target), audit_.target,
          short_of(*audit_.ceiling, audit_.target), 100 * audit_.lost_to_codes,
          100 * audit_.lost_to_search);
    }
    if (audit_.truth == TruthSource::kDecoded) return;
    LibraryIndex other = *staged_;
    const bool adds_rows = is_capped && refining_part(other.root) == nullptr;
    if (adds_rows) {
      if (other.library != Library::kFaiss || other.root.is_binary()) return;
      const IndexPart& codes = staged_->root;
      other.root = {IndexPart::Kind::kRefine, "IxRF", codes.dimension, codes.rows, codes.metric};
      other.root.parts = {codes, flat_part(share(Matrix(data()).as_floats()), codes.dimension,
                                           codes.metric, false)};
    }
    const auto tuned = trial.tuned(std::move(other));
    finding.repairable = tuned.has_value() && !adds_rows;
    if (!tuned) return;
    const IndexPart* refine = refining_part(tuned->root);
    std::vector<std::string> settings;
    if (refine != nullptr) settings.push_back(fmt::format("k_factor {}", refine->k_factor));
    if (const std::size_t width = searched_part(tuned->root).width; width > 0)
      settings.push_back(fmt::format("{} {}", width_name(spec_.config), width));
    finding.sentence += fmt::format(
        " {} reaches it at {}{}.", adds_rows ? "Ranking again by the real vectors" : "The index",
        fmt::join(settings, " and "),
        refine == nullptr ? ", if its quantiser searches wider too" : "");
    finding.change = lines().set_like(tuned->root);
  }

  void check_recall() {
    const Progress progress = progress_.part(0.4, 0.9);
    const WidthSearch widths(project_, spec_, progress);
    const InUse use = in_use(spec_, widths);
    audit_.queries = widths.queries().size();
    audit_.recall = use.recall;
    if (widths.queries().empty()) throw Error("no query takes part");
    inputs_.index&& staged_ == nullptr ? explain_walks(widths, use) : split_misses(widths, use);
    std::ranges::stable_sort(audit_.misses, std::greater(), &CauseCount::pairs);
    audit_.lost_to_search = std::max(0.0, 1 - audit_.recall - audit_.lost_to_codes);

    std::optional<std::size_t> least;
    if (!spec_.config.exact() &&
        std::max(audit_.ceiling.value_or(1), use.recall) >= audit_.target) {
      if (const auto found = widths.least(audit_.target)) least = found->width;
    }
    if (audit_.truth != TruthSource::kDecoded) audit_.least_width = least;
    draw_curve(widths, least);
    if (audit_.recall < audit_.target) {
      AuditFinding finding =
          shortfall(Kind::kLowRecall, "The recall is too low", use, least, widths.widest());
      if (!least && staged_ != nullptr) advise_on_stages(widths, finding);
      add(std::move(finding));
    }
    for (AuditFinding& finding : audit_.findings) {
      if (finding.kind != Kind::kSelfMisses) continue;
      finding.width = std::max(least.value_or(0), 2 * audit_.width);
      finding.change = lines().set_width(*finding.width);
    }
  }

  void draw_curve(const WidthSearch& widths, std::optional<std::size_t> least) {
    if (spec_.config.exact()) return;
    std::vector<std::size_t> marked{audit_.width};
    std::pair<std::size_t, std::size_t> range{
        audit_.rule == "hnswlib" ? audit_.k : 1,
        inputs_.cells ? data().info().saved.centres->rows() : data().rows()};
    if (least) {
      marked.push_back(*least);
    } else if (audit_.ceiling.value_or(1) >= audit_.target) {
      // No width reached the target, so the curve runs to the widest that was tried.
      range.second = std::min(range.second, std::max(widths.widest(), audit_.width));
      marked.push_back(range.second);
    }
    audit_.curve = recall_curve(range, marked, [&](std::size_t width) {
      progress_.report(fmt::format("Trying {} {}", width_name(spec_.config), width), 0.8);
      const JoinResult found = search(spec_, width, widths.queries());
      return RecallPoint{
          width, measure_recall(found.pairs, widths.truth()).value(),
          static_cast<double>(found.stats.distances) / static_cast<double>(audit_.queries)};
    });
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
    const WidthSearch widths(project_, spec, progress);
    const InUse use = in_use(spec, widths);
    audit_.filtered_recall = use.recall;
    // A filter that we made up is no fault of the index.
    if (!filtered_.data_filter || use.recall >= spec.target_recall) return;
    const auto least = spec.config.exact() ? std::nullopt : widths.least(spec.target_recall);
    add(shortfall(Kind::kFilter, "The filter costs recall", use,
                  least ? std::optional(least->width) : std::nullopt, widths.widest()));
  }

  const Project& project_;
  JoinSpec filtered_;
  JoinSpec spec_;
  const Progress& progress_;
  JoinInputs inputs_;
  /// The saved index, where its search is more than the engine's own.
  const LibraryIndex* staged_ = nullptr;
  Audit audit_;
};

}  // namespace

Audit audit(const Project& project, JoinSpec spec, const Progress& progress, bool built_graph) {
  if (!spec.is_nearest()) spec.question = Nearest{};
  const Workload workload = project.workload(spec);
  if (live_rows(*workload.data) == 0) throw Error("no row of the data takes part");
  const SavedSearch& saved = workload.data->info().saved;
  const bool has_graph = project.index_kind(spec) == IndexKind::kImported;
  const bool is_flat =
      saved.index && searched_part(saved.index->root).kind == IndexPart::Kind::kFlat;
  const bool walks = has_graph || built_graph || (!saved.centres && !is_flat);
  const Method config =
      walks ? Method(Walk{.ef = spec.config.as_walk().ef})
      : is_flat
          ? Method(Exact{})
          : Method(Cells{.nprobe = spec.config.nprobe() > 0 ? spec.config.nprobe() : saved.width});
  // The graph of another file over the rows of a FAISS index is no part of that index.
  const bool is_saved = has_graph ? !is_flat && !saved.centres : !walks;
  return Auditor(project, spec.with(config), is_saved, progress).run();
}

}  // namespace joinscope
