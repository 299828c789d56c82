#include "core/vectors/question.hpp"

#include <fmt/format.h>

#include "core/support/error.hpp"

namespace joinscope {

Question::Question(Nearest nearest) : asked_(nearest) {
  if (nearest.k == 0) throw UsageError("k is at least 1");
}

Question Question::from_stored(double threshold, std::size_t k) {
  if (k > 0) return Nearest{k};
  return Within{threshold};
}

std::pair<double, std::size_t> Question::stored() const {
  if (is_nearest()) return {0, k()};
  return {threshold(), 0};
}

std::string describe(const Question& question) {
  return question.is_nearest() ? fmt::format("k {}", question.k())
                               : fmt::format("threshold {}", question.threshold());
}

}  // namespace joinscope
