// Ways to combine tables of pairs.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "core/join/model/method.hpp"
#include "core/join/model/result.hpp"
#include "core/join/model/run_options.hpp"
#include "core/support/progress.hpp"
#include "core/support/scratch_file.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// Whether both rows of a pair search for it, as one may find the other and not be found by it.
inline bool searches_from_both_rows(const Workload& workload, const Method& config) {
  return workload.self_join() && !workload.both_ways && !config.exact();
}

/// The pairs of a self-join that either of their rows found, each listed once, as `workload` has
/// it. `found` lists them under the rows that found them.
PairTable listed_once(const Workload& workload, const PairTable& found);

/// The pairs that are in either of two tables over the same queries.
PairTable united(const PairTable& one, const PairTable& other);

/// Tables over the same queries that wait to be merged: one in memory, or more in a scratch file.
class PairSpill {
 public:
  explicit PairSpill(std::size_t queries) : queries_(queries) {}

  /// Throws Error if the scratch file cannot be written.
  void add(const PairTable& pairs);
  /// How many pairs the file holds.
  [[nodiscard]] std::size_t size() const { return ends_.back(); }
  /// Gives `sink` their union in runs of consecutive queries, of about `pairs_at_once`.
  void merge(const PairSink& sink, std::size_t pairs_at_once, const Progress& progress);

 private:
  void write(const PairTable& pairs);

  std::size_t queries_;
  std::optional<PairTable> only_;
  bool nearest_ = false;
  std::unique_ptr<ScratchFile> file_;
  /// How many pairs the file held after each table.
  std::vector<std::size_t> ends_{0};
};

}  // namespace joinscope
