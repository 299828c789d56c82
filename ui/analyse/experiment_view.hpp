#pragma once

#include <QComboBox>
#include <QGridLayout>
#include <QPushButton>
#include <optional>
#include <vector>

#include "ui/analyse/chart_card.hpp"
#include "ui/analyse/lineup.hpp"
#include "ui/analyse/run_book.hpp"
#include "ui/analyse/run_figures.hpp"

namespace joinscope {

/// What all experiments share.
struct Bench {
  AppState& state;
  RunBook book{state};
  Lineup lineup{state};
};

struct Experiment {
  /// The view's object name, under which the project keeps its pinned runs.
  QString name;
  QString title;
  QString question;
};

/// What an experiment may need of the project and the settings.
enum class Need : std::uint8_t { kThreshold, kTwoSets, kTrueMetric, kRowsToSplit, kSelectedQuery };

/// One experiment: a question, its controls, a grid of charts and a note on how they were taken.
/// It works only while it is seen, and follows the project and the settings by itself.
class ExperimentView : public QWidget {
 public:
  /// Without one of these it does not run, and names the first that is missing.
  std::vector<Need> needs;
  /// Whether the chosen methods matter to it.
  bool uses_lineup = true;
  /// What a click on its charts does.
  QString hint;

  [[nodiscard]] const QString& title() const { return title_; }
  void add_control(const QString& label, const QString& tip, QWidget* control);
  /// A control that refreshes the experiment.
  QComboBox* add_choice(const QString& label, const QString& tip, const QStringList& entries);
  /// Goes on after a halt, starts whatever is missing, and draws what there is.
  void refresh();

 protected:
  /// A derived value that the Run button can stop, continue and repeat. It is cleared when the
  /// project changes, so its key need only hold the settings.
  template <class Value>
  class Result;

  ExperimentView(Bench& bench, Experiment experiment);

  /// Fills the cards. There is a project, with k or with a threshold and advice.
  virtual void draw() = 0;
  /// A view with work beside its Results overrides these four. ask() starts that work.
  virtual void ask() {}
  virtual void stop();
  virtual void forget();
  [[nodiscard]] virtual bool busy() const;

  ChartCard& add_card(const QString& name, const QString& heading, int row, int column,
                      QSize span = {1, 1});
  [[nodiscard]] QGridLayout& grid() const { return *grid_; }
  /// It stands after the controls.
  QPushButton* add_button(const QString& text, const QString& tip);
  /// Until the user continues or changes a setting. `reason` is empty if the user asked for it.
  void halt(const QString& reason);
  void redraw();
  /// For a card without numbers: says why it has none.
  void await(ChartCard& card) const;
  void set_note(const QString& note) { note_->setText(note); }

  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

  Bench& bench_;
  AppState& state_;

 private:
  struct ResultHandle {
    std::function<bool()> running;
    std::function<void()> stop;
    std::function<void()> forget;
  };

  /// Why it cannot run at all, if it cannot.
  [[nodiscard]] std::optional<QString> obstacle() const;
  void toggle_run();
  /// Makes Tab follow the reading order, not that in which the parts were made.
  void order_tabs();

  QString title_;
  std::optional<QString> halted_;
  std::vector<ResultHandle> results_;
  std::vector<ChartCard*> cards_;
  QBoxLayout* controls_ = new QHBoxLayout;
  int buttons_ = 0;
  QGridLayout* grid_ = new QGridLayout;
  QPushButton* run_button_;
  QLabel* note_;
};

template <class Value>
class ExperimentView::Result : public Derived<Value> {
 public:
  /// The delay lets a slider come to rest before the work starts.
  Result(ExperimentView* view, const QString& title, std::chrono::milliseconds delay = {},
         JobKind kind = JobKind::kBackground)
      : Derived<Value>(
            view->state_.jobs(), title, [this] { ended(); }, kind, delay),
        view_(view) {
    view->results_.push_back({[this] { return this->running(); },
                              [this] {
                                if (!this->value()) this->drop();
                              },
                              [this] { this->clear(); }});
  }

  /// get(), unless the experiment is halted. `work` gets the project, the spec and a progress.
  template <class Key, class Work>
  std::shared_ptr<const Value> ask(const Key& key, Work work) {
    // Among the methods of the line-up, `auto` and cells aim at the target.
    const double target = view_->uses_lineup ? view_->state_.spec().target_recall : 0;
    return this->get_if(!view_->halted_, std::pair(key, target),
                        std::bind_front(work, *view_->state_.project(), view_->state_.spec()));
  }

 private:
  void ended() { this->value() ? view_->redraw() : view_->halt(QString(this->error())); }

  ExperimentView* view_;
};

inline constexpr std::chrono::milliseconds kSliderDelay{100};

}  // namespace joinscope
