// The part of Project that lays the sides out in a plane.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/api/project.hpp"
#include "core/project/cache/artifact_store.hpp"
#include "core/projection/pca.hpp"
#include "core/projection/tsne.hpp"
#include "core/support/error.hpp"

namespace joinscope {
namespace {

/// An entry holds these two figures, then the data's points, then the queries'.
using StoredFigures = std::array<double, 2>;

std::vector<std::byte> pack_projection(const Projection& map) {
  const StoredFigures figures{map.distortion->neighbours_kept,
                              map.distortion->distance_correlation};
  std::vector<std::byte> payload;
  for (const auto part :
       {std::as_bytes(std::span<const double>(figures)), std::as_bytes(std::span(map.data)),
        std::as_bytes(std::span(map.queries))}) {
    payload.insert(payload.end(), part.begin(), part.end());
  }
  return payload;
}

std::optional<Projection> unpack_projection(std::span<const std::byte> payload,
                                            const Workload& workload, ProjectionKind kind) {
  Projection map{kind};
  map.data.resize(workload.data->rows());
  map.queries.resize(workload.self_join() ? 0 : workload.queries->rows());
  StoredFigures figures{};
  for (const auto part : {std::as_writable_bytes(std::span<double>(figures)),
                          std::as_writable_bytes(std::span(map.data)),
                          std::as_writable_bytes(std::span(map.queries))}) {
    if (payload.size() < part.size()) return std::nullopt;
    std::ranges::copy(payload.first(part.size()), part.begin());
    payload = payload.subspan(part.size());
  }
  map.distortion = Distortion{figures[0], figures[1]};
  return map;
}

template <class Make>
Projection cached_tsne(ArtifactStore& store, const Workload& workload, ProjectionKind kind,
                       const TsneOptions& options, const Make& make) {
  // Rows on disk may get the map of a sample, which must not stand for the whole one later.
  if (workload.data->on_disk() != nullptr || workload.queries->on_disk() != nullptr) return make();
  const std::string key =
      fmt::format("{}-2-{}{}{}-{}-{}-{}", name_of(kind), store.content_of(workload.data),
                  workload.self_join() ? "" : store.content_of(workload.queries),
                  name_of(workload.metric), options.seed, options.neighbours, options.iterations);
  if (const auto payload = store.disk().load(key)) {
    if (auto map = unpack_projection(*payload, workload, kind)) return std::move(*map);
  }
  Projection map = make();
  store.disk().store(key, pack_projection(map));
  return map;
}

/// Under which kind the map is kept. Without queries, the two t-SNEs are one.
ProjectionKind kept_kind(const Catalog& catalog, const JoinSpec& spec, ProjectionKind kind) {
  if (kind == ProjectionKind::kTsneOfData && catalog.workload(spec.sides).self_join())
    return ProjectionKind::kTsne;
  return kind == ProjectionKind::kAsIs ? ProjectionKind::kPca : kind;
}

JoinSpec data_alone(JoinSpec spec) {
  spec.sides.queries = spec.sides.data;
  return spec;
}

ArtifactKey projection_key(const Catalog& catalog, const JoinSpec& spec, ProjectionKind kind) {
  ArtifactKey key{std::string(name_of(kept_kind(catalog, spec, kind)))};
  if (is_tsne(kind)) key.settings += std::to_string(spec.index.seed);
  for (const SetId side : {spec.sides.data, spec.sides.queries}) {
    key.sources.emplace_back(catalog.sets[side].set);
    if (kind == ProjectionKind::kOwn) key.sources.emplace_back(catalog.sets[side].coordinates);
  }
  return key;
}

}  // namespace

ProjectionPtr Project::projection(const JoinSpec& spec, ProjectionKind kind,
                                  const Progress& progress, const Refinement& refined) const {
  return store_->slot<Projection>(projection_key(*catalog_, spec, kind))->get(progress, [&] {
    const Workload sides = catalog_->workload(spec.sides);
    const TsneOptions options{.seed = spec.index.seed};
    if (kept_kind(*catalog_, spec, kind) == ProjectionKind::kTsne) {
      return cached_tsne(*store_, sides, ProjectionKind::kTsne, options,
                         [&] { return tsne_projection(sides, options, refined, progress); });
    }
    if (kind == ProjectionKind::kTsneOfData) {
      // The data's map is kept by itself, and so serves for any other queries.
      const DataMapper map_data = [&](const Refinement& so_far, const Progress& part) {
        return *projection(data_alone(spec), ProjectionKind::kTsne, part, so_far);
      };
      return cached_tsne(*store_, sides, kind, options, [&] {
        return with_queries_placed(sides, map_data, options.seed, refined, progress);
      });
    }
    if (kind != ProjectionKind::kOwn) return pca_projection(sides, progress);
    if (!has_coordinates(spec)) throw Error("these sets have no coordinates of their own");
    Projection own{kind, *catalog_->sets[spec.sides.data].coordinates};
    if (!sides.self_join()) own.queries = *catalog_->sets[spec.sides.queries].coordinates;
    own.distortion = measure_distortion(sides, own, progress);
    return own;
  });
}

ProjectionPtr Project::built_projection(const JoinSpec& spec, ProjectionKind kind) const {
  return store_->peek<Projection>(projection_key(*catalog_, spec, kind));
}

bool Project::has_coordinates(const JoinSpec& spec) const {
  return catalog_->sets[spec.sides.data].coordinates &&
         catalog_->sets[spec.sides.queries].coordinates;
}

void Project::remember(const JoinSpec& spec, Projection projection) const {
  if (kept_kind(*catalog_, spec, projection.kind) == ProjectionKind::kTsneOfData)
    remember(data_alone(spec), {ProjectionKind::kTsne, projection.data, {}, projection.distortion});
  const ArtifactKey key = projection_key(*catalog_, spec, projection.kind);
  store_->slot<Projection>(key)->set(std::make_shared<const Projection>(std::move(projection)));
}

}  // namespace joinscope
