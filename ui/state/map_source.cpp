#include "ui/state/map_source.hpp"

#include <utility>

#include "core/project/cached_tsne.hpp"

namespace joinscope {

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

void MapSource::adopt(const ProjectionPtr& projection) {
  const bool flat = projection->kind == ProjectionKind::kAsIs;
  maps_[flat ? ProjectionKind::kPca : projection->kind] = projection;
  choose(projection->kind);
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
  if (!projection() && !pca_job_.running()) {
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

}  // namespace joinscope
