#pragma once

#include <algorithm>
#include <vector>

#include "core/api/nn_maps.hpp"
#include "core/join/exact/exact.hpp"
#include "core/join/recall.hpp"
#include "core/project/edits.hpp"
#include "core/support/random.hpp"
#include "tests/support/fixtures.hpp"

namespace joinscope::test {

/// Sets named a, b, c and so on.
inline Rig rig_of(const std::vector<VectorSetPtr>& sets, Metric metric = Metric::kL2,
                  IndexKind kind = IndexKind::kNsg) {
  Rig rig(make_workload(nullptr, sets.front(), metric), {.kind = kind});
  rig.apply(edit::RenameSet{0, "a"});
  for (std::size_t i = 1; i < sets.size(); ++i)
    rig.apply(edit::AddSet{std::string(1, static_cast<char>('a' + i)), sets[i]});
  return rig;
}

inline StoredNnMap build_map(const Rig& rig, const NnMapOptions& options) {
  return rig.project.build_map(rig.spec, options);
}

inline std::shared_ptr<const StoredNnMap> store_map(Rig& rig, SetPair pair,
                                                    const NnMapOptions& options) {
  rig.apply(edit::BuildNnMap{pair, options});
  return rig.catalog().map_of(pair);
}

inline IndexPtr own_index(const Rig& rig, SetId set) {
  return rig.between({set, set}).index(IndexRole::kData);
}

inline IndexPtr unite_sets(Rig& rig) {
  rig.apply(edit::UniteSets());
  return rig.catalog().union_index(rig.spec.index);
}

/// The query's true distances to the rows that take part, in double precision, nearest first.
inline std::vector<std::pair<double, RowId>> true_nearest(const Workload& workload, RowId query) {
  std::vector<std::pair<double, RowId>> all;
  for (RowId row = 0; row < workload.data->rows(); ++row) {
    if (!workload.offers(row) || (workload.self_join() && row == query)) continue;
    all.emplace_back(exact_distance(workload.metric, *workload.queries, query, *workload.data, row),
                     row);
  }
  std::partial_sort(all.begin(), all.begin() + std::min<std::ptrdiff_t>(std::ssize(all), 10),
                    all.end());
  all.resize(std::min<std::size_t>(all.size(), 10));
  return all;
}

inline RowMask random_rows(std::size_t rows, std::size_t count, std::uint64_t seed) {
  RowMask mask(rows);
  for (const RowId row : Random(seed).sample(rows, count)) mask[row] = true;
  return mask;
}

inline JoinResult join_by(const Rig& project, std::string_view method, double threshold) {
  const Method config = find_preset(method).config;
  return run_join(project.prepare(config), config, threshold);
}

inline double recall_by(const Rig& project, std::string_view method, double threshold) {
  return measure_recall(join_by(project, method, threshold).pairs,
                        exact_join(project.workload(), threshold).pairs)
      .value();
}

}  // namespace joinscope::test
