#include "core/project/project.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>

#include "core/graph/partition.hpp"
#include "core/nnmap/build.hpp"
#include "core/project/cache_entries.hpp"
#include "core/support/lazy.hpp"
#include "core/support/stopwatch.hpp"

namespace joinscope {
namespace {

/// The sets of a role, in the order of its nodes.
std::vector<VectorSetPtr> sets_in_role(const Workload& workload, IndexRole role) {
  if (role == IndexRole::kData || workload.self_join()) return {workload.data};
  if (role == IndexRole::kQueries) return {workload.queries};
  return {workload.data, workload.queries};
}

IndexRole role_to_walk(const JoinConfig& config) {
  return config.merged ? IndexRole::kMerged : IndexRole::kData;
}

}  // namespace

struct Project::Built {
  /// An index over certain sets with certain options, which several projects may share.
  struct IndexSlot {
    std::vector<VectorSetPtr> sets;
    IndexOptions options;
    Lazy<Index> index;
    std::atomic<bool> adopted{false};
  };

  /// Every slot over the sets of this workload, those of other options too, so that switching
  /// back builds nothing.
  std::vector<std::shared_ptr<IndexSlot>> slots;
  std::array<std::shared_ptr<IndexSlot>, 3> by_role;
  Lazy<std::array<std::string, 2>> hashes;
  Lazy<QueryTree> separate_tree;
  Lazy<QueryTree> merged_tree;
  Lazy<QueryTree> map_tree;
  Lazy<OodScores> ood;
  Lazy<std::vector<RowId>> schedule;
  Lazy<Witnesses> witnesses;
  std::atomic<double> offline_seconds{0};

  IndexSlot& slot(IndexRole role) { return *by_role.at(static_cast<std::size_t>(role)); }

  void assign_slots(const Workload& workload, const IndexOptions& options) {
    for (const IndexRole role : {IndexRole::kData, IndexRole::kQueries, IndexRole::kMerged}) {
      const std::vector<VectorSetPtr> sets = sets_in_role(workload, role);
      auto found = std::ranges::find_if(slots, [&](const auto& other) {
        return other->options == options && std::ranges::is_permutation(other->sets, sets);
      });
      if (found == slots.end()) {
        found = slots.insert(found, std::make_shared<IndexSlot>());
        (*found)->sets = sets;
        (*found)->options = options;
      }
      by_role.at(static_cast<std::size_t>(role)) = *found;
    }
  }

  std::string content_of(const Workload& workload, std::span<const VectorSetPtr> sets) {
    const auto both = hashes.get({}, [&] {
      const auto name = [](const VectorSet& set) {
        return fmt::format("{:016x}", set.content_hash());
      };
      const std::string data = name(*workload.data);
      return std::array{data, workload.self_join() ? data : name(*workload.queries)};
    });
    std::string content;
    for (const VectorSetPtr& set : sets) content += (*both)[set == workload.data ? 0 : 1] + " ";
    return content;
  }

  std::string index_key(const Workload& workload, IndexRole role) {
    return index_cache_key(content_of(workload, slot(role).sets), slot(role).options);
  }

  /// Empty where the map depends on more than the numbers and the options.
  std::string map_key(const Workload& workload) {
    if (workload.query_filter || workload.data_filter || slot(IndexRole::kData).adopted ||
        slot(IndexRole::kQueries).adopted || !workload.data->info().excluded.empty() ||
        !workload.queries->info().excluded.empty()) {
      return {};
    }
    return fmt::format("nn-map {} {}", name_of(workload.metric),
                       index_key(workload, IndexRole::kData)) +
           (workload.self_join() ? "self" : content_of(workload, {&workload.queries, 1}));
  }

  Lazy<QueryTree>& tree_for(const JoinConfig& config) {
    if (config.nnmap && map_tree.peek()) return map_tree;
    return config.merged ? merged_tree : separate_tree;
  }

  template <class Work>
  auto timed(Work work) {
    const Stopwatch clock;
    auto result = work();
    offline_seconds += clock.seconds();
    return result;
  }
};

Project::Project(Workload workload, IndexOptions options, DiskCache cache)
    : workload_(std::move(workload)),
      options_(options),
      cache_(std::move(cache)),
      built_(std::make_unique<Built>()) {
  built_->assign_slots(workload_, options_);
}

Project::~Project() = default;

std::string Project::content_key() const {
  return built_->content_of(workload_, sets_in_role(workload_, IndexRole::kMerged)) +
         std::string(name_of(workload_.metric));
}

ProjectPtr Project::with(Workload workload, const IndexOptions& options) const {
  auto other = std::make_shared<Project>(std::move(workload), options, cache_);
  const Workload& theirs = other->workload_;
  other->built_->slots = built_->slots;
  std::erase_if(other->built_->slots, [&](const auto& slot) {
    return std::ranges::any_of(slot->sets, [&](const VectorSetPtr& set) {
      return set != theirs.data && set != theirs.queries;
    });
  });
  other->built_->assign_slots(theirs, options);
  if (theirs.data == workload_.data && theirs.queries == workload_.queries) {
    other->built_->hashes.set(built_->hashes.peek());
  }
  return other;
}

IndexPtr Project::index(IndexRole role, const Progress& progress) {
  Built::IndexSlot& slot = built_->slot(role);
  const auto load_or_build = [&] {
    const Space space(slot.sets);
    const std::string key = cache_.folder().empty() ? "" : built_->index_key(workload_, role);
    if (auto cached = load_cached(cache_, key, space, options_.kind)) return std::move(*cached);
    Index index = build_index(space, options_, progress);
    store_cached(cache_, key, index);
    return index;
  };
  return slot.index.get(progress, [&] { return built_->timed(load_or_build); });
}

IndexPtr Project::built_index(IndexRole role) const {
  return built_->slot(role).index.peek();
}

bool Project::has_index(IndexRole role) const {
  return built_index(role) ||
         (!cache_.folder().empty() && cache_.contains(built_->index_key(workload_, role)));
}

void Project::adopt_index(IndexRole role, IndexPtr index) {
  Built::IndexSlot& slot = built_->slot(role);
  for (const VectorSetPtr& set : slot.sets) {
    if (!index->space.first_of(set)) throw Error("the index was not built over these vectors");
  }
  if (index->graph.size() != index->space.size()) {
    throw Error(fmt::format("the graph has {} nodes for {} vectors", index->graph.size(),
                            index->space.size()));
  }
  slot.adopted = true;
  slot.index.set(std::move(index));
  built_->separate_tree.set(nullptr);
  built_->merged_tree.set(nullptr);
  built_->ood.set(nullptr);
}

std::shared_ptr<const Witnesses> Project::witnesses(const Progress& progress) {
  return built_->witnesses.get(progress, [&] {
    const std::string key = built_->map_key(workload_);
    const DiskCache cache = key.empty() ? DiskCache() : cache_;
    if (auto cached = built_->timed([&] { return load_cached(cache, key, workload_); })) {
      return std::move(*cached);
    }
    const JoinInputs inputs = prepare({.sharing = Sharing::kSoft}, progress);
    return built_->timed([&] {
      Witnesses map = build_witnesses(workload_, *inputs.index, *inputs.tree, {}, progress);
      store_cached(cache, key, map);
      return map;
    });
  });
}

std::shared_ptr<const Witnesses> Project::built_witnesses() const {
  return built_->witnesses.peek();
}

bool Project::has_witnesses() const {
  return built_witnesses() ||
         (!cache_.folder().empty() && cache_.contains(built_->map_key(workload_)));
}

void Project::adopt_witnesses(std::shared_ptr<const Witnesses> witnesses,
                              std::shared_ptr<const QueryTree> tree) {
  built_->witnesses.set(std::move(witnesses));
  built_->map_tree.set(std::move(tree));
}

JoinInputs Project::prepare(const JoinConfig& config, const Progress& progress) {
  if (const auto reason = refusal(config)) throw UsageError(*reason);
  JoinInputs inputs{.workload = workload_};
  if (config.exact) return inputs;
  inputs.index = index(role_to_walk(config), progress);
  if (config.shares_work()) {
    inputs.tree = built_->tree_for(config).get(progress, [&] {
      const IndexPtr queries = config.merged ? inputs.index : index(IndexRole::kQueries, progress);
      return order_queries(workload_, *queries, *inputs.index, progress);
    });
  }
  if (config.merged) {
    inputs.ood = built_->ood.get(progress, [&] {
      return built_->timed([&] { return score_queries(workload_, *inputs.index, progress); });
    });
  } else if (config.nnmap) {
    inputs.witnesses = witnesses(progress);
    if (!inputs.tree) inputs.tree = built_->map_tree.peek();
    inputs.ood = {inputs.witnesses, &inputs.witnesses->ood};
  }
  // Only these two have seen the queries offline.
  if (config.merged || config.nnmap) {
    inputs.schedule = built_->schedule.get(progress, [&] {
      const Space queries({workload_.queries});
      return built_->timed(
          [&] { return partition_nodes(queries, all_nodes(queries), 4, 1, progress).order; });
    });
  }
  return inputs;
}

bool Project::is_prepared(const JoinConfig& config) const {
  if (config.exact) return true;
  return built_index(role_to_walk(config)) &&
         (!config.shares_work() || built_->tree_for(config).peek()) &&
         (!config.merged || built_->ood.peek()) && (!config.nnmap || built_witnesses()) &&
         (!(config.merged || config.nnmap) || built_->schedule.peek());
}

double Project::offline_seconds() const {
  return built_->offline_seconds;
}

}  // namespace joinscope
