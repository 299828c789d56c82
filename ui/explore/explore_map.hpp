#pragma once

#include "ui/explore/colouring.hpp"
#include "ui/state/diagnosis.hpp"
#include "ui/widgets/traversal_map.hpp"

namespace joinscope {

/// The state's traversal on its projection, with colours, the selection and the spanning tree.
class ExploreMap : public TraversalMap {
 public:
  ExploreMap(AppState& state, Diagnosis& diagnosis);

  [[nodiscard]] Colouring colouring() const { return colouring_; }
  void set_colouring(Colouring colouring);
  /// It shows only while the settings share work.
  void set_tree_shown(bool shown);
  /// Marks the first so many queries in the tree's order.
  void set_queries_done(std::size_t done);

 private:
  static constexpr int kNameLevel = kGroundLevel - 1;

  void show_step();
  void recolour();
  void show_selection();
  void draw_family();
  void draw_names();
  void select_within(const QPolygonF& outline);
  [[nodiscard]] std::shared_ptr<const QueryTree> shown_tree() const;

  AppState& state_;
  Colouring colouring_ = Colouring::kSet;
  bool tree_shown_ = false;
  std::size_t done_ = 0;
  bool recolour_again_ = false;
  Job colour_job_;
};

}  // namespace joinscope
