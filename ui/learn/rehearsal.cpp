#include "ui/learn/rehearsal.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/api/builds.hpp"
#include "core/api/centred_layout.hpp"
#include "core/api/explain.hpp"
#include "core/api/indexes.hpp"
#include "core/api/run.hpp"
#include "core/api/traffic.hpp"
#include "ui/learn/diagrams.hpp"
#include "ui/learn/facts.hpp"
#include "ui/render/format.hpp"

namespace joinscope {
namespace {

double share_of(double part, double whole) {
  return whole > 0 ? part / whole : 0;
}

void add_scene_facts(Facts& facts, const JoinInputs& inputs, const Staging& staging) {
  const Workload& workload = inputs.workload;
  facts.add_count("queries", workload.queries->rows());
  facts.add_count("data", workload.data->rows());
  facts.add_count("dimension", workload.data->dimension());
  facts.add_count("query", staging.query);
  const auto [threshold, k] = staging.question.stored();
  facts.add_number("threshold", threshold);
  facts.add_count("k", k);
  facts.add_count("ef", search_width(workload, staging.config));
  if (!inputs.index) return;
  facts.add_count("layers", graph_of(*inputs.index).layers.size());
  const GraphHealth health = check_health(workload, *inputs.index);
  facts.add_count("edges", health.edges);
  facts.add_number("mean_degree", health.mean_degree());
  facts.add_count("queries_without_data_neighbour", health.without_data_neighbour.size());
  if (!inputs.ood) return;
  facts.add_share("ood_ratio",
                  ood_ratio(workload, *inputs.ood, staging.config.as_walk().ood_cutoff));
  const OodScore& score = inputs.ood->at(staging.query);
  if (score.has_data_neighbour()) facts.add_number("ood_score", score.value());
}

void add_lune_facts(Facts& facts, const JoinInputs& inputs, std::array<RowId, 2> ends) {
  const VectorSet& data = *inputs.workload.data;
  const auto [from, to] = ends;
  if (!inputs.index || data.dimension() != 2 || std::max(from, to) >= data.rows() || from == to)
    throw Error("a lune needs a graph, and two different rows of 2-D data");
  const auto apart = [&](RowId a, RowId b) {
    return exact_distance(Metric::kL2, data, a, data, b);
  };
  std::size_t inside = 0;
  for (RowId row = 0; row < data.rows(); ++row)
    inside += std::max(apart(row, from), apart(row, to)) < apart(from, to) ? 1 : 0;
  const NodeRoles roles = roles_in(inputs.workload, *inputs.index);
  facts.add_count("lune_points", inside);
  facts.add_count("lune_edge",
                  std::ranges::count(graph_of(*inputs.index).edges[roles.data_node(from)],
                                     roles.data_node(to)));
}

void add_build_facts(Facts& facts, const JoinInputs& inputs, const BoardLook& look,
                     const Progress& progress) {
  if (!inputs.index) throw Error("a build needs a method that walks a graph");
  const NodeRoles roles = roles_in(inputs.workload, *inputs.index);
  const auto node_of = [&](const std::optional<RowRef>& row) {
    if (!row) return kNoNode;
    const bool is_data = row->side == Side::kData || inputs.workload.self_join();
    if (is_data && row->row >= inputs.workload.data->rows())
      throw Error(fmt::format("there is no data row {}", row->row));
    if (!is_data && roles.query_node(row->row) == kNoNode)
      throw Error("only the merged index has a node for the query");
    return is_data ? roles.data_node(row->row) : roles.query_node(row->row);
  };
  const BuildRecord record =
      record_build(inputs.workload, inputs.index, {node_of(look.node), look.whole}, progress);
  facts.add_count("reverse_edges",
                  std::ranges::count(record.steps, BuildReason::kReverse, &BuildStep::reason));
  facts.add_count("repair_edges", std::ranges::count(record.steps, BuildStage::kRepair, stage_of));
  if (!look.node) return;
  const BuildTally count = tally(record);
  facts.add_count("candidates", count.candidates);
  facts.add_count("kept", count.kept);
  facts.add_count("blocked", count.blocked);
  facts.add_count("node_edges", count.edges);
  facts.add_count("edges_to_queries", count.edges_to_queries);
  facts.add_count("data_candidates", count.data_candidates);
  facts.add_count("data_blocked_by_queries", count.data_blocked_by_queries);
  if (!look.edge_to) return;
  const EdgeAnswer answer = explain_edge(record, node_of(look.edge_to));
  facts.add_count("edge", answer.exists ? 1 : 0);
  facts.add_words("why_edge", to_qt(answer.sentence));
}

void add_diagram_facts(Facts& facts, DiagramScene scene, const BoardLook& look,
                       const Progress& progress) {
  if (look.view == BoardView::kGraphs) {
    const GraphChange change = graph_change(scene, progress);
    facts.add_count("new_edges", change.gained.size());
    facts.add_count("lost_edges", change.lost.size());
  }
  if (look.view == BoardView::kTraffic) {
    facts.add_count("most_visits",
                    std::ranges::max(count_traffic(scene.project, scene.spec, progress).visits));
  }
  if (look.view != BoardView::kNeighbours) return;
  scene.map = scene.project.projection(scene.spec, look.map, progress);
  const MapNeighbours near = map_neighbours(scene);
  facts.add_count("right_on_map", near.right);
  facts.add_count("map_rank", near.rank_of_nearest);
  const Distortion distortion = scene.map->distortion.value_or(Distortion());
  facts.add_share("neighbours_kept", distortion.neighbours_kept);
  facts.add_number("distance_correlation", distortion.distance_correlation);
  if (distortion.variance_kept) facts.add_share("variance_kept", *distortion.variance_kept);
}

void add_query_facts(Facts& facts, const JoinInputs& inputs, const Trace& trace,
                     const std::vector<Miss>& misses) {
  const std::size_t found = trace.is_nearest()
                                ? trace.question.k() - std::min(trace.question.k(), misses.size())
                                : trace.matches.size();
  facts.add_count("found", found);
  facts.add_count("descent_distances",
                  std::ranges::count_if(trace.events, [](const TraceEvent& event) {
                    return event.kind == EventKind::kDistance && event.phase == Phase::kDescent;
                  }));
  facts.add_number("kth", trace.threshold);
  facts.add_count("missed", misses.size());
  facts.add_count("matches", found + misses.size());
  facts.add_count("distances", trace.work.distances());
  facts.add_count("greedy_distances", trace.work.greedy);
  facts.add_count("expansion_distances", trace.work.expansion);
  facts.add_count("hybrid", trace.work.hybrid ? 1 : 0);
  facts.add_count("inherited_seeds",
                  std::ranges::count(trace.events, SeedSource::kParent, &TraceEvent::source));
  if (inputs.index) {
    facts.add_count("regions",
                    in_range_regions(centred_layout(inputs, trace), trace.threshold).size());
  }
  for (const Cause cause : causes_of(trace.config, trace.question)) {
    facts.add_count(to_qt(name_of(cause)), std::ranges::count(misses, cause, &Miss::cause));
  }
}

void add_join_facts(Facts& facts, const JoinInputs& inputs, const Project& project,
                    const JoinSpec& spec, const Progress& progress) {
  const auto join_by = [&](const Method& method) {
    return run(Document{project, spec.with(method)}, task::Join{.recall = true, .hold = true},
               nullptr, {}, progress);
  };
  const Outcome joined = join_by(spec.config);
  const JoinResult& join = *joined.result;
  // A lesson's figures are exact, also where the project would make do with a sample.
  const TruthPtr known = true_pairs(project, spec, progress);
  const PairTable truth = known->exact() ? known->pairs : join_by(Exact{}).result->pairs;
  double greedy = 0;
  std::size_t unmatched = 0;
  for (const RowId query : inputs.workload.asked_rows()) {
    greedy += join.work[query].greedy;
    unmatched += truth.of(query).empty() ? 1 : 0;
  }
  const auto distances = static_cast<double>(join.stats.distances);
  facts.add_count("pairs", join.pairs.size());
  facts.add_count("exact_pairs", truth.size());
  facts.add_share("recall", joined.check->recall.value);
  facts.add_count("join_distances", join.stats.distances);
  facts.add_number("mean_distances", share_of(distances, static_cast<double>(join.stats.queries)));
  facts.add_share("greedy_share", share_of(greedy, distances));
  facts.add_count("queries_without_match", unmatched);
  facts.add_count("cache_bytes", join.stats.cache_bytes);
  for (const CauseCount& count :
       count_causes(inputs, spec.config, spec.asked(), join.pairs, truth, progress)) {
    facts.add_count("join_" + to_qt(name_of(count.cause)), count.pairs);
  }
}

std::size_t step_of(Moment moment, const Trace& trace, const Miss* miss) {
  const std::size_t last = std::max<std::size_t>(trace.events.size(), 1) - 1;
  if (moment == Moment::kStart || moment == Moment::kPlay) return 0;
  if (moment == Moment::kLost && miss != nullptr) return miss->lost_at;
  if (moment == Moment::kBeforeLost && miss != nullptr)
    return std::max<std::size_t>(miss->lost_at, 1) - 1;
  if (moment == Moment::kDescentEnd)
    return std::min<std::size_t>(
        std::ranges::find(trace.events, Phase::kGreedy, &TraceEvent::phase) - trace.events.begin(),
        last);
  if (moment != Moment::kGreedyEnd) return last;
  const auto stop = std::ranges::find(trace.events, EventKind::kStop, &TraceEvent::kind);
  return std::min(static_cast<std::size_t>(stop - trace.events.begin()), last);
}

/// Runs the steps one after the other, and remembers what later ones may refer to.
class Rehearser {
 public:
  explicit Rehearser(const Document& scene) : scene_(&scene) {}

  RehearsedStep run(const LessonStep& step, const Progress& progress) {
    RehearsedStep result{step};
    if (step.staging.fixed) {
      if (!fix_) throw Error("the step before has no miss to fix");
      result.staging.config = *fix_;
    }
    const Facts own = gather(result, progress);
    Facts facts = own;
    for (const auto& [name, earlier] : earlier_) facts.include(name, earlier);
    result.text = facts.fill(step.text);
    result.question = facts.fill(step.question);
    for (Prediction& choice : result.choices) {
      choice.text = facts.fill(choice.text);
      result.right.push_back(facts.holds(choice.when));
    }
    for (const QString& claim : step.claims) {
      if (!facts.holds(claim)) result.failed_claims << claim;
    }
    earlier_["before"] = own;
    if (!step.name.isEmpty()) earlier_[step.name] = own;
    return result;
  }

 private:
  Facts gather(RehearsedStep& step, const Progress& progress) {
    const Staging& staging = step.staging;
    const Project& project = scene_->project;
    const JoinSpec spec = staging.applied_to(scene_->spec);
    const Workload workload = scene_->workload();
    if (staging.query >= workload.queries->rows() || !workload.asks(staging.query)) {
      throw Error(fmt::format("there is no query {}", staging.query));
    }
    const QueryRunPtr run = run_query(project, spec, staging.query, progress);
    const JoinInputs& inputs = run->inputs;
    const Trace& trace = run->trace();
    const std::vector<Miss> misses = explain(*run);
    Facts facts;
    add_scene_facts(facts, inputs, staging);
    if (staging.look.lune) add_lune_facts(facts, inputs, *staging.look.lune);
    if (staging.look.view == BoardView::kBuild)
      add_build_facts(facts, inputs, staging.look, progress);
    add_diagram_facts(facts, {project, spec, run}, staging.look, progress);
    add_query_facts(facts, inputs, trace, misses);
    add_join_facts(facts, inputs, project, spec, progress);
    fix_.reset();
    const Miss* nearest =
        misses.empty() ? nullptr : &*std::ranges::min_element(misses, {}, &Miss::distance);
    if (nearest != nullptr) {
      const Miss& miss = *nearest;
      const Fix fix = find_fixes(project, spec, staging.query, {&miss.row, 1}, progress)[0];
      fix_ = fix.config;
      facts.add_words("why", to_qt(miss.sentence));
      facts.add_words("fix", to_qt(fix.advice));
    }
    step.trace_step = step_of(staging.moment, trace, nearest);
    return facts;
  }

  const Document* scene_;
  std::map<QString, Facts> earlier_;
  /// For the nearest miss of the last step.
  std::optional<Method> fix_;
};

}  // namespace

Rehearsal rehearse(const Lesson& lesson, const DiskCache& cache, const Progress& progress) {
  Rehearsal rehearsal{lesson.title, lesson.open(cache, progress)};
  Rehearser rehearser(rehearsal.scene);
  const auto count = static_cast<double>(lesson.steps.size());
  for (const LessonStep& step : lesson.steps) {
    const auto done = static_cast<double>(rehearsal.steps.size());
    try {
      rehearsal.steps.push_back(
          rehearser.run(step, progress.part(done / count, (done + 1) / count)));
    } catch (const Error& error) {
      throw Error(
          fmt::format("{}, step {}: {}", lesson.title.toStdString(), done + 1, error.what()));
    }
  }
  return rehearsal;
}

}  // namespace joinscope
