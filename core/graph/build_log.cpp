#include "core/graph/build_log.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace joinscope {
namespace {

/// The kept nodes with their squares, nearest first.
std::vector<Neighbour> kept_by_distance(const BuildLog::Choice& choice) {
  std::vector<Neighbour> kept;
  std::ranges::copy_if(choice.seen, std::back_inserter(kept), [&](const Neighbour& near) {
    return std::ranges::count(choice.kept, near.node) > 0;
  });
  std::sort(kept.begin(), kept.end());
  return kept;
}

/// Why the rule refused `loser`. Both builders try the kept edges from the shortest on, so the
/// blocker is the first that is nearer to the loser than the node is.
BuildStep refusal_of(const Space& space, const BuildLog::Choice& choice,
                     std::span<const Neighbour> kept, Neighbour loser, BuildAct act) {
  BuildStep step{act, BuildReason::kFull, choice.layer, choice.node, loser.node};
  if (kept.size() >= choice.most && kept.back() < loser) return step;
  Neighbour blocker{HUGE_VALF, kNoNode};
  for (const Neighbour& edge : kept) {
    if (edge.squared > loser.squared || blocker.squared < loser.squared) break;
    blocker = std::min(blocker, {space.squared(edge.node, loser.node), edge.node});
  }
  if (blocker.node != kNoNode) step.reason = BuildReason::kBlocked;
  step.via = blocker.node;
  return step;
}

}  // namespace

std::string_view name_of(BuildAct act) {
  constexpr std::array kActs{"descend", "candidate", "keep", "prune", "link", "drop"};
  return kActs.at(static_cast<std::size_t>(act));
}

std::string_view name_of(BuildReason reason) {
  constexpr std::array kReasons{
      "searched", "neighbour", "same_batch", "unblocked", "few_candidates", "blocked", "full",
      "too_far",  "reverse",   "route",      "unreached", "copy",           "island",  "added"};
  return kReasons.at(static_cast<std::size_t>(reason));
}

void BuildLog::note(NodeId turn, BuildStep step) {
  if (!(step.changes_graph() ? watches_edge(step.node, step.other) : follows(step.node))) return;
  for (NodeId* node : {&step.node, &step.other, &step.via}) *node = named(*node);
  const std::scoped_lock lock(mutex_);
  steps_.push_back({{pass_, turn}, step});
}

void BuildLog::note_choice(const Space& space, const Choice& choice) {
  const auto watched = [&](NodeId next) { return watches_edge(choice.node, next); };
  if (std::ranges::none_of(choice.kept, watched)) return;
  const std::vector<Neighbour> kept = kept_by_distance(choice);
  std::vector<Neighbour> judged = kept;
  if (follows(choice.node)) judged.assign(choice.seen.begin(), choice.seen.end());
  std::sort(judged.begin(), judged.end());
  std::vector<Neighbour> considered(choice.considered.begin(), choice.considered.end());
  std::sort(considered.begin(), considered.end());
  for (const Neighbour& near : judged) {
    if (near.node == choice.node) continue;
    BuildStep step{BuildAct::kPrune, BuildReason::kTooFar, choice.layer, choice.node, near.node};
    if (std::binary_search(kept.begin(), kept.end(), near)) {
      step.act = BuildAct::kKeep;
      step.reason = choice.kept_because;
    } else if (std::binary_search(considered.begin(), considered.end(), near)) {
      step = refusal_of(space, choice, kept, near, BuildAct::kPrune);
    }
    note(choice.node, step);
  }
}

void BuildLog::note_shortening(NodeId turn, const Space& space, const Choice& choice) {
  std::vector<Neighbour> lost;
  std::ranges::copy_if(choice.seen, std::back_inserter(lost), [&](const Neighbour& near) {
    return watches_edge(choice.node, near.node) && std::ranges::count(choice.kept, near.node) == 0;
  });
  if (lost.empty()) return;
  std::sort(lost.begin(), lost.end());
  const std::vector<Neighbour> kept = kept_by_distance(choice);
  for (const Neighbour& near : lost)
    note(turn, refusal_of(space, choice, kept, near, BuildAct::kDrop));
}

std::vector<BuildStep> BuildLog::steps() {
  std::ranges::stable_sort(steps_, {}, [](const auto& entry) { return entry.first; });
  std::vector<BuildStep> ordered;
  ordered.reserve(steps_.size());
  for (const auto& entry : steps_) ordered.push_back(entry.second);
  return ordered;
}

}  // namespace joinscope
