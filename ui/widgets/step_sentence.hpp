#pragma once

#include <QFrame>

#include "ui/state/play_head.hpp"

namespace joinscope {

/// The sentence for the play head's step. It keeps room for `lines` lines, so that nothing under
/// it jumps while playing.
class StepSentence : public QFrame {
 public:
  explicit StepSentence(PlayHead& head, int lines = 3);
};

}  // namespace joinscope
