#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "ui/analyse/chart_card.hpp"

class QGridLayout;
class QHBoxLayout;
class QPushButton;

namespace joinscope {

/// One experiment: a question, its controls, a grid of charts and a note on how they were taken.
/// It works only while it is seen, and follows the project and the settings by itself.
class ExperimentView : public QWidget {
 public:
  [[nodiscard]] const QString& title() const { return title_; }

  /// Whether the chosen methods matter to it.
  [[nodiscard]] virtual bool uses_lineup() const { return false; }
  /// What a click on its charts does.
  [[nodiscard]] virtual QString hint() const = 0;

 protected:
  /// Lets a slider come to rest before work starts.
  static constexpr std::chrono::milliseconds kSettleDelay{100};

  /// `name` is the object name, and files pinned runs in the project.
  ExperimentView(AppState& state, const QString& name, QString title, const QString& question);

  /// Starts whatever is missing. There is a project, with k or with a threshold and advice.
  virtual void start() = 0;
  virtual void stop() = 0;
  /// Drops the results, so that start() computes them again.
  virtual void forget() = 0;
  [[nodiscard]] virtual bool busy() const = 0;
  /// Why it cannot run on this project and these settings, if it cannot.
  [[nodiscard]] virtual std::optional<QString> objection() const { return std::nullopt; }
  /// The objections of an experiment that is about thresholds, and of one that needs two sets.
  [[nodiscard]] std::optional<QString> needs_threshold() const;
  [[nodiscard]] std::optional<QString> needs_two_sets() const;
  /// Fills the cards with what there is; under the same conditions as start().
  virtual void draw() = 0;

  ChartCard& add_card(const QString& name, const QString& heading, int row, int column,
                      QSize span = {1, 1});
  [[nodiscard]] QGridLayout& grid() const { return *grid_; }

  void add_control(const QString& label, QWidget* control, const QString& tip);
  /// It stands after the controls.
  QPushButton* add_button(const QString& text, const QString& tip);
  /// Lets a failure or the Cancel button halt the experiment.
  void watch(Job& job);
  /// Until the user continues or changes a setting. `reason` is empty if the user asked for it.
  void halt(const QString& reason);
  /// start() and redraw().
  void refresh();
  void redraw();
  /// What a card without numbers says.
  [[nodiscard]] QString waiting_text() const;
  void set_note(const QString& note);

  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

  AppState& state_;

 private:
  /// Why it cannot run at all, if it cannot.
  [[nodiscard]] std::optional<QString> obstacle() const;
  void toggle_run();
  /// Gives this card the whole grid, or else puts it back in `cells`.
  void enlarge(ChartCard* card, bool enlarged, const QRect& cells);
  /// Makes Tab follow the reading order, not that in which the parts were made.
  void order_tabs();

  QString title_;

  std::optional<QString> halted_;
  std::vector<ChartCard*> cards_;
  QHBoxLayout* controls_;
  int buttons_ = 0;
  QGridLayout* grid_;
  QPushButton* run_button_;
  QLabel* note_;
};

/// "1 query", "3,000 queries".
QString count_of_queries(std::size_t count);

/// Says whether recall is exact, or from how large a sample.
QString truth_note(const Truth& truth);

/// A preset's title, with the flags that differ from it.
QString config_title(const Method& config);

}  // namespace joinscope
