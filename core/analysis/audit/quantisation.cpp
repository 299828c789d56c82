// What storing the rows in less memory would cost.

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/audit/replay_gaps.hpp"
#include "core/join/exact/exact.hpp"
#include "core/library/codec.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

constexpr std::size_t kStudyNumbers = 30'000'000;
constexpr std::size_t kStudyRows = 100'000;
constexpr std::size_t kStudyQueries = 500;
constexpr std::size_t kProductBits = 8;
/// Forty for each centroid, which is the least that FAISS asks for.
constexpr std::size_t kProductTrainingRows = 40 << kProductBits;

class CodeStudy {
 public:
  CodeStudy(const Workload& workload, const JoinSpec& spec, const Progress& progress)
      : spec_(spec), progress_(progress) {
    const std::size_t most = std::min(kStudyRows, kStudyNumbers / workload.data->dimension());
    std::vector<RowId> offered = offered_rows(workload);
    // Rows that ask are taken out of the data, or each would find itself.
    const std::vector<RowId> asked = sample_rows(
        workload.asked_rows(),
        workload.self_join() ? std::min(kStudyQueries, offered.size() / 10) : kStudyQueries,
        spec.index.seed);
    if (workload.self_join())
      std::erase_if(offered, [&](RowId row) { return std::ranges::binary_search(asked, row); });
    const std::vector<RowId> rows = sample_rows(offered, most, spec.index.seed + 1);
    real_ = {share(workload.queries->gather(asked).as_floats()),
             share(workload.data->gather(rows).as_floats()),
             workload.metric == Metric::kL2 ? Metric::kL2 : Metric::kProduct};
  }

  QuantisationStudy run() {
    const std::size_t dimension = real_.data->dimension();
    QuantisationStudy study{real_.data->rows(), real_.queries->rows(), 4 * dimension};
    if (study.rows == 0 || study.queries == 0) return study;
    truth_ = exact_join(real_, spec_.asked(), {}, progress_.silent()).pairs;
    study.costs.push_back(
        by_codec("Half floats", {Codec::Kind::kScalar, dimension, Codec::Type::kHalf}, 0));
    study.costs.push_back(by_codec("8 bits", {Codec::Kind::kScalar, dimension}, 1));
    std::size_t earlier = 0;
    for (const std::size_t step : {2, 3}) {
      // A byte for every four numbers, and for every eight.
      std::size_t parts = dimension >> step;
      while (parts > 0 && dimension % parts != 0) --parts;
      if (parts == 0 || parts == earlier || study.rows >> kProductBits == 0) continue;
      earlier = parts;
      study.costs.push_back(by_codec(
          fmt::format("Product codes of {} byte{}", parts, parts == 1 ? "" : "s"),
          {Codec::Kind::kProduct, dimension, {}, parts, kProductBits}, static_cast<double>(step)));
    }
    study.costs.push_back(by_one_bit());
    std::ranges::stable_sort(study.costs, std::greater(), &QuantisationCost::bytes_per_row);
    return study;
  }

 private:
  [[nodiscard]] QuantisationCost by_codec(std::string title, Codec codec, double step) const {
    const Progress progress = progress_.part(step / 4, (step + 1) / 4);
    const VectorSet training =
        codec.kind == Codec::Kind::kProduct
            ? real_.data->gather(
                  sample_rows(offered_rows(real_), kProductTrainingRows, spec_.index.seed))
            : *real_.data;
    codec.train(training.floats(), spec_.index.seed, progress.part(0, 0.7));
    Workload coded = real_;
    coded.data =
        share({codec.dimension,
               codec.decode_all(codec.encode(real_.data->floats(), progress.part(0.7, 1)))});
    return measured({std::move(title), codec.factory(), codec.code_bytes()}, coded);
  }

  /// Each number is above its axis's median or not, also in the queries.
  [[nodiscard]] QuantisationCost by_one_bit() const {
    const VectorSet& data = *real_.data;
    const std::size_t dimension = data.dimension();
    const std::size_t step = 1 + data.rows() / 10'000;
    std::vector<float> medians(dimension);
    std::vector<float> values;
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      values.clear();
      for (std::size_t row = 0; row < data.rows(); row += step)
        values.push_back(data.floats()[row * dimension + axis]);
      const auto middle = values.begin() + std::ssize(values) / 2;
      std::nth_element(values.begin(), middle, values.end());
      medians[axis] = *middle;
    }
    const auto bits_of = [&](const VectorSet& set) {
      const std::span<const float> numbers = set.floats();
      Buffer<std::uint8_t> bits(numbers.size());
      for (std::size_t row = 0, at = 0; row < set.rows(); ++row) {
        for (const float median : medians) {
          bits[at] = numbers[at] > median ? 1 : 0;
          ++at;
        }
      }
      return share({dimension, std::move(bits)});
    };
    return measured({"1 bit", "LSHt", (dimension + 7) / 8},
                    {bits_of(*real_.queries), bits_of(data)});
  }

  [[nodiscard]] QuantisationCost measured(QuantisationCost cost, const Workload& coded) const {
    constexpr std::size_t kMost = QuantisationStudy::kMostFactor;
    const std::size_t k = spec_.asked().k();
    const PairTable found = exact_join(coded, Nearest{k * kMost}, {}, progress_.silent()).pairs;
    const Space space = real_.data_space();
    // At each factor, the true neighbours among that many candidates.
    std::array<std::size_t, kMost + 1> hits{};
    for (RowId query = 0; query < found.queries(); ++query) {
      const auto wanted = truth_.of(query);
      const Match last = std::ranges::max(wanted, {}, &Match::distance);
      const float limit = space.squared(real_.queries->row(query), last.row);
      const std::vector<Match> candidates = ranked(found.of(query));
      std::size_t left = wanted.size();
      for (std::size_t rank = 0; rank < candidates.size() && left > 0; ++rank) {
        const RowId row = candidates[rank].row;
        if (!std::ranges::binary_search(wanted, row, {}, &Match::row) &&
            space.squared(real_.queries->row(query), row) > limit)
          continue;
        ++hits.at(rank / k + 1);
        --left;
      }
    }
    std::partial_sum(hits.begin(), hits.end(), hits.begin());
    const auto recall_at = [&](std::size_t factor) {
      return Recall{hits.at(factor), truth_.size()}.value();
    };
    cost.recall = recall_at(1);
    cost.reranked = recall_at(QuantisationStudy::kFactor);
    for (std::size_t factor = kMost; factor > 0 && recall_at(factor) >= spec_.target_recall;
         --factor)
      cost.least_factor = factor;
    return cost;
  }

  const JoinSpec& spec_;
  const Progress& progress_;
  Workload real_;
  PairTable truth_;
};

}  // namespace

QuantisationStudy measure_quantisation(const Project& project, JoinSpec spec,
                                       const Progress& progress) {
  if (!spec.is_nearest()) spec.question = Nearest{};
  spec.data_filter = nullptr;
  const Workload workload = project.workload(spec);
  if (workload.metric == Metric::kHamming ||
      truth_source_of(*workload.data) == TruthSource::kDecoded)
    return {};
  return CodeStudy(workload, spec, progress).run();
}

}  // namespace joinscope
