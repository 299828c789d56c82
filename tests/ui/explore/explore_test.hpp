#pragma once

#include "tests/ui/support/window_test.hpp"
#include "ui/explore/explore_map.hpp"

namespace joinscope::test {

/// The window on a workload with misses, with shortcuts to Explore's parts.
class ExploreTest : public WindowTest {
 protected:
  ExploreTest() {
    open(opened_gap());
    click("View: Map");
  }

  [[nodiscard]] ExploreMap& map() const { return *find<ExploreMap>(); }
  [[nodiscard]] PlayHead& head() { return state_.play_head(); }
  [[nodiscard]] const TraceEvent& event() { return head().events()[head().step()]; }
  [[nodiscard]] QPoint pixel_of(RowRef row) const {
    return map().to_pixel(map().place_of(row).value()).toPoint();
  }
  /// How much of a role's colour the map has drawn around a row.
  [[nodiscard]] int ink_at(RowRef row, Role role) const {
    const QRect around(pixel_of(row) - QPoint(8, 8), QSize(17, 17));
    return count_pixels(map().grab().toImage(), theme().style(role).colour, around);
  }
  void open_tab(int index) {
    for (int presses = 0; presses < index; ++presses) press(Qt::Key_I);
  }
};

}  // namespace joinscope::test
