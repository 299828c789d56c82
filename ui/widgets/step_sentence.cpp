#include "ui/widgets/step_sentence.hpp"

#include "ui/render/theme.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/narration.hpp"

namespace joinscope {

StepSentence::StepSentence(PlayHead& head, int lines) {
  set_kind(this, "card");
  QLabel* label = make_paragraph();
  label->setAccessibleName(tr("What just happened"));
  label->setAlignment(Qt::AlignLeft | Qt::AlignVCenter);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(9, 5, 9, 5);
  row->addWidget(label);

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
