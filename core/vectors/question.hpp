#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <string>
#include <utility>
#include <variant>

namespace joinscope {

/// Asks for all pairs that are nearer than `threshold`.
struct Within {
  double threshold = 0;

  auto operator<=>(const Within&) const = default;
};

/// Asks for the `k` nearest rows of each query. In a self-join a row is not its own neighbour.
struct Nearest {
  std::size_t k = 10;

  auto operator<=>(const Nearest&) const = default;
};

/// What a join asks for.
class Question {
 public:
  Question(Within within = {}) : asked_(within) {}
  /// Throws UsageError if k is 0.
  Question(Nearest nearest);
  /// A bare number is a threshold.
  Question(double threshold) : asked_(Within{threshold}) {}
  /// A whole number could be a threshold or k, so the caller must say which.
  Question(std::integral auto number) = delete;

  /// Files and tables store a threshold beside k, with 0 for the one that is not asked.
  static Question from_stored(double threshold, std::size_t k);
  [[nodiscard]] std::pair<double, std::size_t> stored() const;

  [[nodiscard]] bool is_nearest() const { return std::holds_alternative<Nearest>(asked_); }
  /// Each of these throws std::bad_variant_access for the other kind of question.
  [[nodiscard]] double threshold() const { return std::get<Within>(asked_).threshold; }
  [[nodiscard]] std::size_t k() const { return std::get<Nearest>(asked_).k; }

  /// Whether the answer to `other` can be taken from the answer to this one.
  [[nodiscard]] bool includes(const Question& other) const {
    return is_nearest() || other.is_nearest() ? *this == other : threshold() >= other.threshold();
  }

  auto operator<=>(const Question&) const = default;

 private:
  std::variant<Within, Nearest> asked_;
};

/// "threshold 0.5" or "k 10", with all digits, so that it can serve in a key.
std::string describe(const Question& question);

}  // namespace joinscope
