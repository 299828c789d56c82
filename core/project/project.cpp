#include "core/api/project.hpp"

#include <fmt/format.h>

#include "core/api/nn_maps.hpp"
#include "core/conditions/condition.hpp"
#include "core/graph/partition.hpp"
#include "core/join/ground_truth.hpp"
#include "core/join/partition/cell_join.hpp"
#include "core/learning/cross_edges.hpp"
#include "core/learning/learned_graph.hpp"
#include "core/nnmap/build.hpp"
#include "core/nnmap/compose.hpp"
#include "core/nnmap/coverage.hpp"
#include "core/nnmap/stored_map.hpp"
#include "core/project/cache/artifact_store.hpp"
#include "core/project/cache/cache_entries.hpp"
#include "core/support/error.hpp"
#include "core/vectors/disk_rows.hpp"

namespace joinscope {
namespace {

/// Each may take hundreds of megabytes.
constexpr std::size_t kMostTruths = 3;

/// An NN-Map as a join reads it. A partial one brings its tree of anchors.
struct ServedNnMap {
  std::shared_ptr<const NnMap> map;
  std::shared_ptr<const QueryTree> anchors;
};

struct NotInMemory {};

SetPair sets_in_role(SetPair sides, IndexRole role) {
  if (role == IndexRole::kData) return {sides.data, sides.data};
  if (role == IndexRole::kQueries) return {sides.queries, sides.queries};
  // In the catalog's order, so that a swap of the sides walks the same graph.
  return {std::max(sides.queries, sides.data), std::min(sides.queries, sides.data)};
}

/// Finds or builds the artifacts of one spec. Without a Progress it builds nothing, and throws
/// NotInMemory instead.
class Supplier {
 public:
  Supplier(const Project& project, const JoinSpec& spec, const Progress* progress = nullptr)
      : catalog_(project.catalog()),
        store_(*project.store()),
        spec_(spec),
        workload_(project.workload(spec)),
        progress_(progress) {}

  [[nodiscard]] JoinInputs inputs() const {
    const Method& config = spec_.config;
    if (const auto reason = refusal(config, workload_, spec_.question)) throw UsageError(*reason);
    JoinInputs inputs{.workload = workload_};
    if (config.probes()) inputs.cells = cells();
    if (!config.walks()) return inputs;
    inputs.index = index(config.merged() ? IndexRole::kMerged : IndexRole::kData);
    if (config.crosses() && !workload_.self_join()) inputs.index = crossed();
    if (spec_.is_nearest()) return inputs;
    if (config.merged()) {
      inputs.ood = merged_scores();
    } else if (config.nnmap()) {
      const ServedNnMap served = map();
      inputs.nn_map = served.map;
      inputs.tree = served.anchors;
      inputs.ood = {served.map, &served.map->ood};
    }
    if (config.shares_work() && !inputs.tree) inputs.tree = tree(config.merged());
    // Only these two have seen the queries offline.
    if (config.merged() || config.nnmap()) inputs.schedule = schedule();
    return inputs;
  }

  [[nodiscard]] IndexPtr index(IndexRole role) const { return index(want(role)); }

  [[nodiscard]] ServedNnMap map() const {
    if (progress_ != nullptr) require_true_metric(workload_.metric, "an NN-Map");
    const NnMapRoute route = find_route(catalog_, spec_);
    const auto stored =
        route.kind == NnMapRoute::Kind::kStored ? catalog_.map_of(spec_.sides) : nullptr;
    if (stored && !stored->partial()) return {{stored, &stored->witnesses}};
    const NnMapOptions shape = spec_.map.value_or(NnMapOptions());
    ArtifactKey served = key(fmt::format("{} {} {} via {}", shape.width, shape.exact,
                                         shape.coverage, fmt::join(route.sets, " ")),
                             {IndexRole::kData, IndexRole::kQueries});
    if (route.kind != NnMapRoute::Kind::kNone) {
      for (const PairNnMap& any : catalog_.maps) served.sources.emplace_back(any.map);
    }
    return *get<ServedNnMap>(served, [&]() -> ServedNnMap {
      if (stored) return serve(*stored);
      if (route.kind == NnMapRoute::Kind::kNone) return serve(build_map(shape));
      const IndexPtr data = index(IndexRole::kData);
      return {store_.timed_map([&] {
        return std::make_shared<const NnMap>(
            as_hints(seeds_along(catalog_, route), workload_, *data, *progress_));
      })};
    });
  }

  [[nodiscard]] StoredNnMap build_map(const NnMapOptions& shape) const {
    require_true_metric(workload_.metric, "an NN-Map");
    const std::string name = shape == NnMapOptions() ? map_disk_key() : "";
    const DiskCache disk = name.empty() ? DiskCache() : store_.disk();
    if (auto cached = store_.timed_map([&] { return load_cached(disk, name, workload_); }))
      return pack_map(std::move(*cached), false);
    const IndexPtr data = index(IndexRole::kData);
    const auto order = tree(false);
    return store_.timed_map([&] {
      NnMap built = build_witnesses(workload_, *data, *order, shape, *progress_);
      store_cached(disk, name, built);
      return pack_map(std::move(built),
                      covered_count(order->order.size(), shape.coverage) < order->order.size());
    });
  }

  /// Empty where the disk cannot hold it.
  [[nodiscard]] std::string disk_key(IndexRole role) const { return disk_key(want(role)); }

  [[nodiscard]] std::string cross_disk_key() const {
    const std::string merged = has_excluded_rows() ? "" : disk_key(IndexRole::kMerged);
    return merged.empty() ? merged : merged + "cross from " + store_.content_of(workload_.queries);
  }

  /// Of the usual NN-Map. Empty where it depends on more than the numbers and the options.
  [[nodiscard]] std::string map_disk_key() const {
    const std::string data = disk_key(IndexRole::kData);
    if (spec_.filtered() || data.empty() || disk_key(IndexRole::kQueries).empty() ||
        has_excluded_rows())
      return {};
    return fmt::format("nn-map {} {}{}", name_of(workload_.metric), data,
                       workload_.self_join() ? "self" : store_.content_of(workload_.queries));
  }

  /// For something that is made from the filtered sides and the graphs in these roles.
  [[nodiscard]] ArtifactKey key(const std::string& what,
                                std::initializer_list<IndexRole> roles) const {
    ArtifactKey key{fmt::format("{} {}", what, name_of(workload_.metric)),
                    {workload_.queries, workload_.data}};
    for (const auto& filter : {spec_.query_filter, spec_.data_filter}) {
      key.settings += filter ? fmt::format(" {:x}", std::hash<RowMask>()(*filter)) : " all";
    }
    key.settings += key_of(spec_.conditions);
    for (const IndexRole role : roles) {
      const Wanted wanted = want(role);
      key.settings += wanted.listed ? " listed" : " " + build_settings(wanted.options);
      if (wanted.listed) key.sources.emplace_back(wanted.listed);
      if (wanted.examples) key.sources.emplace_back(wanted.examples);
    }
    return key;
  }

 private:
  /// The graph of a role: the catalog's, or else what to build.
  struct Wanted {
    IndexPtr listed;
    IndexOptions options;
    std::vector<VectorSetPtr> sets;
    /// Set where a graph is to be learned.
    VectorSetPtr examples;
  };

  [[nodiscard]] Wanted want(IndexRole role) const {
    const SetPair pair = sets_in_role(spec_.sides, role);
    IndexOptions options = catalog_.options_for(pair, spec_.index);
    // Only the side that is searched has queries to learn from.
    if (options.kind == IndexKind::kLearned && pair.data != spec_.sides.data)
      options.kind = IndexKind::kNsg;
    Wanted wanted{catalog_.index_of(pair, options), options, {catalog_.sets[pair.data].set}};
    if (pair.queries != pair.data) wanted.sets.push_back(catalog_.sets[pair.queries].set);
    if (wanted.listed) return wanted;
    if (options.kind == IndexKind::kLearned) {
      wanted.examples = catalog_.examples ? catalog_.examples : workload_.queries;
    } else if (!workload_.metric->is_true && wanted.sets.size() == 1) {
      // The largest products are with a few long rows that lie far apart, as the matches of an OOD
      // query do. So the Euclidean graph learns them, from its own rows as queries.
      wanted.examples = wanted.sets.front();
      wanted.options.examples = IndexOptions().examples;
    }
    return wanted;
  }

  /// The entry `name` of the disk cache, which `build` makes if it is missing.
  template <class Build>
  Index cached_or_built(const std::string& name, const Space& space, const IndexOptions& options,
                        Build build) const {
    const DiskCache disk = name.empty() ? DiskCache() : store_.disk();
    return store_.timed([&] {
      if (auto cached = load_cached(disk, name, space, options)) return std::move(*cached);
      Index built = build();
      store_cached(disk, name, built);
      return built;
    });
  }

  [[nodiscard]] IndexPtr index(const Wanted& wanted) const {
    if (wanted.listed) return wanted.listed;
    ArtifactKey name{build_settings(wanted.options), {wanted.sets.begin(), wanted.sets.end()}};
    if (wanted.examples) {
      name.settings += name_of(workload_.metric);
      name.sources.emplace_back(wanted.examples);
    }
    return get<Index>(name, [&] {
      for (const VectorSetPtr& set : wanted.sets) {
        if (const auto reason = why_no_graph(*set)) throw UsageError(*reason);
      }
      if (wanted.examples) return learned(wanted);
      const Space space(wanted.sets);
      return cached_or_built(disk_key(wanted), space, wanted.options,
                             [&] { return build_index(space, wanted.options, *progress_); });
    });
  }

  [[nodiscard]] Index learned(const Wanted& wanted) const {
    Wanted plain{.options = wanted.options, .sets = wanted.sets};
    if (plain.options.kind == IndexKind::kLearned) {
      plain.options.kind = IndexKind::kNsg;
      plain.listed = catalog_.index_of(sets_in_role(spec_.sides, IndexRole::kData), plain.options);
    }
    const IndexPtr base = index(plain);
    return cached_or_built(disk_key(wanted), base->space, wanted.options, [&] {
      const VectorSetPtr& data = wanted.sets.front();
      // As another set, or it would be a self-join, in which no row ranks itself.
      const VectorSetPtr examples =
          wanted.examples == data ? share(data->first_rows(data->rows())) : wanted.examples;
      return learn_graph(*base,
                         make_workload(examples, data, workload_.metric, data->is_normalized()),
                         wanted.options, *progress_);
    });
  }

  [[nodiscard]] std::string disk_key(const Wanted& wanted) const {
    if (wanted.listed || store_.disk().folder().empty() ||
        (wanted.examples && has_excluded_rows()) || why_no_graph(*wanted.sets.front()))
      return {};
    std::string content;
    for (const VectorSetPtr& set : wanted.sets) content += store_.content_of(set);
    if (wanted.examples)
      content +=
          fmt::format("{} {}", name_of(workload_.metric), store_.content_of(wanted.examples));
    return index_cache_key(content, wanted.options);
  }

  /// Of the merged index as published, whichever graph is walked.
  [[nodiscard]] std::shared_ptr<const OodScores> merged_scores() const {
    const IndexPtr merged = index(IndexRole::kMerged);
    return get<OodScores>(key("ood", {IndexRole::kMerged}), [&] {
      return store_.timed([&] { return score_queries(workload_, *merged, *progress_); });
    });
  }

  [[nodiscard]] IndexPtr crossed() const {
    const IndexPtr merged = index(IndexRole::kMerged);
    return get<Index>({"cross", {merged, workload_.queries, workload_.data}}, [&] {
      const auto scores = merged_scores();
      return cached_or_built(cross_disk_key(), merged->space, merged->options, [&] {
        return with_cross_edges(*merged, workload_, *scores, *progress_);
      });
    });
  }

  [[nodiscard]] bool has_excluded_rows() const {
    return !workload_.data->excluded_rows().empty() || !workload_.queries->excluded_rows().empty();
  }

  template <class T, class Compute>
  std::shared_ptr<const T> get(const ArtifactKey& key, Compute compute,
                               std::size_t most = ArtifactStore::kMostEntries) const {
    if (progress_ != nullptr) return store_.slot<T>(key, most)->get(*progress_, compute);
    if (auto built = store_.peek<T>(key)) return built;
    throw NotInMemory();
  }

  [[nodiscard]] std::shared_ptr<const CellJoin> cells() const {
    if (!spec_.is_posed() && progress_ == nullptr) throw NotInMemory();
    if (!spec_.is_posed())
      throw UsageError("cells are tuned for a threshold or a k, and there is neither");
    const CellOptions options{spec_.config.nprobe(), spec_.target_recall, spec_.index.seed,
                              spec_.config.online()};
    const ArtifactKey name =
        key(fmt::format("{} {} {} {} {}", describe(spec_.asked()), options.nprobe,
                        options.target_recall, options.seed, options.without_queries),
            {});
    return get<CellJoin>(
        name, [&] { return CellJoin(workload_, spec_.asked(), options, *progress_); }, kMostTruths);
  }

  [[nodiscard]] std::shared_ptr<const QueryTree> tree(bool merged) const {
    const IndexRole queries = merged ? IndexRole::kMerged : IndexRole::kQueries;
    const IndexRole data = merged ? IndexRole::kMerged : IndexRole::kData;
    return get<QueryTree>(key(merged ? "merged" : "separate", {queries, data}), [&] {
      return order_queries(workload_, *index(queries), *index(data), *progress_);
    });
  }

  [[nodiscard]] std::shared_ptr<const std::vector<RowId>> schedule() const {
    return get<std::vector<RowId>>({"schedule", {workload_.queries}}, [&] {
      const Space queries({workload_.queries});
      return store_.timed(
          [&] { return partition_nodes(queries, all_nodes(queries), 4, 1, *progress_).order; });
    });
  }

  [[nodiscard]] ServedNnMap serve(const StoredNnMap& stored) const {
    auto whole = std::make_shared<NnMap>(unpack_map(stored, workload_.queries->rows()));
    if (!stored.partial()) return {whole};
    auto anchors = std::make_shared<const QueryTree>(
        anchor_tree(workload_, *tree(false), covered_queries(*whole)));
    inherit_scores(*anchors, *whole);
    return {whole, anchors};
  }

  const Catalog& catalog_;
  ArtifactStore& store_;
  const JoinSpec& spec_;
  Workload workload_;
  const Progress* progress_;
};

template <class Result, class Find>
Result if_in_memory(Find find) {
  try {
    return find();
  } catch (const NotInMemory&) {
    return {};
  }
}

}  // namespace

Project::Project(Catalog catalog, std::shared_ptr<ArtifactStore> store)
    : catalog_(std::make_shared<const Catalog>(std::move(catalog))),
      store_(store ? std::move(store) : std::make_shared<ArtifactStore>()) {}

Workload Project::workload(const JoinSpec& spec) const {
  Workload workload = catalog_->workload(spec.sides);
  workload.query_filter = spec.query_filter;
  workload.data_filter = spec.data_filter;
  if (spec.conditions.given()) {
    ArtifactKey key{fmt::format("{} {}", spec.query_filter != nullptr, key_of(spec.conditions)),
                    {workload.queries, workload.data}};
    for (const auto& filter : {spec.query_filter, spec.data_filter}) {
      if (filter) key.sources.emplace_back(filter);
    }
    const auto bound = store_->slot<Workload>(key, kMostTruths)->get({}, [&] {
      return with_conditions(workload, spec.conditions);
    });
    workload.query_filter = bound->query_filter;
    workload.data_filter = bound->data_filter;
    workload.condition = bound->condition;
  }
  return spec.is_nearest() ? workload.each_way() : workload;
}

JoinInputs Project::prepare(const JoinSpec& spec, const Progress& progress) const {
  return Supplier(*this, spec, &progress).inputs();
}

std::optional<JoinInputs> Project::prepared(const JoinSpec& spec) const {
  if (refusal(spec.config, workload(spec), spec.question)) return std::nullopt;
  return if_in_memory<std::optional<JoinInputs>>([&] { return Supplier(*this, spec).inputs(); });
}

Catalog Project::with_built(const JoinSpec& spec) const {
  Catalog catalog = *catalog_;
  const auto keep = [&](const IndexPtr& built) {
    if (built && std::ranges::count(catalog.indexes, built) == 0) catalog.indexes.push_back(built);
  };
  // A learned graph depends on who asks, and the one that is kept serves all later queries.
  JoinSpec other = spec;
  other.index.kind = IndexKind::kLearned;
  keep(built_index(other, IndexRole::kData));
  other = spec.whole({});
  for (const IndexKind kind : index_kinds()) {
    if (kind == IndexKind::kLearned) continue;
    other.index.kind = kind;
    for (SetId data = 0; data < catalog.sets.size(); ++data) {
      for (other.sides = {data, data}; other.sides.queries < catalog.sets.size();
           ++other.sides.queries) {
        keep(built_index(other, IndexRole::kMerged));
      }
    }
  }
  if (spec.filtered() || spec.map || find_route(catalog, spec).kind != NnMapRoute::Kind::kNone)
    return catalog;
  if (const auto map = built_nn_map(spec))
    catalog.put_map(spec.sides, std::make_shared<const StoredNnMap>(pack_map(*map, false)));
  return catalog;
}

IndexKind Project::index_kind(const JoinSpec& spec) const {
  return catalog_->options_for(sets_in_role(spec.sides, IndexRole::kData), spec.index).kind;
}

IndexPtr Project::index(const JoinSpec& spec, IndexRole role, const Progress& progress) const {
  return Supplier(*this, spec, &progress).index(role);
}

IndexPtr Project::built_index(const JoinSpec& spec, IndexRole role) const {
  return if_in_memory<IndexPtr>([&] { return Supplier(*this, spec).index(role); });
}

bool Project::has_index(const JoinSpec& spec, IndexRole role) const {
  return built_index(spec, role) || store_->disk().contains(Supplier(*this, spec).disk_key(role));
}

bool Project::has_cross_edges(const JoinSpec& spec) const {
  const JoinSpec crossed = spec.with(find_preset("mi-cross").config);
  if (spec.sides.queries == spec.sides.data ||
      refusal(crossed.config, workload(spec), spec.question))
    return false;
  return prepared(crossed) || store_->disk().contains(Supplier(*this, spec).cross_disk_key());
}

std::shared_ptr<const NnMap> Project::nn_map(const JoinSpec& spec, const Progress& progress) const {
  return Supplier(*this, spec, &progress).map().map;
}

std::shared_ptr<const NnMap> Project::built_nn_map(const JoinSpec& spec) const {
  return if_in_memory<ServedNnMap>([&] { return Supplier(*this, spec).map(); }).map;
}

bool Project::has_nn_map(const JoinSpec& spec) const {
  return find_route(*catalog_, spec).kind != NnMapRoute::Kind::kNone || built_nn_map(spec) ||
         (!spec.map && store_->disk().contains(Supplier(*this, spec).map_disk_key()));
}

StoredNnMap Project::build_map(const JoinSpec& spec, const NnMapOptions& options,
                               const Progress& progress) const {
  return Supplier(*this, spec, &progress).build_map(options);
}

std::shared_ptr<GroundTruth> Project::truth(const JoinSpec& spec) const {
  const ArtifactKey key =
      Supplier(*this, spec).key(fmt::format("{} {}", spec.index.seed, spec.is_nearest()), {});
  return *store_->slot<std::shared_ptr<GroundTruth>>(key, kMostTruths)->get({}, [&] {
    return std::make_shared<GroundTruth>(workload(spec), TruthOptions{.seed = spec.index.seed});
  });
}

}  // namespace joinscope
