#include "core/matching/candidates.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/support/parallel.hpp"
#include "core/vectors/sampling.hpp"

namespace joinscope {
namespace {

struct Posting {
  RowId row;
  float weight;
};

/// Each block of a condition has lists of its own.
class GramIndex {
 public:
  GramIndex(const Workload& workload, const ProfiledSide& data) {
    const std::vector<RowId> rows = offered_rows(workload);
    const auto blocks =
        workload.condition ? workload.condition->data_blocks() : std::span<const std::uint32_t>();
    std::size_t total = 0;
    for (const RowId row : rows) total += data.rows[row].grams.size();
    lists_ = std::clamp<std::size_t>(std::bit_ceil(total), 1U << 16U, 1U << 23U);
    require_memory(8.0 * static_cast<double>(total + lists_), "indexing the n-grams");
    starts_.resize(lists_ + 1);
    const auto each = [&](const auto& use) {
      for (const RowId row : rows) {
        for (const ProfileGram& gram : data.rows[row].grams)
          use(starts_[list_of(gram, blocks.empty() ? 0 : blocks[row])], Posting{row, gram.share()});
      }
    };
    each([](std::size_t& count, Posting /*posting*/) { ++count; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    postings_.resize(total);
    each([&](std::size_t& end, Posting posting) { postings_[--end] = posting; });
  }

  [[nodiscard]] std::span<const Posting> of(const ProfileGram& gram, std::uint32_t block) const {
    const std::size_t list = list_of(gram, block);
    return {postings_.data() + starts_[list], postings_.data() + starts_[list + 1]};
  }

 private:
  [[nodiscard]] std::size_t list_of(const ProfileGram& gram, std::uint32_t block) const {
    return (gram.id + block * 0x9E3779B1U) & (lists_ - 1);
  }

  std::size_t lists_ = 0;
  std::vector<std::size_t> starts_;
  Buffer<Posting> postings_;
};

/// What one thread keeps between queries.
class CandidateSearch {
 public:
  CandidateSearch(const Workload& workload, const ProfiledSide& data, const GramIndex& index)
      : workload_(&workload), data_(&data), index_(&index), sums_(data.rows.size()) {}

  void run(RowId query, const Profile& profile, std::size_t budget, std::span<RowId> out) {
    add_up(query, profile, budget);
    // The rare n-grams only hint at the order, so more rows are measured than are kept.
    best_.clear();
    for (const RowId row : touched_) {
      const std::pair entry(-std::exchange(sums_[row], 0.0F), row);
      const bool is_full = best_.size() == 3 * out.size();
      if ((is_full && entry > best_.front()) || !workload_->allows(query, row)) continue;
      if (is_full) std::ranges::pop_heap(best_);
      (is_full ? best_.back() : best_.emplace_back()) = entry;
      std::ranges::push_heap(best_);
    }
    for (std::pair<float, RowId>& entry : best_) {
      entry.first = 0;
      for_shared_grams(profile, data_->rows[entry.second],
                       [&](const ProfileGram& a, const ProfileGram& b) {
                         entry.first -= a.share() * b.share();
                       });
    }
    std::ranges::sort(best_);
    for (std::size_t i = 0; i < std::min(out.size(), best_.size()) && best_[i].first < 0; ++i)
      out[i] = best_[i].second;
  }

 private:
  void add_up(RowId query, const Profile& profile, std::size_t budget) {
    const bool has_blocks = workload_->condition && !workload_->condition->query_blocks().empty();
    const std::uint32_t block = has_blocks ? workload_->condition->query_blocks()[query] : 0;
    lists_.clear();
    for (const ProfileGram& gram : profile.grams)
      lists_.emplace_back(index_->of(gram, block), gram.share());
    std::ranges::sort(lists_, {}, [](const auto& list) { return list.first.size(); });
    touched_.clear();
    for (const auto& [list, weight] : lists_) {
      if (list.size() > budget && !touched_.empty()) break;
      budget -= std::min(budget, list.size());
      for (const Posting& posting : list) {
        if (sums_[posting.row] == 0) touched_.push_back(posting.row);
        sums_[posting.row] += std::max(weight * posting.weight, 1e-12F);
      }
    }
  }

  const Workload* workload_;
  const ProfiledSide* data_;
  const GramIndex* index_;
  std::vector<float> sums_;
  std::vector<RowId> touched_;
  std::vector<std::pair<std::span<const Posting>, float>> lists_;
  /// By negated similarity.
  std::vector<std::pair<float, RowId>> best_;
};

}  // namespace

std::vector<PairOfRows> text_candidates(const Workload& workload, const ProfiledSide& queries,
                                        const ProfiledSide& data, const Progress& progress) {
  const std::vector<RowId> asked = workload.asked_rows();
  // How many postings a query may read: a fraction of a second for all, unless they are very many.
  const std::size_t budget = std::max<std::size_t>(100'000'000 / (asked.size() + 1), 3000);
  const GramIndex index(workload, data);
  std::vector<CandidateSearch> searches(thread_count(), CandidateSearch(workload, data, index));
  std::vector<RowId> found(asked.size() * kCandidatesOfARow, kNoRow);
  const auto search = [&](std::size_t begin, std::size_t end, int worker) {
    for (std::size_t i = begin; i < end; ++i) {
      searches[worker].run(asked[i], queries.rows[asked[i]], budget,
                           std::span(found).subspan(i * kCandidatesOfARow, kCandidatesOfARow));
    }
  };
  parallel_for(asked.size(), 64, search, progress, "Finding candidates");
  std::vector<PairOfRows> pairs;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (found[i] != kNoRow) pairs.emplace_back(asked[i / kCandidatesOfARow], found[i]);
  }
  return pairs;
}

}  // namespace joinscope
