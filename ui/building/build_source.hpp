#pragma once

#include <QObject>
#include <optional>

#include "core/api/builds.hpp"
#include "ui/state/app_state.hpp"

namespace joinscope {

/// The recorded build of the graph that a state walks, and the question that is put to it. A
/// record costs a whole build, so none is made until it is wanted.
class BuildSource : public QObject {
  Q_OBJECT

 public:
  explicit BuildSource(AppState& state, QObject* parent = nullptr);

  [[nodiscard]] AppState& state() const { return state_; }
  /// The row that is followed. Another one drops the question.
  void set_row(std::optional<RowRef> row);
  [[nodiscard]] const std::optional<RowRef>& row() const { return row_; }
  /// Whether the edges of all other nodes are recorded too.
  void set_whole(bool whole);
  [[nodiscard]] bool whole() const { return whole_; }
  /// Asks why the row has no edge to this one.
  void ask(std::optional<RowRef> target);
  [[nodiscard]] const std::optional<RowRef>& target() const { return target_; }
  /// A question makes a record wanted too.
  void set_wanted(bool wanted);

  /// Null unless it is current.
  [[nodiscard]] BuildRecordPtr record() const { return record_.value(); }
  /// kNoNode for a row that the graph does not hold.
  [[nodiscard]] NodeId node_of(const std::optional<RowRef>& row) const;
  [[nodiscard]] std::optional<EdgeAnswer> answer() const;
  /// Why there is no record or no answer, if there is anything to say.
  [[nodiscard]] QString obstacle() const;

 signals:
  void changed();

 private:
  void refresh();
  [[nodiscard]] IndexPtr index() const;

  AppState& state_;
  std::optional<RowRef> row_;
  std::optional<RowRef> target_;
  bool whole_ = false;
  bool wanted_ = false;
  Derived<BuildRecord> record_;
};

}  // namespace joinscope
