#include "ui/state/map_source.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/project/cached_tsne.hpp"

namespace joinscope {
namespace {

constexpr std::array kStoredMaps{ProjectionKind::kPca, ProjectionKind::kTsne, ProjectionKind::kOwn};

QString key_of(ProjectionKind kind) {
  return QString::fromStdString(std::string(name_of(kind)));
}

/// The data's points, then the queries'.
VectorSetPtr coordinates_of(const Projection& map) {
  Buffer<float> values(2 * (map.data.size() + map.queries.size()));
  auto out = values.begin();
  for (const auto* side : {&map.data, &map.queries}) {
    for (const Point2& point : *side) {
      *out++ = point.x;
      *out++ = point.y;
    }
  }
  return share(VectorSet(2, std::move(values)));
}

QJsonObject to_json(const Distortion& distortion) {
  QJsonObject values{{"neighbours_kept", distortion.neighbours_kept},
                     {"distance_correlation", distortion.distance_correlation}};
  if (distortion.variance_kept) values["variance_kept"] = *distortion.variance_kept;
  return values;
}

/// Nothing if the coordinates do not fit the workload.
std::optional<Projection> stored_map(ProjectionKind kind, const VectorSet& coordinates,
                                     const QJsonObject& values, const Workload& workload) {
  const std::size_t data_rows = workload.data->rows();
  const std::size_t rows = data_rows + (workload.self_join() ? 0 : workload.queries->rows());
  if (coordinates.dimension() != 2 || coordinates.rows() != rows) return std::nullopt;
  Projection map{.kind = kind};
  for (std::size_t row = 0; row < rows; ++row) {
    std::array<float, 2> point{};
    coordinates.copy_row(row, point);
    (row < data_rows ? map.data : map.queries).push_back({point[0], point[1]});
  }
  map.distortion =
      Distortion{values["neighbours_kept"].toDouble(), values["distance_correlation"].toDouble()};
  if (values.contains("variance_kept")) {
    map.distortion->variance_kept = values["variance_kept"].toDouble();
  }
  return map;
}

}  // namespace

MapSource::MapSource(Jobs& jobs)
    : pca_job_(jobs, tr("Projecting the map")), tsne_job_(jobs, tr("Refining the t-SNE")) {
  tsne_job_.on_cancelled = [this] { choose(ProjectionKind::kPca); };
}

ProjectionPtr MapSource::projection() const {
  for (const ProjectionKind kind : {kind_, ProjectionKind::kPca}) {
    if (const auto map = maps_.find(kind); map != maps_.end()) return map->second;
  }
  return nullptr;
}

void MapSource::choose(ProjectionKind kind) {
  if (kind == ProjectionKind::kOwn && !has_own()) return;
  kind_ = kind == ProjectionKind::kAsIs ? ProjectionKind::kPca : kind;
  compute_missing();
  emit changed();
}

void MapSource::set_own(ProjectionPtr projection) {
  maps_[ProjectionKind::kOwn] = std::move(projection);
  choose(ProjectionKind::kOwn);
}

void MapSource::set_project(const ProjectPtr& project) {
  const ProjectPtr last = std::exchange(project_, project);
  if (last && project && last->workload().data == project->workload().data &&
      last->workload().queries == project->workload().queries) {
    return;
  }
  pca_job_.cancel();
  tsne_job_.cancel();
  maps_.clear();
  kind_ = ProjectionKind::kPca;
}

void MapSource::compute_missing() {
  if (!project_) return;
  const Workload& workload = project_->workload();
  if (!maps_.contains(ProjectionKind::kPca) && !pca_job_.running()) {
    // A small flat set is its own map. Having it at once keeps a dragged point from flickering.
    constexpr std::size_t kFewRows = 2000;
    if (workload.data->dimension() <= 2 &&
        workload.data->rows() + workload.queries->rows() <= kFewRows) {
      maps_[ProjectionKind::kPca] = std::make_shared<const Projection>(pca_projection(workload));
    } else {
      pca_job_.start(
          [workload](const Progress& progress) { return pca_projection(workload, progress); },
          [this](Projection map) { accept(ProjectionKind::kPca, std::move(map)); });
    }
  }
  const auto tsne = maps_.find(ProjectionKind::kTsne);
  const bool finished = tsne != maps_.end() && tsne->second->distortion;
  if (kind_ != ProjectionKind::kTsne || finished || tsne_job_.running()) return;
  tsne_job_.start(
      [this, project = project_](const JobProgress& progress) {
        const auto show = [&](const Projection& map) {
          progress.post([this, map] { accept(ProjectionKind::kTsne, map); });
        };
        return cached_tsne(*project, {.seed = project->options().seed}, show, progress);
      },
      [this](Projection map) { accept(ProjectionKind::kTsne, std::move(map)); });
}

void MapSource::accept(ProjectionKind kind, Projection projection) {
  const ProjectionPtr shown = this->projection();
  maps_[kind] = std::make_shared<const Projection>(std::move(projection));
  if (this->projection() != shown) emit changed();
}

Section MapSource::save() const {
  Section section{{{"shown", key_of(kind_)}}};
  for (const auto& [kind, map] : maps_) {
    if (map->kind == ProjectionKind::kAsIs || !map->distortion) continue;
    section.values[key_of(kind)] = to_json(*map->distortion);
    section.arrays[key_of(kind)] = coordinates_of(*map);
  }
  return section;
}

void MapSource::restore(const Section& section) {
  for (const ProjectionKind kind : kStoredMaps) {
    const QString key = key_of(kind);
    if (const auto array = section.arrays.find(key); project_ && array != section.arrays.end()) {
      if (auto map = stored_map(kind, *array->second, section.values[key].toObject(),
                                project_->workload())) {
        maps_[kind] = std::make_shared<const Projection>(std::move(*map));
      }
    }
    if (section.values["shown"] == key && (kind != ProjectionKind::kOwn || has_own())) kind_ = kind;
  }
  choose(kind_);
}

}  // namespace joinscope
