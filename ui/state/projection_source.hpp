#pragma once

#include <QObject>
#include <optional>
#include <string>

#include "core/api/project.hpp"
#include "ui/state/derived.hpp"

namespace joinscope {

/// What the colours of a map's rows mean.
enum class Colouring : std::uint8_t { kSet, kLabel, kOod, kRecall, kDistances, kCell, kColumn };

/// How all the maps of the rows are dressed.
struct MapLook {
  Colouring colouring = Colouring::kSet;
  /// For kColumn.
  std::string column;
  bool contours = true;
  bool words = true;
  bool pictures = true;

  bool operator==(const MapLook&) const = default;
};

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
  /// Without a kind, it is the t-SNE of the data wherever that has rows and dimensions enough.
  void choose(std::optional<ProjectionKind> kind);
  /// Whether projection() is the chosen one, and finished.
  [[nodiscard]] bool settled() const;
  /// A map says when it starts and stops showing. No t-SNE is begun while none shows.
  void set_watched(bool watched);
  [[nodiscard]] bool has_own() const { return project_ && project_->has_coordinates(spec_); }

  [[nodiscard]] const MapLook& look() const { return look_; }
  void set_look(const MapLook& look);

 signals:
  void changed();
  void look_changed();

 private:
  friend class AppState;

  /// Emits nothing: refresh() follows once the views know of the project.
  void follow(const std::optional<Project>& project, const JoinSpec& spec);
  void refresh();
  [[nodiscard]] ProjectionPtr best_built() const;
  void start_work();
  void compute(ProjectionKind kind, Derived<Projection>& result, bool wanted);
  void show_finished();
  void show(ProjectionPtr projection);

  std::optional<Project> project_;
  JoinSpec spec_;
  std::optional<ProjectionKind> chosen_;
  MapLook look_;
  int watchers_ = 0;
  ProjectionPtr shown_;
  Derived<Projection> quick_;
  Derived<Projection> tsne_;
};

}  // namespace joinscope
