#include "ui/shell/threshold_control.hpp"

#include <QDoubleSpinBox>
#include <QKeyEvent>
#include <algorithm>
#include <cmath>

#include "core/api/project.hpp"
#include "ui/render/format.hpp"
#include "ui/widgets/fields.hpp"
#include "ui/widgets/layouts.hpp"
#include "ui/widgets/room.hpp"

namespace joinscope {
namespace {

/// Shows as many digits as the value has, and takes a decimal comma too.
class DistanceBox : public QDoubleSpinBox {
 public:
  DistanceBox() {
    setDecimals(40);
    setRange(0, 1e38);
    setKeyboardTracking(false);
  }

  [[nodiscard]] QString textFromValue(double value) const override {
    return QString::number(value, 'g', 7);
  }
  [[nodiscard]] double valueFromText(const QString& text) const override {
    // Leaving the field must not round a threshold that has more digits than are shown.
    if (text == textFromValue(value())) return value();
    return QString(text).replace(',', '.').toDouble();
  }
  QValidator::State validate(QString& text, int& /*position*/) const override {
    bool is_number = false;
    const double value = QString(text).replace(',', '.').toDouble(&is_number);
    return is_number && value >= minimum() && value <= maximum() ? QValidator::Acceptable
                                                                 : QValidator::Intermediate;
  }
  void stepBy(int steps) override {
    interpretText();
    setValue(as_typed(value() + steps * singleStep()));
  }
  void fixup(QString& /*text*/) const override {}
  /// Enter hands the keys back to the play head.
  void keyPressEvent(QKeyEvent* event) override {
    QDoubleSpinBox::keyPressEvent(event);
    if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) clearFocus();
  }
  [[nodiscard]] QSize sizeHint() const override {
    return {fontMetrics().horizontalAdvance("0000000") + 30, QDoubleSpinBox::sizeHint().height()};
  }
  [[nodiscard]] QSize minimumSizeHint() const override { return sizeHint(); }
};

}  // namespace

ThresholdControl::ThresholdControl(AppState& state)
    : state_(state),
      number_(named(new DistanceBox, tr("Threshold"),
                    tr("Pairs nearer than this distance match (T)"))) {
  // Whatever it says, the slider keeps its length under the hand.
  expected_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  expected_->setMinimumWidth(124);
  slider_->setMinimumWidth(70);
  slider_->setMaximumWidth(420);
  slider_->setFocusPolicy(Qt::TabFocus);

  setLayout(make_row({number_, wide(slider_, 4), wide(expected_, 3)}, {.spacing = 8}));
  adapt_to_room(this, [this](QSize room) { expected_->setVisible(room.width() >= kNarrowRoom); });

  add_command(this, tr("Type a threshold"), {}, Qt::Key_T,
              [this] { number_->setFocus(Qt::TabFocusReason); });
  connect(number_, &QDoubleSpinBox::valueChanged, &state, &AppState::set_threshold);
  connect(slider_, &QSlider::valueChanged, this, [this](int steps) {
    if (!state_.advice()) return;
    const ThresholdRange& range = state_.advice()->range();
    state_.set_threshold(as_typed(range.lowest + steps * range.step));
  });
  state.follow(this, &ThresholdControl::show_threshold,
               {&AppState::settings_changed, &AppState::join_changed, &AppState::advice_changed});
  show_threshold();
}

void ThresholdControl::show_threshold() {
  const QSignalBlocker quiet_number(number_);
  const QSignalBlocker quiet_slider(slider_);
  const double threshold = state_.threshold();
  number_->setEnabled(state_.has_threshold());
  number_->setMinimum(std::max(state_.workload().metric->least, -number_->maximum()));
  if (number_->value() != threshold) number_->setValue(threshold);
  const Metric metric = state_.workload().metric;
  number_->setToolTip(!metric->higher_is_nearer ? tr("Pairs nearer than this distance match (T)")
                                                : tr("Pairs of a %1 above %2 match (T)")
                                                      .arg(to_qt(metric->seen_as))
                                                      .arg(metric->seen(threshold)));
  const auto advice = state_.advice();
  slider_->setEnabled(advice != nullptr);
  if (!advice) {
    expected_->clear();
    return;
  }
  const ThresholdRange& range = advice->range();
  const auto steps_to = [&](double value) {
    return qRound((std::clamp(value, range.lowest, range.highest) - range.lowest) / range.step);
  };
  number_->setSingleStep(range.step);
  slider_->setRange(0, steps_to(range.highest));
  slider_->setPageStep(std::max(1, slider_->maximum() / 10));
  slider_->setValue(steps_to(threshold));
  // Once the join has its own count, an estimate beside it would be a second value.
  if (state_.join().current()) {
    const JoinResult& result = state_.join().run()->result;
    const double each = static_cast<double>(result.pairs.size()) /
                        std::max(static_cast<double>(result.stats.queries), 1.0);
    expected_->setText(tr("%1 pairs a query").arg(format_number(each, 2)));
    expected_->setToolTip({});
    return;
  }
  const double pairs = advice->expected_pairs(threshold);
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(pairs + 1)) - 1));
  expected_->setText(tr("≈ %1 pairs a query\n≈ %2 pairs")
                         .arg(format_number(advice->matches_per_query(threshold), 2),
                              format_count(std::round(pairs / unit) * unit)));
  expected_->setToolTip(tr("Expected from a sample of the distances"));
}

}  // namespace joinscope
