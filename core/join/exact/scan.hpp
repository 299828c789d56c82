#pragma once

#include "core/join/exact/pre_filter.hpp"
#include "core/join/model/result.hpp"
#include "core/vectors/threshold.hpp"

namespace joinscope {

/// Joins a block of queries with some data, a stretch at a time: a panel stays in the first cache
/// for the whole block, and a stretch in the second while its candidates are measured. One object
/// serves many blocks on one thread.
class alignas(64) Scan {
 public:
  static constexpr std::size_t kBlock = 128;

  /// All but the threshold must outlive this.
  Scan(const Workload& workload, const Question& question, const PreFilter& pre_filter,
       const EncodedRows& queries);

  /// Joins the queries at `places` with `data` from its row `first` to about `last`. Under k,
  /// `bounds` are empty or give for every place a square that its k-th nearest row is known to be
  /// within. Stops early with more than `max_pairs`.
  void run(std::span<const std::uint32_t> places, const PackedRows& data, std::size_t first,
           std::span<const float> bounds, std::size_t max_pairs, const Progress& progress,
           std::size_t last = SIZE_MAX);

  /// What the block's query `index` found, in any order; its nodes are data rows.
  [[nodiscard]] std::vector<Neighbour>& found(std::size_t index) { return found_[index]; }
  /// What a query found, or under k the nearest of that, ascending by row and valid until the next
  /// call.
  std::span<const Match> as_matches(RowId query, std::span<Neighbour> all);
  /// How many distances it has computed in full.
  [[nodiscard]] std::size_t measured() const { return measured_; }

 private:
  void sift(const PackedRows& data, std::size_t panel);
  /// Measures the candidates of one query, in `held` if `data` has its own values. Returns whether
  /// its k-th nearest row may have changed.
  bool verify(std::size_t index, const PackedRows& data, const Space& held);

  const Workload* workload_;
  const PreFilter* pre_filter_;
  const EncodedRows* queries_;
  Space space_;
  Threshold threshold_;
  /// Set where the k nearest rows are asked for.
  std::optional<std::size_t> k_;
  PackedRows block_;
  /// By their places in the packed data.
  std::vector<std::vector<std::uint32_t>> candidates_;
  std::vector<RowId> rows_;
  /// Under k, heaps with the farthest in front.
  std::vector<std::vector<Neighbour>> found_;
  std::vector<float> bounds_;
  Buffer<float> squares_;
  std::vector<Match> matches_;
  std::size_t measured_ = 0;
};

}  // namespace joinscope
