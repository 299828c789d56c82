#include "core/vectors/workload.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/support/error.hpp"
#include "core/vectors/bits.hpp"
#include "core/vectors/disk_rows.hpp"
#include "core/vectors/space.hpp"

namespace joinscope {
namespace {

std::string title_or_default(const VectorSet& set) {
  return set.info().title.empty() ? "a set" : set.info().title;
}

/// A zero row has no direction, so under cosine it takes no part.
VectorSet without_zero_rows(VectorSet unit, std::vector<std::string>& warnings) {
  std::vector<RowId> zero_rows;
  all_rows(unit, [&](RowId row, std::span<const float> values) {
    if (!unit.excluded(row) && std::ranges::all_of(values, [](float v) { return v == 0; }))
      zero_rows.push_back(row);
    return true;
  });
  if (zero_rows.empty()) return unit;
  SetInfo info = unit.info();
  info.status.resize(unit.rows());
  for (const RowId row : zero_rows) info.status[row] = RowStatus::kNoDirection;
  const std::size_t count = zero_rows.size();
  zero_rows.resize(std::min<std::size_t>(count, 10));
  const std::string more = count > 10 ? fmt::format(" and {} more", count - 10) : "";
  warnings.push_back(fmt::format("{}: a zero vector matches nothing under cosine: row {}{}",
                                 title_or_default(unit), fmt::join(zero_rows, ", row "), more));
  return unit.with_info(std::move(info));
}

/// Compact rows stay so where all sets have them, and no library's search is replayed on them.
void bring_to_one_type(std::vector<VectorSetPtr>& sets, Metric metric, bool will_be_scaled) {
  const auto differs = [&](const VectorSetPtr& set) {
    return set->element_type() != sets.front()->element_type();
  };
  const auto is_replayed = [](const VectorSetPtr& set) {
    return set->info().saved.library != Library::kNone;
  };
  if (std::ranges::any_of(sets, differs) || std::ranges::any_of(sets, is_replayed)) {
    for (VectorSetPtr& set : sets) {
      if (!set->form().is_plain()) set = share(set->as_plain());
    }
  }
  // Scaling turns bytes into floats by itself.
  if (will_be_scaled ||
      (metric->score != Score::kOneLessProduct && std::ranges::none_of(sets, differs)))
    return;
  for (VectorSetPtr& set : sets) {
    if (set->element_type() == ElementType::kUint8) set = share(set->as_floats());
  }
}

}  // namespace

Space Workload::data_space() const {
  return Space({data}).under(metric);
}

bool Workload::lists_upwards() const {
  const bool same_filters =
      query_filter == data_filter || (query_filter && data_filter && *query_filter == *data_filter);
  return self_join() && !both_ways && same_filters && !condition;
}

std::vector<RowId> Workload::asked_rows() const {
  std::vector<RowId> rows;
  for (RowId row = 0; row < queries->rows(); ++row) {
    if (asks(row)) rows.push_back(row);
  }
  return rows;
}

std::vector<VectorSetPtr> prepare_sets(std::vector<VectorSetPtr> sets, Metric metric,
                                       bool normalize, std::vector<std::string>& warnings) {
  if (metric == Metric::kHamming) {
    if (normalize) throw UsageError("bits cannot be scaled to length 1");
    pack_bits(sets);
  }
  for (const VectorSetPtr& set : sets) {
    if (set->rows() == 0) {
      throw Error(fmt::format("{} is empty: it holds no vectors", title_or_default(*set)));
    }
    if (set->info().text.awaits_encoder())
      throw Error(fmt::format("{} holds texts, and no vectors", title_or_default(*set)));
    if (set->dimension() != sets.front()->dimension()) {
      throw Error(fmt::format("the dimensions differ: {} has {} and {} has {}",
                              title_or_default(*sets.front()), sets.front()->dimension(),
                              title_or_default(*set), set->dimension()));
    }
  }
  bring_to_one_type(sets, metric, metric->by_direction || normalize);
  for (VectorSetPtr& set : sets) {
    if ((!metric->by_direction && !normalize) || set->is_normalized()) continue;
    VectorSet unit = VectorSet::normalized(std::move(set));
    set = share(metric->by_direction ? without_zero_rows(std::move(unit), warnings)
                                     : std::move(unit));
  }
  return sets;
}

Workload make_workload(VectorSetPtr queries, VectorSetPtr data, Metric metric, bool normalize) {
  Workload workload;
  if (queries == data) queries.reset();
  std::vector<VectorSetPtr> sets;
  sets.push_back(std::move(data));
  if (queries) sets.push_back(std::move(queries));
  sets = prepare_sets(std::move(sets), metric, normalize, workload.warnings);
  workload.data = sets.front();
  workload.queries = sets.back();
  workload.metric = metric;
  return workload;
}

}  // namespace joinscope
