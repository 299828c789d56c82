// A recorded build in sentences.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/api/builds.hpp"
#include "core/graph/index.hpp"

namespace joinscope {
namespace {

std::string as_sentence(std::string text) {
  if (!text.empty()) text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
  return text;
}

std::string build_figure(float distance) {
  return distance >= 1000 ? fmt::format("{:.0f}", distance) : fmt::format("{:.4g}", distance);
}

std::string build_count(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// Why the edge of a step was pruned or dropped.
std::string refusal_words(const BuildRecord& record, const BuildStep& step) {
  const IndexOptions& options = record.index->options;
  const bool hnsw = options.kind == IndexKind::kHnsw;
  const std::string node = record.name(step.node);
  if (step.reason == BuildReason::kTooFar) {
    return fmt::format("it is not among the {} nearest candidates, and only those are considered",
                       hnsw ? std::max(options.hnsw_beam, options.hnsw_links) : options.candidates);
  }
  if (step.reason == BuildReason::kFull) {
    const bool doubled = step.act == BuildAct::kDrop && step.layer == 0;
    return fmt::format(
        "{} has kept {} that are shorter, and may have no more", node,
        build_count(hnsw ? options.hnsw_links * (doubled ? 2 : 1) : options.max_degree, "edge"));
  }
  const bool close_call =
      step.via_distance >= step.distance || record.distance(step.node, step.via) > step.distance;
  return fmt::format(
      "{} lies in the lune. {} has an edge to it, and it is nearer to {} ({}) than {} "
      "is ({}){}",
      record.name(step.via), as_sentence(node), record.name(step.other),
      build_figure(step.via_distance), node, build_figure(step.distance),
      close_call ? ", in the rounded numbers that the builder measures" : "");
}

std::string step_words(const BuildRecord& record, const BuildStep& step) {
  const std::string node = record.name(step.node);
  const std::string other = record.name(step.other);
  const std::string distance = build_figure(step.distance);
  if (step.act == BuildAct::kDescend)
    return fmt::format("the search for {} stands at {}, at {}.", node, other, distance);
  if (step.act == BuildAct::kPrune)
    return fmt::format("the edge to {} is pruned: {}.", other, refusal_words(record, step));
  if (step.act == BuildAct::kDrop) {
    return fmt::format(
        "reverse edges have made the list of {} too long, and it drops its edge to "
        "{}: {}.",
        node, other, refusal_words(record, step));
  }
  switch (step.reason) {
    case BuildReason::kSearched:
      if (step.via == kNoNode)
        return fmt::format("the search for {} starts at {}, at {}.", node, other, distance);
      return fmt::format("from {}, the search for {} measures {}: a candidate at {}.",
                         record.name(step.via), node, other, distance);
    case BuildReason::kNeighbour:
      return fmt::format("{}, at {}, is a candidate as one of the nearest neighbours of {}.", other,
                         distance, node);
    case BuildReason::kSameBatch:
      return fmt::format("{}, at {}, is a candidate as it was inserted just before {}.", other,
                         distance, node);
    case BuildReason::kUnblocked:
      return fmt::format(
          "{} keeps an edge to {}, at {}: none of its shorter edges ends in their "
          "lune.",
          node, other, distance);
    case BuildReason::kFewCandidates:
      return fmt::format(
          "{} keeps an edge to {}, at {}: with fewer than M candidates, hnswlib "
          "prunes none.",
          node, other, distance);
    case BuildReason::kReverse:
      return fmt::format("{} gets a reverse edge to {}, which chose it.", node, other);
    case BuildReason::kRoute:
      return fmt::format(
          "a trial search from the entry missed {}, so {}, near where it ended, "
          "gets an edge to it.",
          other, node);
    case BuildReason::kUnreached:
      return fmt::format("no walk from the entry reached {}, so {} gets an edge to it.", other,
                         node);
    case BuildReason::kCopy:
      return fmt::format("{} gets an edge to {}, as identical rows share their edges.", node,
                         other);
    case BuildReason::kIsland:
      return fmt::format("{} gets an edge to {}, which leads out of its cluster into another.",
                         node, other);
    default:
      return fmt::format("an edge from {} to {} was added to the finished graph.", node, other);
  }
}

/// What can be said from the graph alone.
EdgeAnswer answer_without_build(const BuildRecord& record, NodeId target, EdgeAnswer answer) {
  const NodeId node = record.watch.node;
  answer.cause = "unknown";
  answer.sentence += doubt_about(record);
  const float length = record.distance(node, target);
  for (const NodeId next : record.index->graph.edges[node]) {
    if (answer.exists ||
        std::max(record.distance(node, next), record.distance(next, target)) >= length)
      continue;
    answer.blocker = next;
    answer.sentence += fmt::format(
        " Its neighbour {} lies in their lune today, which would be enough to prune the edge.",
        record.name(next));
    break;
  }
  return answer;
}

std::string never_met(const BuildRecord& record, NodeId target) {
  const NodeId node = record.watch.node;
  const std::string apart = build_figure(record.distance(node, target));
  if (record.index->options.kind == IndexKind::kHnsw) {
    return fmt::format(
        "{}, at {}, was never its candidate: it was inserted later, or the search "
        "did not meet it. Nor did it choose {}, which would have brought a reverse "
        "edge.",
        record.name(target), apart, record.name(node));
  }
  return fmt::format(
      "{}, at {}, was never its candidate: it is none of its nearest neighbours, "
      "and the search from the entry did not meet it.",
      record.name(target), apart);
}

std::string copy_words(const BuildRecord& record, NodeId copy) {
  return fmt::format("{} is a copy of {}, which stood for it in the build.", record.name(copy),
                     record.name(record.original_of(copy)));
}

}  // namespace

std::string narrate(const BuildRecord& record, std::size_t step) {
  if (record.steps.empty()) return summarise(record);
  const BuildStep& told = record.steps[std::min(step, record.steps.size() - 1)];
  const std::string words = step_words(record, told);
  return told.layer > 0 ? fmt::format("On layer {}, {}", told.layer, words) : as_sentence(words);
}

std::string summarise(const BuildRecord& record) {
  if (record.fidelity == Fidelity::kUnknown) return doubt_about(record);
  const NodeId node = record.watch.node;
  if (node == kNoNode) {
    return fmt::format("{} with {}.", build_count(record.index->graph.size(), "node"),
                       build_count(edges_at(record).size(), "edge"));
  }
  if (record.original_of(node) != node) return as_sentence(copy_words(record, node));
  const BuildTally count = tally(record);
  std::string text =
      fmt::format("{} kept {} of {}, and ends with {}", record.name(node), count.kept,
                  build_count(count.candidates, "candidate"), build_count(count.edges, "edge"));
  if (record.roles.locate(node).side == Side::kQuery) {
    text += fmt::format(", {} of them to other queries. A query blocked {} of its {}",
                        count.edges_to_queries, count.data_blocked_by_queries,
                        build_count(count.data_candidates, "data candidate"));
  }
  return as_sentence(text + ".");
}

std::string doubt_about(const BuildRecord& record) {
  switch (record.fidelity) {
    case Fidelity::kExact:
      return {};
    case Fidelity::kUnknown:
      return "The graph was imported, so its build is not known.";
    default:
      return fmt::format(
          "This is a fresh build, and the graph in use differs from it{}: its rows have changed "
          "since it was built, or another version or processor built it.",
          record.fidelity == Fidelity::kSameAtNode ? ", though not in this node's edges" : "");
  }
}

EdgeAnswer explain_edge(const BuildRecord& record, NodeId target) {
  const NodeId node = record.watch.node;
  const Graph& graph = record.index->graph;
  if (node == kNoNode || target >= graph.size())
    throw Error("an edge needs two nodes of the graph");
  if (node == target) return {.cause = "same_node", .sentence = "No node has an edge to itself."};
  EdgeAnswer answer{.exists = std::ranges::count(graph.edges[node], target) > 0};
  answer.sentence = as_sentence(fmt::format("{} has {} edge to {}. ", record.name(node),
                                            answer.exists ? "an" : "no", record.name(target)));
  if (record.fidelity == Fidelity::kUnknown) return answer_without_build(record, target, answer);

  for (std::size_t at = 0; at < record.steps.size(); ++at) {
    const BuildStep& step = record.steps[at];
    if (step.node == node && step.other == target && step.layer == 0) answer.step = at;
  }
  if (answer.step) {
    const BuildStep& step = record.steps[*answer.step];
    answer.cause = name_of(step.reason);
    answer.blocker = step.via;
    if (step.adds_edge() != answer.exists) answer.sentence += "A fresh build decides otherwise. ";
    answer.sentence += step.act == BuildAct::kPrune
                           ? fmt::format("It was pruned: {}.", refusal_words(record, step))
                           : as_sentence(step_words(record, step));
  } else if (answer.exists) {
    answer.cause = "unknown";
    answer.sentence += "A fresh build does not make it.";
  } else if (const NodeId copy = record.original_of(node) != node ? node : target;
             record.original_of(copy) != copy) {
    answer.cause = "copy";
    answer.sentence += as_sentence(copy_words(record, copy));
  } else {
    answer.cause = "not_met";
    answer.sentence += as_sentence(never_met(record, target));
  }
  if (record.fidelity != Fidelity::kExact) answer.sentence += " " + doubt_about(record);
  return answer;
}

}  // namespace joinscope
