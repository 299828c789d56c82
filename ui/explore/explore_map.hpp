#pragma once

#include "ui/state/diagnosis.hpp"
#include "ui/widgets/data_map.hpp"

namespace joinscope {

/// The state's traversal on its map, with the selection's edges and the spanning tree.
class ExploreMap : public DataMap {
 public:
  ExploreMap(AppState& state, Diagnosis& diagnosis);

  /// It shows only while the settings share work.
  void set_tree_shown(bool shown);
  /// The same for a panel that needs the tree while it is open, whatever the user's switch says.
  void set_tree_lent(bool lent);
  /// Marks the first so many queries in the tree's order.
  void set_queries_done(std::size_t done);

 private:
  void adjust(ColouringInputs& inputs) const override;
  void show_step();
  void show_selection();
  void draw_family();
  [[nodiscard]] std::shared_ptr<const QueryTree> shown_tree() const;

  bool tree_shown_ = false;
  bool tree_lent_ = false;
  std::size_t done_ = 0;
};

}  // namespace joinscope
