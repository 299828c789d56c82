#pragma once

#include "core/io/write/pair_writer.hpp"

namespace joinscope {

/// The arrays `query`, `data` and `distance`, an entry for each pair; and `query_names`,
/// `data_names` and so on, an entry for each row.
std::unique_ptr<PairWriter> open_npz_pair_writer(const std::filesystem::path& path,
                                                 const Workload& workload, bool with_labels);

}  // namespace joinscope
