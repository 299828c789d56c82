#include "ui/state/projection_source.hpp"

#include <utility>

namespace joinscope {

ProjectionSource::ProjectionSource(Jobs& jobs)
    : quick_(jobs, tr("Projecting the map"), [this] { show_finished(); }),
      tsne_(jobs, tr("Refining the t-SNE"), [this] { show_finished(); }) {}

ProjectionKind ProjectionSource::kind() const {
  return chosen_ == ProjectionKind::kOwn && !has_own() ? ProjectionKind::kPca : chosen_;
}

void ProjectionSource::choose(ProjectionKind kind) {
  chosen_ = kind == ProjectionKind::kAsIs ? ProjectionKind::kPca : kind;
  refresh();
}

void ProjectionSource::follow(const std::optional<Project>& project, const JoinSpec& spec) {
  const auto sides = [this] {
    return project_ ? std::pair(project_->workload(spec_).queries, project_->workload(spec_).data)
                    : std::pair<VectorSetPtr, VectorSetPtr>();
  };
  const auto before = sides();
  project_ = project;
  spec_ = spec;
  quick_.drop();
  if (sides() == before) return;
  tsne_.drop();
  // It takes long, so other rows get one only when asked.
  if (chosen_ == ProjectionKind::kTsne && project_ && !project_->built_projection(spec_, chosen_))
    chosen_ = ProjectionKind::kPca;
  shown_ = best_built();
}

ProjectionPtr ProjectionSource::best_built() const {
  if (!project_) return nullptr;
  const ProjectionPtr chosen = project_->built_projection(spec_, kind());
  return chosen || kind() == ProjectionKind::kOwn
             ? chosen
             : project_->built_projection(spec_, ProjectionKind::kPca);
}

void ProjectionSource::refresh() {
  if (project_) {
    // A small flat set is its own map. Having it at once keeps a dragged point from flickering.
    constexpr std::size_t kFewRows = 2000;
    const Workload sides = project_->workload(spec_);
    if (sides.data->dimension() <= 2 && sides.data->rows() + sides.queries->rows() <= kFewRows)
      project_->projection(spec_, ProjectionKind::kPca);
    const bool wants_tsne = kind() == ProjectionKind::kTsne;
    compute(wants_tsne ? ProjectionKind::kPca : kind(), quick_, !best_built());
    compute(ProjectionKind::kTsne, tsne_, wants_tsne && !project_->built_projection(spec_, kind()));
  }
  shown_ = best_built();
  emit changed();
}

void ProjectionSource::compute(ProjectionKind kind, Derived<Projection>& result, bool wanted) {
  // The project's store keeps what is finished, so whatever is wanted and not running is missing.
  if (!result.running()) result.drop();
  result.get_if(wanted, kind,
                [this, kind, project = *project_, spec = spec_](const JobProgress& progress) {
                  return project.projection(spec, kind, progress, [&](const Projection& so_far) {
                    progress.post([this, kind, part = std::make_shared<const Projection>(so_far)] {
                      if (chosen_ == kind) show(part);
                    });
                  });
                });
}

void ProjectionSource::show_finished() {
  if (!tsne_.error().isEmpty()) return choose(ProjectionKind::kPca);
  if (!tsne_.running() || !shown_ || shown_->distortion) show(best_built());
}

void ProjectionSource::show(ProjectionPtr projection) {
  if (projection == shown_) return;
  shown_ = std::move(projection);
  emit changed();
}

}  // namespace joinscope
