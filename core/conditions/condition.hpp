#pragma once

#include "core/project/join_spec.hpp"
#include "core/vectors/workload.hpp"

namespace joinscope {

/// The workload under these conditions. What they ask of one side alone narrows its filter, and
/// their equalities part the rows into blocks. It keeps neither set alive, so a cache can hold it;
/// the caller puts `queries` and `data` back. Throws UsageError for a condition that cannot be
/// read.
Workload with_conditions(Workload workload, const Conditions& conditions);

/// Tells any two apart, and is empty for none.
std::string key_of(const Conditions& conditions);

/// The share of all pairs that lie within one block.
double share_in_blocks(const PairCondition& condition);

}  // namespace joinscope
