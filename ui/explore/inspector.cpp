#include "ui/explore/inspector.hpp"

#include <cmath>

#include "ui/explore/row_question.hpp"
#include "ui/render/theme.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/match_list.hpp"
#include "ui/widgets/miss_card.hpp"
#include "ui/widgets/rows.hpp"
#include "ui/widgets/wiring.hpp"
#include "ui/widgets/words.hpp"

namespace joinscope {
namespace {

QString query_figures(const QueryRun& run) {
  const Trace& trace = run.trace();
  QStringList parts{
      run.truth.empty()
          ? tr("Nothing to find")
          : tr("%1 of %2 found").arg(format_count(run.found()), format_count(run.truth.size())),
      format_count(trace.work.distances(), "distance", "distances")};
  if (!run.found_by_partner.empty())
    parts[0] +=
        tr(", %1 of them from the other side").arg(format_count(run.found_by_partner.size()));
  if (run.inputs.ood) {
    const OodScore& score = (*run.inputs.ood)[trace.query];
    if (std::isfinite(score.value())) {
      parts << tr("OOD %1").arg(score.value(), 0, 'f', 2);
    } else {
      parts << (score.has_data_neighbour() ? tr("OOD") : tr("OOD: no data neighbour"));
    }
  }
  // A line may break between the figures, and not within one.
  return parts.replaceInStrings("OOD ", "OOD\u00A0").join(" · ");
}

}  // namespace

Inspector::Inspector(AppState& state, Diagnosis& diagnosis) : state_(state) {
  header_ = make_header();
  auto* card = new MissCard(state, diagnosis);
  setLayout(make_column(
      {header_, wide(new MatchList(state, diagnosis)), new RowQuestion(state, diagnosis), card},
      {.spacing = 6, .margins = {10, 8, 10, 8}}));
  // The key for the next miss also works while another row has taken the card's place.
  addAction(card->actions().constFirst());
  connect(&state, &AppState::run_changed, this, &Inspector::show_run);
  connect(&theme(), &Theme::changed, this, &Inspector::show_run);
  show_run();
}

QWidget* Inspector::make_header() {
  picture_ = named(make_label(), tr("The query's picture"));
  title_ = named(make_label({}, "title"), tr("Query"));
  caption_ = new ElidedLabel("muted");
  text_ = named(make_paragraph({}, "small"), tr("The query's text"));
  text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  figures_ =
      named(make_paragraph({}, "muted"), tr("The query's figures"),
            tr("The true matches that it found, and the distances that it computed. A high OOD "
               "(out-of-distribution) score means that it lies apart from the data."));
  QBoxLayout* words = make_column(
      {make_row({title_, wide(caption_)}, {.spacing = 8}), text_, figures_}, {.spacing = 1});
  return holder(make_row({picture_, wide(words)}, {.spacing = 9}));
}

void Inspector::show_run() {
  const QueryRunPtr& run = state_.run();
  header_->setEnabled(state_.run_is_current());
  if (!run) {
    title_->setText(tr("No query yet"));
    picture_->hide();
    caption_->clear();
    text_->hide();
    figures_->clear();
    return;
  }
  const Workload& workload = run->inputs.workload;
  const RowRef query{Side::kQuery, run->trace().query};
  const QImage picture = row_picture(workload, query);
  if (!picture.isNull()) {
    QPixmap pixmap =
        QPixmap::fromImage(picture.scaled(QSize(44, 44) * theme().type_scale() * devicePixelRatio(),
                                          Qt::KeepAspectRatio, Qt::SmoothTransformation));
    pixmap.setDevicePixelRatio(devicePixelRatio());
    picture_->setPixmap(pixmap);
  }
  picture_->setVisible(!picture.isNull());
  title_->setText(row_title(workload, query));
  // A label fits beside the title, and a text gets a few lines of its own.
  constexpr qsizetype kLongestLabel = 28;
  constexpr qsizetype kLongestText = 160;
  const QString caption = row_caption(workload, query);
  const bool is_text = caption.size() > kLongestLabel;
  caption_->setText(is_text ? QString() : caption);
  text_->setText(caption.size() > kLongestText ? caption.left(kLongestText) + "…" : caption);
  text_->setToolTip(plain_tooltip(caption.left(10 * kLongestText)));
  text_->setVisible(is_text);
  figures_->setText(query_figures(*run));
}

}  // namespace joinscope
