#include "core/project/join_spec.hpp"

namespace joinscope {

JoinSpec JoinSpec::with(const JoinConfig& switches) const {
  JoinSpec other = *this;
  other.config = switches;
  other.automatic = false;
  return other;
}

JoinSpec JoinSpec::at(double distance) const {
  JoinSpec other = *this;
  other.threshold = distance;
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
  return other;
}

JoinSpec JoinSpec::swapped() const {
  JoinSpec other = between(sides.swapped());
  other.query_filter = data_filter;
  other.data_filter = query_filter;
  return other;
}

}  // namespace joinscope
