#include "ui/state/projection_source.hpp"

#include <utility>

#include "core/support/stopwatch.hpp"

namespace joinscope {

ProjectionSource::ProjectionSource(Jobs& jobs)
    : quick_(jobs, tr("Projecting the map"), [this] { show_finished(); }),
      tsne_(jobs, tr("Laying out the map"), [this] { show_finished(); }) {}

ProjectionKind ProjectionSource::kind() const {
  if (chosen_)
    return chosen_ == ProjectionKind::kOwn && !has_own() ? ProjectionKind::kPca : *chosen_;
  // Among fewer rows, nearly all are each other's neighbours.
  constexpr std::size_t kFewestForTsne = 100;
  const VectorSetPtr data = project_ ? project_->workload(spec_).data : nullptr;
  return data && data->dimension() > 2 && data->rows() >= kFewestForTsne
             ? ProjectionKind::kTsneOfData
             : ProjectionKind::kPca;
}

void ProjectionSource::choose(std::optional<ProjectionKind> kind) {
  chosen_ = kind == ProjectionKind::kAsIs ? ProjectionKind::kPca : kind;
  refresh();
}

bool ProjectionSource::settled() const {
  return shown_ && shown_ == project_->built_projection(spec_, kind());
}

void ProjectionSource::set_watched(bool watched) {
  watchers_ += watched ? 1 : -1;
  if (watched && project_) start_work();
}

void ProjectionSource::set_look(const MapLook& look) {
  if (std::exchange(look_, look) != look) emit look_changed();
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
  if (project_) start_work();
  if (!tsne_.running() || !shown_ || shown_->distortion) shown_ = best_built();
  emit changed();
}

void ProjectionSource::start_work() {
  // A small flat set is its own map. Having it at once keeps a dragged point from flickering.
  constexpr std::size_t kFewRows = 2000;
  const Workload sides = project_->workload(spec_);
  if (sides.data->dimension() <= 2 && sides.data->rows() + sides.queries->rows() <= kFewRows)
    project_->projection(spec_, ProjectionKind::kPca);
  const bool wants_tsne = is_tsne(kind());
  compute(wants_tsne ? ProjectionKind::kPca : kind(), quick_, !best_built());
  compute(kind(), tsne_, wants_tsne && watchers_ > 0 && !project_->built_projection(spec_, kind()));
}

void ProjectionSource::compute(ProjectionKind kind, Derived<Projection>& result, bool wanted) {
  // The project's store keeps what is finished, so whatever is wanted and not running is missing.
  if (!result.running()) result.drop();
  result.get_if(
      wanted, std::pair(kind, spec_.index.seed),
      [this, kind, project = *project_, spec = spec_](const JobProgress& progress) {
        Stopwatch since_shown;
        return project.projection(spec, kind, progress, [&](const Projection& so_far) {
          // The views draw each one, which takes the longer the more rows it has.
          const double pause = 0.08 + 4e-7 * static_cast<double>(so_far.data.size());
          if (since_shown.seconds() < pause) return;
          since_shown = {};
          progress.post([this, part = std::make_shared<const Projection>(so_far)] { show(part); });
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
