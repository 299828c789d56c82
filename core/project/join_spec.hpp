#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/join/model/config.hpp"
#include "core/nnmap/build.hpp"
#include "core/project/catalog.hpp"

namespace joinscope {

/// One question to a project.
struct JoinSpec {
  SetPair sides;
  /// Where set, only the flagged rows take part.
  std::shared_ptr<const RowMask> query_filter;
  std::shared_ptr<const RowMask> data_filter;
  std::optional<double> threshold;
  IndexOptions index;

  JoinConfig config;
  /// The method `auto`: the planner chooses `config`.
  bool automatic = false;
  double target_recall = 0.99;

  /// An NN-Map of this shape, built for the filtered sides, serves in place of the stored ones.
  std::optional<NnMapOptions> map;
  /// The stored NN-Maps are composed through these sets.
  std::vector<SetId> via;

  /// Above 0 it asks for each query's k nearest rows, and the threshold waits for later.
  std::size_t k = 0;

  [[nodiscard]] bool is_posed() const { return k > 0 || threshold; }
  /// The threshold to run with, which under k plays no part.
  [[nodiscard]] double radius() const { return k > 0 ? 0 : threshold.value(); }

  /// With these switches, fixed.
  [[nodiscard]] JoinSpec with(const JoinConfig& switches) const;
  [[nodiscard]] JoinSpec at(double distance) const;
  /// A side that stays keeps its filter.
  [[nodiscard]] JoinSpec between(SetPair pair) const;
  /// The same join from the other side, filters included.
  [[nodiscard]] JoinSpec swapped() const;
  /// For these sets as wholes, with nothing else of this one but its index.
  [[nodiscard]] JoinSpec whole(SetPair pair) const { return {.sides = pair, .index = index}; }
  [[nodiscard]] bool filtered() const { return query_filter || data_filter; }

  bool operator==(const JoinSpec&) const = default;
};

}  // namespace joinscope
