#include "ui/building/edge_question.hpp"

#include <QDialog>
#include <QRegularExpression>
#include <utility>

#include "ui/building/build_player.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {

EdgeQuestion::EdgeQuestion(AppState& state)
    : EdgeQuestion(*new BuildSource(state), [this] { open_player(); }) {
  source_.setParent(this);
}

EdgeQuestion::EdgeQuestion(BuildSource& source, std::function<void()> replay)
    : source_(source),
      title_(make_paragraph(tr("Why is there no edge to…"), "muted")),
      answer_(named(make_paragraph(), tr("Why there is no edge"))) {
  name_control(field_, tr("Edge to"),
               tr("A data row's number or name, or a query as in q3. Press Enter."));
  field_->setPlaceholderText(tr("Row"));
  field_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  answer_->hide();
  answer_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  QPushButton* watch =
      make_button(tr("Replay its build"), tr("Watch how it got its edges"), "link");
  setLayout(make_column(
      {title_, make_row({wide(field_), on_click(watch, this, std::move(replay))}), answer_},
      {.spacing = 4}));
  connect(field_, &QLineEdit::returnPressed, this, &EdgeQuestion::ask);
  connect(&source, &BuildSource::changed, this, &EdgeQuestion::show_answer);
}

EdgeQuestion::~EdgeQuestion() {
  // It refers to the source.
  delete player_;
}

void EdgeQuestion::ask() {
  static const QRegularExpression kQuery(R"(^q(?:uery)? ?(\d+)$)",
                                         QRegularExpression::CaseInsensitiveOption);
  const QString text = field_->text().trimmed();
  if (text.isEmpty() || !source_.state().project()) return source_.ask({});
  const QRegularExpressionMatch query = kQuery.match(text);
  const Side side = query.hasMatch() ? Side::kQuery : Side::kData;
  const auto row = find_query(set_of(source_.state().workload(), side),
                              query.hasMatch() ? query.captured(1) : text, kNoRow);
  if (row) return source_.ask(RowRef{side, *row});
  source_.ask({});
  answer_->setText(tr("There is no row %1.").arg(text));
  answer_->show();
}

void EdgeQuestion::show_answer() {
  const AppState& state = source_.state();
  const auto exists = [&](const std::optional<RowRef>& row) {
    return row && state.project() && row->side != Side::kOther &&
           row->row < set_of(state.workload(), row->side).rows();
  };
  const auto& target = source_.target();
  // A scan has no edges to ask about.
  setHidden(!state.config().walks());
  title_->setText(
      exists(source_.row())
          ? tr("Why is there no edge from %1 to…").arg(row_phrase(state.workload(), *source_.row()))
          : tr("Why is there no edge to…"));
  if (exists(target)) {
    field_->setText((target->side == Side::kQuery ? "q" : "") +
                    to_qt(id_of(set_of(state.workload(), target->side), target->row).text()));
  } else if (!field_->hasFocus()) {
    field_->clear();
  }
  const auto answer = source_.answer();
  answer_->setText(answer ? to_qt(answer->sentence) : target ? source_.obstacle() : QString());
  answer_->setVisible(!answer_->text().isEmpty());
}

void EdgeQuestion::open_player() {
  if (!player_) {
    auto* dialog = new QDialog(this);
    dialog->setWindowTitle(tr("How the graph was built"));
    auto* player = new BuildPlayer(source_);
    dialog->setLayout(make_column({player}, {.margins = {0, 0, 0, 6}}));
    dialog->resize(window()->size() * 0.8);
    player_ = dialog;
  }
  player_->show();
  player_->raise();
}

}  // namespace joinscope
