#pragma once

#include <string>
#include <vector>

#include "core/api/indexes.hpp"

namespace joinscope {

/// A sentence for each way in which a search of the data's saved index here is not its library's.
std::vector<std::string> replay_gaps(const Project& project, const JoinSpec& spec);

/// Whether the set's rows may rank otherwise than the vectors that were put in.
TruthSource truth_source_of(const VectorSet& data);

}  // namespace joinscope
