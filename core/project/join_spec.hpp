#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/project/catalog.hpp"

namespace joinscope {

inline constexpr std::size_t kMaxMapWidth = 1024;

struct NnMapOptions {
  /// How many nearest rows each query keeps.
  std::size_t width = 1;
  /// Examines every pair, so that "no match" is a certificate.
  bool exact = false;
  /// The share of the queries that get an entry.
  double coverage = 1;

  bool operator==(const NnMapOptions&) const = default;
};

template <>
std::span<const Option<NnMapOptions>> options_of<NnMapOptions>();

/// What a pair must fit beside being near, as typed.
struct Conditions {
  /// The columns in which both rows agree.
  std::vector<std::string> same;
  /// In SQL's spelling.
  std::string where;
  /// The sides were exchanged since `where` was written.
  bool swapped = false;

  [[nodiscard]] bool given() const { return !same.empty() || !where.empty(); }
  bool operator==(const Conditions&) const = default;
};

/// One join of a project.
struct JoinSpec {
  SetPair sides;
  /// Where set, only the flagged rows take part.
  std::shared_ptr<const RowMask> query_filter;
  std::shared_ptr<const RowMask> data_filter;
  /// Unset until someone chooses a threshold or k.
  std::optional<Question> question;
  IndexOptions index;

  Method config;
  /// The method `auto`: the planner chooses `config`.
  bool automatic = false;
  double target_recall = 0.99;

  /// An NN-Map of this shape, built for the filtered sides, serves in place of the stored ones.
  std::optional<NnMapOptions> map;
  /// The stored NN-Maps are composed through these sets.
  std::vector<SetId> via;

  Conditions conditions;
  /// Of the k nearest rows, only those within this threshold are reported.
  std::optional<double> limit;

  [[nodiscard]] bool is_posed() const { return question.has_value(); }
  /// Throws UsageError if there is no question.
  [[nodiscard]] const Question& asked() const;
  [[nodiscard]] bool is_nearest() const { return question && question->is_nearest(); }
  /// Set where the question is `Within`.
  [[nodiscard]] std::optional<double> threshold() const;

  /// With these switches, fixed.
  [[nodiscard]] JoinSpec with(const Method& switches) const;
  [[nodiscard]] JoinSpec at(const Question& next) const;
  /// A side that stays keeps its filter.
  [[nodiscard]] JoinSpec between(SetPair pair) const;
  /// The same join from the other side, filters included.
  [[nodiscard]] JoinSpec swapped() const;
  /// For these sets as wholes, with nothing else of this one but its index.
  [[nodiscard]] JoinSpec whole(SetPair pair) const { return {.sides = pair, .index = index}; }
  [[nodiscard]] bool filtered() const { return query_filter || data_filter || conditions.given(); }

  bool operator==(const JoinSpec&) const = default;
};

}  // namespace joinscope
