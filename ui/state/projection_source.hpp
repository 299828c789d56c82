#pragma once

#include <QObject>
#include <optional>

#include "core/api/project.hpp"
#include "ui/state/derived.hpp"

namespace joinscope {

/// Which projection of the sides is chosen, and the jobs that compute it. kPca stands for kAsIs
/// too.
class ProjectionSource : public QObject {
  Q_OBJECT

 public:
  explicit ProjectionSource(Jobs& jobs);

  /// The chosen one as far as it has come, or else the PCA. Null until there is one.
  [[nodiscard]] ProjectionPtr projection() const { return shown_; }
  /// kPca while the sides lack the coordinates for a chosen kOwn.
  [[nodiscard]] ProjectionKind kind() const;
  void choose(ProjectionKind kind);
  [[nodiscard]] bool has_own() const { return project_ && project_->has_coordinates(spec_); }

 signals:
  void changed();

 private:
  friend class AppState;

  /// Emits nothing: refresh() follows once the views know of the project.
  void follow(const std::optional<Project>& project, const JoinSpec& spec);
  void refresh();
  [[nodiscard]] ProjectionPtr best_built() const;
  void compute(ProjectionKind kind, Derived<Projection>& result, bool wanted);
  void show_finished();
  void show(ProjectionPtr projection);

  std::optional<Project> project_;
  JoinSpec spec_;
  ProjectionKind chosen_ = ProjectionKind::kPca;
  ProjectionPtr shown_;
  Derived<Projection> quick_;
  Derived<Projection> tsne_;
};

}  // namespace joinscope
