#pragma once

#include "ui/page/footage.hpp"
#include "ui/page/studio.hpp"

namespace joinscope {

/// Whatever the studio's workspace steps through.
struct Playback {
  std::size_t steps = 1;
  std::function<void(std::size_t)> go_to;
  /// For the step that is showing. Views of several runs get one for each in its place.
  std::function<QString()> sentence;
  /// Where the steps are those of a search.
  QueryRunPtr run;
};

/// Of the play head whose controls are showing.
Playback playback_of(const QWidget& workspace);

struct SceneWishes {
  /// The page opens on this step.
  std::size_t step = SIZE_MAX;
  /// Each view that the workspace offers, with each miss drawn in it; or else only what it shows.
  bool all_views = true;
  bool explains = true;
  /// Tries settings that find the misses, for this state's project and spec.
  const AppState* fixes_in = nullptr;
  Detail detail;
};

/// One replay of the studio's workspace: a Scene of resources/page/data.js.
QJsonObject record_scene(Studio& studio, PageParts& parts, const Playback& playback,
                         const SceneWishes& wishes);

}  // namespace joinscope
