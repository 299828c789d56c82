#include "ui/widgets/step_sentence.hpp"

#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/narration.hpp"
#include "ui/widgets/wiring.hpp"

namespace joinscope {

StepSentence::StepSentence(PlayHead& head, int lines) {
  set_kind(this, "card");
  QLabel* label = named(make_paragraph(), tr("What just happened"));
  label->setAlignment(Qt::AlignLeft | Qt::AlignVCenter);
  setLayout(make_row({label}, {.margins = {9, 5, 9, 5}}));

  const auto fit = [this, label, lines] {
    label->setFixedHeight(lines * QFontMetrics(theme().font()).lineSpacing() + 2);
    setFixedHeight(label->height() + 12);
  };
  const auto tell = [&head, label] {
    label->setText(head.run() ? narrate(*head.run(), head.step()) : QString());
  };
  connect(&theme(), &Theme::changed, this, fit);
  connect(&head, &PlayHead::moved, this, tell);
  fit();
  tell();
}

}  // namespace joinscope
