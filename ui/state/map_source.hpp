#pragma once

#include <QObject>
#include <map>
#include <memory>

#include "core/project/project.hpp"
#include "core/projection/projection.hpp"
#include "ui/state/jobs.hpp"

namespace joinscope {

using ProjectionPtr = std::shared_ptr<const Projection>;

/// The project's maps, each computed when it is first chosen. kPca stands for kAsIs too.
class MapSource : public QObject {
  Q_OBJECT

 public:
  explicit MapSource(Jobs& jobs);

  /// The chosen map as far as it has come, or else the PCA. Null until there is one.
  [[nodiscard]] ProjectionPtr projection() const;
  [[nodiscard]] ProjectionKind kind() const { return kind_; }
  /// kOwn is taken only after adopt() has brought one.
  void choose(ProjectionKind kind);
  /// Shows a map from elsewhere: the user's own coordinates, or a project file's.
  void adopt(const ProjectionPtr& projection);
  [[nodiscard]] bool has_own() const { return maps_.contains(ProjectionKind::kOwn); }

 signals:
  void changed();

 private:
  friend class AppState;

  /// Keeps the maps if the project has the same sets as the last.
  void set_project(const ProjectPtr& project);
  void compute_missing();
  void accept(ProjectionKind kind, Projection projection);

  ProjectPtr project_;
  ProjectionKind kind_ = ProjectionKind::kPca;
  std::map<ProjectionKind, ProjectionPtr> maps_;
  Job pca_job_;
  Job tsne_job_;
};

}  // namespace joinscope
