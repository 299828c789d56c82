#pragma once

#include <QObject>
#include <functional>
#include <vector>

#include "ui/state/app_state.hpp"

namespace joinscope {

/// The sets and the join between two of them, as a change sees and leaves them.
struct SetsDraft {
  Collection collection;
  SetPair pair;
  std::shared_ptr<const RowMask> query_filter;
  std::shared_ptr<const RowMask> data_filter;
  DiskCache cache;

  /// A side that stays keeps its filter.
  void choose(SetPair sides);
  void swap_sides();
};

/// Makes the Sets workspace's changes, one at a time, as jobs, and takes them back.
class SetsEditor : public QObject {
  Q_OBJECT

 public:
  /// Runs on another thread. Returns a sentence on what it did, if that could be undone.
  using Change = std::function<QString(SetsDraft&, const Progress&)>;

  SetsEditor(AppState& state, QObject* parent);

  [[nodiscard]] AppState& state() const { return state_; }
  /// With all that the project has built so far. Empty while nothing is loaded.
  [[nodiscard]] const Collection& collection() const { return now_.collection; }
  [[nodiscard]] SetPair pair() const { return now_.pair; }
  [[nodiscard]] QString name(SetId set) const;

  /// `done` runs once the state has the result. A failure is shown, and changes nothing.
  void apply(const QString& title, const Change& change, const std::function<void()>& done = {});
  void choose(SetPair pair);
  void swap_sides();
  [[nodiscard]] bool busy() const { return job_.running(); }

  /// What undo() would take back; empty if nothing.
  [[nodiscard]] QString last_change() const;
  void undo();

 signals:
  /// The sets, the sides, what is built, or busy().
  void changed();

 private:
  struct Step {
    SetsDraft before;
    QString outcome;
  };

  void follow_state();

  AppState& state_;
  SetsDraft now_;
  std::vector<Step> history_;
  Job job_;
};

}  // namespace joinscope
