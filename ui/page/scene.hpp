#pragma once

#include "ui/page/footage.hpp"
#include "ui/page/studio.hpp"

namespace joinscope {

/// Whatever the studio's workspace steps through.
struct Playback {
  std::size_t steps = 1;
  /// Where it stood. The page opens there.
  std::size_t step = 0;
  std::function<void(std::size_t)> go_to = [](std::size_t /*step*/) {};
  /// Where the steps are those of a search.
  QueryRunPtr run;
};

/// By the controls that are showing: those of a search, those of a build, or none.
Playback playback_of(const QWidget& workspace);

struct SceneWishes {
  /// Each view that the workspace offers, with each miss drawn in it; or else only what it shows.
  bool all_views = true;
  bool explains = true;
  /// Tries settings that find the misses, for this state's project and spec.
  const AppState* fixes_in = nullptr;
  Detail detail;
};

/// Adds it unless it is there.
qsizetype place_among(QJsonArray& all, const QJsonObject& one);

/// One replay of the studio's workspace: a Scene of resources/page/data.js.
QJsonObject record_scene(Studio& studio, PageParts& parts, const Playback& playback,
                         const SceneWishes& wishes);

}  // namespace joinscope
