#include "core/project/join_spec.hpp"

#include "core/support/error.hpp"

namespace joinscope {

const Question& JoinSpec::asked() const {
  if (!question)
    throw UsageError("give one of --threshold, --min-similarity and --matches-per-query");
  return *question;
}

std::optional<double> JoinSpec::threshold() const {
  if (!question || question->is_nearest()) return std::nullopt;
  return question->threshold();
}

JoinSpec JoinSpec::with(const Method& switches) const {
  JoinSpec other = *this;
  other.config = switches;
  other.automatic = false;
  return other;
}

JoinSpec JoinSpec::at(const Question& next) const {
  JoinSpec other = *this;
  other.question = next;
  return other;
}

JoinSpec JoinSpec::between(SetPair pair) const {
  if (pair == sides) return *this;
  JoinSpec other = *this;
  other.sides = pair;
  if (pair.queries != sides.queries) other.query_filter = nullptr;
  if (pair.data != sides.data) other.data_filter = nullptr;
  other.map.reset();
  other.via.clear();
  other.conditions = {};
  return other;
}

JoinSpec JoinSpec::swapped() const {
  JoinSpec other = between(sides.swapped());
  other.query_filter = data_filter;
  other.data_filter = query_filter;
  other.conditions = conditions;
  other.conditions.swapped = !conditions.swapped && !conditions.where.empty();
  return other;
}

}  // namespace joinscope
