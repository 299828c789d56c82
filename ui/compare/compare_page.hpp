#pragma once

#include <QWidget>
#include <array>

#include "ui/compare/comparison.hpp"

namespace joinscope {

class ComparePane;

/// One query under two configurations, side by side, with one camera and one play head.
class ComparePage : public QWidget {
 public:
  explicit ComparePage(AppState& state);

  /// Reads the log of another engine's search, and shows it here beside ours. A project that is
  /// still opening is waited for. The log's distances, if it has any, choose the query.
  void open_trace(const std::string& file);
  [[nodiscard]] Comparison& comparison() { return comparison_; }

 protected:
  void showEvent(QShowEvent* /*event*/) override { comparison_.set_active(true); }
  void hideEvent(QHideEvent* /*event*/) override { comparison_.set_active(false); }

 private:
  /// The selected query, and the way through those on which the two sides disagree.
  QLayout* make_query_chooser();
  /// `show_both` gives the panes one subject and one legend.
  QWidget* make_bar(QWidget* details, const std::function<void()>& show_both);

  AppState& state_;
  Comparison comparison_;
  Job reading_;
  std::array<ComparePane*, 2> panes_;
  /// The place among the disputed queries that was last gone to.
  std::optional<std::ptrdiff_t> dispute_;
};

}  // namespace joinscope
