#include "core/project/cached_tsne.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace joinscope {
namespace {

/// An entry holds these two figures, then the data's points, then the queries'.
using StoredFigures = std::array<double, 2>;

std::vector<std::byte> pack_map(const Projection& map) {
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

std::optional<Projection> unpack_map(std::span<const std::byte> payload, const Workload& workload) {
  Projection map{.kind = ProjectionKind::kTsne};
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

}  // namespace

Projection cached_tsne(const Project& project, const TsneOptions& options,
                       const Refinement& refined, const Progress& progress) {
  const std::string key = fmt::format("tsne-1-{}-{}-{}-{}", project.content_key(), options.seed,
                                      options.neighbours, options.iterations);
  if (const auto payload = project.cache().load(key)) {
    if (auto map = unpack_map(*payload, project.workload())) return std::move(*map);
  }
  Projection map = tsne_projection(project.workload(), options, refined, progress);
  project.cache().store(key, pack_map(map));
  return map;
}

}  // namespace joinscope
