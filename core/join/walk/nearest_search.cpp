#include "core/join/walk/nearest_search.hpp"

#include <algorithm>
#include <functional>

namespace joinscope {

NearestSearch::NearestSearch(const Workload& workload, const Index& index)
    : workload_(&workload),
      index_(&index),
      roles_(workload, index.space),
      visited_(index.space.size()) {}

std::span<const Neighbour> NearestSearch::run(RowId query, std::size_t beam,
                                              std::span<const NodeId> hints,
                                              std::vector<TraceEvent>* events) {
  query_ = query;
  beam_ = beam;
  events_ = events;
  visited_.clear();
  waiting_.clear();
  best_.clear();

  phase_ = Phase::kSeed;
  record(EventKind::kSeed, {-1, index_->graph.entry}, {.source = SeedSource::kEntry});
  visit({&index_->graph.entry, 1}, kNoNode);
  descend();
  visit(hints, kNoNode);

  phase_ = Phase::kGreedy;
  while (!waiting_.empty() && !beyond_beam(waiting_.front())) {
    std::ranges::pop_heap(waiting_, std::greater{});
    const Neighbour current = waiting_.back();
    waiting_.pop_back();
    record(EventKind::kPop, current);
    visit(index_->graph.edges[current.node], current.node);
  }
  if (waiting_.empty()) {
    record(EventKind::kStop, {-1, kNoNode}, {.rule = StopRule::kQueueEmpty});
  } else {
    record(EventKind::kStop, waiting_.front(), {.rule = StopRule::kBeamExhausted});
  }
  std::sort_heap(best_.begin(), best_.end());
  return best_;
}

/// Whatever an upper layer measures waits for the base layer too, so nothing is measured twice.
void NearestSearch::descend() {
  const std::vector<Layer>& layers = index_->graph.layers;
  phase_ = Phase::kDescent;
  for (std::size_t level = layers.size(); level > 0; --level) {
    for (NodeId stands = kNoNode; stands != waiting_.front().node;) {
      stands = waiting_.front().node;
      record(EventKind::kPop, waiting_.front(), {.count = static_cast<std::uint8_t>(level)});
      visit(layers[level - 1].neighbours(stands), stands);
    }
  }
}

void NearestSearch::visit(std::span<const NodeId> nodes, NodeId from) {
  fresh_.clear();
  visited_.insert(nodes, fresh_);
  squares_.resize(fresh_.size());
  index_->space.squared(workload_->queries->row(query_), fresh_, squares_.data());
  distances_ += fresh_.size();
  for (std::size_t i = 0; i < fresh_.size(); ++i) {
    const Neighbour found{squares_[i], fresh_[i]};
    record(EventKind::kDistance, found, {.from = from});
    if (!beyond_beam(found)) consider(found);
  }
}

void NearestSearch::consider(Neighbour found) {
  waiting_.push_back(found);
  std::ranges::push_heap(waiting_, std::greater{});
  record(EventKind::kEnqueue, found);

  if (!roles_.is_data(found.node)) return;
  const RowId row = roles_.data_row(found.node);
  if (!workload_->offers(row) || (workload_->self_join() && row == query_)) return;
  best_.push_back(found);
  std::push_heap(best_.begin(), best_.end());
  if (best_.size() <= beam_) return;
  std::pop_heap(best_.begin(), best_.end());
  best_.pop_back();
}

bool NearestSearch::beyond_beam(Neighbour point) const {
  return best_.size() == beam_ && best_.front() < point;
}

void NearestSearch::record(EventKind kind, Neighbour point, TraceEvent details) {
  if (events_ == nullptr) return;
  details.kind = kind;
  details.phase = phase_;
  details.node = point.node;
  if (point.squared >= 0) details.distance = plain_distance(workload_->metric, point.squared);
  events_->push_back(details);
}

}  // namespace joinscope
