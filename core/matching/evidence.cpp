#include "core/matching/evidence.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>

namespace joinscope {
namespace {

/// From fewer pairs nothing is learned or estimated.
constexpr std::size_t kFewestToLearnFrom = 20;
constexpr int kLearningRounds = 3;

using Places = std::vector<std::size_t>;

/// Of the values that are there; NaN if none is.
std::vector<double> feature_means(const PairFeatures& features, const Places& pairs) {
  std::vector<double> means;
  for (std::size_t feature = 0; feature < features.subjects.size(); ++feature) {
    double sum = 0;
    double count = 0;
    for (const std::size_t pair : pairs) {
      const float value = features.of(pair)[feature];
      sum += std::isnan(value) ? 0 : value;
      count += std::isnan(value) ? 0 : 1;
    }
    means.push_back(count > 0 ? sum / count : NAN);
  }
  return means;
}

/// Fisher's discriminant between two kinds of pair, with no negative weight: being more alike never
/// speaks against a match. A missing value speaks for neither kind.
class Discriminant {
 public:
  Discriminant(const PairFeatures& features, const Places& sure, const Places& rivals)
      : features_(features),
        width_(features.subjects.size()),
        middle_(feature_means(features, sure)),
        gap_(width_),
        spread_(width_ * width_),
        weights_(width_) {
    const std::vector<double> others = feature_means(features, rivals);
    for (std::size_t i = 0; i < width_; ++i) middle_[i] = (middle_[i] + others[i]) / 2;
    add_kind(sure, 1);
    add_kind(rivals, -1);
    // The sure pairs were chosen by these features, so their spread is too small.
    for (std::size_t i = 0; i < width_; ++i)
      spread_[i * width_ + i] = 1.5 * spread_[i * width_ + i] + 1e-3;
    for (std::size_t step = 0; step < 100 * width_; ++step) {
      const std::size_t i = step % width_;
      const double* row = &spread_[i * width_];
      const double lack = gap_[i] - std::inner_product(row, row + width_, weights_.begin(), 0.0);
      weights_[i] = std::max(0.0, weights_[i] + lack / row[i]);
    }
    const double apart = std::inner_product(gap_.begin(), gap_.end(), weights_.begin(), 0.0);
    for (double& weight : weights_) weight = apart > 0 ? weight / apart : 0;
  }

  /// A typical sure pair has 1 more than a typical rival.
  [[nodiscard]] float likeness(std::size_t pair) const {
    double sum = 0;
    for (std::size_t i = 0; i < width_; ++i) sum += weights_[i] * centred(pair, i);
    return static_cast<float>(sum);
  }

  /// The largest first.
  [[nodiscard]] std::vector<std::pair<std::string, double>> shares() const {
    std::map<std::string, double> by_subject;
    for (std::size_t i = 0; i < width_; ++i)
      by_subject[features_.subjects[i]] += weights_[i] * gap_[i];
    std::vector<std::pair<std::string, double>> all(by_subject.begin(), by_subject.end());
    std::ranges::stable_sort(all, std::greater(), [](const auto& one) { return one.second; });
    return all;
  }

 private:
  [[nodiscard]] double centred(std::size_t pair, std::size_t feature) const {
    const double value = features_.of(pair)[feature] - middle_[feature];
    return std::isnan(value) ? 0 : value;
  }

  void add_kind(const Places& pairs, double sign) {
    const auto count = static_cast<double>(pairs.size());
    std::vector<double> mean(width_);
    for (const std::size_t pair : pairs) {
      for (std::size_t i = 0; i < width_; ++i) mean[i] += centred(pair, i) / count;
    }
    std::vector<double> off(width_);
    for (const std::size_t pair : pairs) {
      for (std::size_t i = 0; i < width_; ++i) off[i] = centred(pair, i) - mean[i];
      for (std::size_t i = 0; i < width_; ++i) {
        for (std::size_t j = 0; j < width_; ++j)
          spread_[i * width_ + j] += off[i] * off[j] / (2 * count);
      }
    }
    for (std::size_t i = 0; i < width_; ++i) gap_[i] += sign * mean[i];
  }

  const PairFeatures& features_;
  std::size_t width_;
  std::vector<double> middle_;
  std::vector<double> gap_;
  std::vector<double> spread_;
  std::vector<double> weights_;
};

/// Returns false, and changes nothing, where too few pairs stand out.
bool learn_once(const PairFeatures& features, MatchEvidence& evidence) {
  std::vector<Assigned> leading = assign(evidence.candidates, evidence.likeness);
  std::erase_if(leading, [](const Assigned& one) { return !one.leads; });
  Places sure;
  Places rivals;
  for (const Assigned& one : std::span(leading).first(leading.size() / 2)) {
    sure.push_back(one.pair);
    rivals.insert(rivals.end(), {one.query_rival, one.row_rival});
  }
  std::erase(rivals, SIZE_MAX);
  if (std::min(sure.size(), rivals.size()) < kFewestToLearnFrom) return false;
  const Discriminant learned(features, sure, rivals);
  evidence.weights = learned.shares();
  for (std::size_t pair = 0; pair < evidence.likeness.size(); ++pair)
    evidence.likeness[pair] = learned.likeness(pair);
  return true;
}

/// The scores of the assigned pairs that lead, descending. All assigned pairs are then ruled out.
std::vector<float> take_leading(const Candidates& candidates, std::vector<float>& likeness) {
  std::vector<float> scores;
  for (const Assigned& one : assign(candidates, likeness)) {
    if (one.leads) scores.push_back(one.score);
    likeness[one.pair] = kRuledOut;
  }
  return scores;
}

double count_from(std::span<const float> descending, double threshold) {
  const auto end =
      std::ranges::partition_point(descending, [&](float score) { return score >= threshold; });
  return static_cast<double>(end - descending.begin());
}

/// The same from two normal distributions, fitted by EM from a start at the first `right` scores.
std::vector<std::pair<float, double>> expected_f1_by_mixture(std::span<const float> scores,
                                                             double right) {
  std::vector<double> chances(scores.size(), 1e-3);
  std::fill_n(chances.begin(), static_cast<std::size_t>(right), 1 - 1e-3);
  const auto log_density = [&](bool of_right) {
    double mass = 1e-9;
    double sum = 0;
    double squares = 0;
    for (std::size_t i = 0; i < scores.size(); ++i) {
      const double share = of_right ? chances[i] : 1 - chances[i];
      mass += share;
      sum += share * scores[i];
      squares += share * scores[i] * scores[i];
    }
    const double mean = sum / mass;
    const double variance = std::max(squares / mass - mean * mean, 1e-4);
    return [=](double score) {
      return std::log(mass / std::sqrt(variance)) -
             (score - mean) * (score - mean) / (2 * variance);
    };
  };
  for (int round = 0; round < 10; ++round) {
    const auto of_right = log_density(true);
    const auto of_wrong = log_density(false);
    for (std::size_t i = 0; i < scores.size(); ++i)
      chances[i] = 1 / (1 + std::exp(of_wrong(scores[i]) - of_right(scores[i])));
  }
  // In the tails the wider curve wins, yet a higher score is never the less likely match.
  std::ranges::sort(chances, std::greater());
  std::partial_sum(chances.begin(), chances.end(), chances.begin());
  std::vector<std::pair<float, double>> thresholds;
  thresholds.reserve(scores.size());
  for (std::size_t i = 0; i < scores.size(); ++i)
    thresholds.emplace_back(scores[i],
                            2 * chances[i] / (static_cast<double>(i + 1) + chances.back()));
  return thresholds;
}

/// Matching again without the pairs of the first round gives decoys: pairs known to be wrong. Half
/// of the wrong pairs of the first round lie under the decoys' median, and hardly a right one does,
/// which tells how many are wrong. Empty where there are too few decoys.
std::vector<std::pair<float, double>> expected_f1(const MatchEvidence& evidence) {
  std::vector<float> likeness = evidence.likeness;
  const std::vector<float> real = take_leading(evidence.candidates, likeness);
  const std::vector<float> decoys = take_leading(evidence.candidates, likeness);
  const std::vector<float> third = take_leading(evidence.candidates, likeness);
  if (std::min({real.size(), decoys.size(), third.size()}) < kFewestToLearnFrom) return {};
  const auto count = static_cast<double>(real.size());
  const double median = decoys[decoys.size() / 2];
  // For a row without a partner the decoy is its second best, and a little worse than its best.
  const double step = std::max(median - third[third.size() / 2], 0.0) / 2;
  double wrong = count;
  for (int round = 0; round < 10; ++round)
    wrong = std::min(count, 2 * (count - count_from(real, median + step * wrong / count)));
  // Where many are wrong, a small error in their count is a large one in that of the right ones.
  // But then they are enough to show their own distribution.
  if (4 * wrong > count && count - wrong >= 2) return expected_f1_by_mixture(real, count - wrong);
  std::vector<std::pair<float, double>> thresholds;
  for (const float score : real) {
    const double accepted = count_from(real, score);
    const double by_chance =
        count_from(decoys, score - step * wrong / count) / static_cast<double>(decoys.size());
    const double right = std::clamp(accepted - wrong * by_chance, 0.0, count - wrong);
    thresholds.emplace_back(score, 2 * right / (accepted + count - wrong));
  }
  return thresholds;
}

}  // namespace

MatchEvidence weigh_evidence(Candidates candidates, const PairFeatures& features,
                             const Progress& progress) {
  MatchEvidence evidence{.candidates = std::move(candidates),
                         .weights = {{features.subjects[0], 1}}};
  for (std::size_t pair = 0; pair < evidence.candidates.pairs.size(); ++pair)
    evidence.likeness.push_back(features.of(pair)[0]);
  bool learned = false;
  for (int round = 0; round < kLearningRounds && learn_once(features, evidence); ++round) {
    progress.report("Learning from the surest pairs", (round + 1.0) / kLearningRounds);
    learned = true;
  }
  evidence.thresholds = expected_f1(evidence);
  evidence.is_weak =
      !evidence.thresholds.empty() &&
      std::ranges::all_of(evidence.thresholds, [](const auto& one) { return one.second < 0.8; });
  if (evidence.thresholds.empty()) {
    // In small tables a pair matches if it is a quarter alike and leads by a little.
    const float usual = learned ? 0.0F : 0.35F;
    for (const Assigned& one : assign(evidence.candidates, evidence.likeness))
      evidence.thresholds.emplace_back(
          one.score, (one.score >= usual ? 2e-3 : 0) - 1e-4 * std::abs(one.score - usual));
  }
  evidence.thresholds.emplace(evidence.thresholds.begin(), std::numeric_limits<float>::max(), 0);
  return evidence;
}

}  // namespace joinscope
